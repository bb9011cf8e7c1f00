"""Asks git about a repository, without running anything that the repository's own config names."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ddllint.workspace.paths import git_root
from ddllint.workspace.programs import find_program

if TYPE_CHECKING:
    from subprocess import CompletedProcess

_SETTINGS = (
    "core.fsmonitor=",
    f"core.hooksPath={os.devnull}",
    "core.quotePath=false",
    "protocol.allow=never",
)
_ENVIRONMENT = {
    # A partial clone would fetch what it lacks, with whatever command its config names.
    "GIT_NO_LAZY_FETCH": "1",
    # The transports that it may use. Any name here, even `none`, would allow a helper of that name.
    "GIT_ALLOW_PROTOCOL": "",
    "GIT_OPTIONAL_LOCKS": "0",
    "LC_ALL": "C",
}
# A hook gets these for its own repository and index, often relative to another folder.
_OF_THE_CALLER = re.compile(
    r"GIT_(DIR|WORK_TREE|IMPLICIT_WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|\w*OBJECT_DIRECTOR\w+|\w+_PATHSPECS)"
)


def run_git(
    root: str, arguments: Sequence[str], stdin: bytes = b"", index: str | None = None
) -> CompletedProcess[bytes] | None:
    """Run git in the checkout whose top is `root`. None if there is no git to run."""
    program = find_program("git")
    if program is None:
        return None
    import subprocess

    settings = [word for setting in _SETTINGS for word in ("-c", setting)]
    environment = {name: value for name, value in os.environ.items() if not _OF_THE_CALLER.fullmatch(name)}
    # If `root` is no repository after all, one above it must not answer in its place.
    environment |= {**_ENVIRONMENT, "GIT_CEILING_DIRECTORIES": os.path.dirname(root)}
    if index:
        environment["GIT_INDEX_FILE"] = index
    try:
        command = [program, "--no-pager", *settings, *arguments]
        return subprocess.run(command, cwd=root, env=environment, input=stdin, capture_output=True)
    except OSError:
        return None


def hook_index(root: str) -> str | None:
    """The index of the commit that a hook runs for. `git commit FILE` and `git commit -a` make their own."""
    given = os.environ.get("GIT_INDEX_FILE")
    if not given:
        return None
    run = run_git(root, ["rev-parse", "--absolute-git-dir"])
    if run is None or run.returncode:
        return None
    folder = os.path.realpath(decoded_name(run.stdout.rstrip(b"\r\n")))
    # The variable may be meant for another repository, such as the one that has this as a submodule.
    return os.path.realpath(given) if os.path.dirname(os.path.realpath(given)) == folder else None


def kept_files(root: str, suffixes: Sequence[str]) -> tuple[dict[str, str], list[tuple[str, str]]] | None:
    """The files that git does not ignore, and the folders that it could not list, each with the reason.

    Each file has a tag: `?` if it is untracked, `S` if a sparse checkout skips it.
    None if git is absent or refuses the folder.
    """
    wanted = [f":(icase)*{suffix}" for suffix in suffixes]
    run = run_git(root, ["ls-files", "-z", "-t", "--cached", "--others", "--exclude-standard", "--", *wanted])
    if run is None or run.returncode:
        return None
    files = {path_of(root, entry[2:]): chr(entry[0]) for entry in run.stdout.split(b"\0") if entry}
    refusals = re.findall(rb"could not open directory '(.*)': (.*)", run.stderr)
    closed = [(path_of(root, folder), decoded_name(reason).strip().lower()) for folder, reason in refusals]
    return files, closed


def git_ignored(root: str, paths: Sequence[str]) -> set[str] | None:
    """Those of some paths that git ignores. They need not exist. None if it cannot say for them all."""
    found = set()
    # A tracked file is never ignored. A folder can be, even if it has tracked files.
    for is_folder, options in (False, []), (True, ["--no-index"]):
        names = {os.fsencode(_name(root, path)): path for path in paths if os.path.isdir(path) == is_folder}
        if names:
            run = run_git(root, ["check-ignore", *options, "-z", "--stdin"], b"\0".join(names))
            if run is None or run.returncode > 1:
                return None
            found |= {names[name] for name in run.stdout.split(b"\0") if name in names}
    return found


def not_checked_out(root: str) -> set[str] | None:
    """What may be absent without being deleted: submodules, and files outside a sparse checkout."""
    run = run_git(root, ["ls-files", "-z", "-t", "--stage"])
    if run is None or run.returncode:
        return None
    found = set()
    for entry in run.stdout.split(b"\0"):
        head, _, name = entry.partition(b"\t")
        is_sparse, is_submodule = head[:1] == b"S", head[2:8] == b"160000"
        if is_sparse or is_submodule:
            found.add(path_of(root, name))
    return found


def committed(root: str, path: str, commit: str = "HEAD") -> bytes | None:
    """What a file held in a commit. Empty if it was not there, and None if git cannot say."""
    if git_root(os.path.dirname(path)) != root:
        return None
    run = run_git(root, ["cat-file", "blob", f"{commit}:{_name(root, path)}"])
    if run is not None and not run.returncode:
        return run.stdout
    run = run_git(root, ["rev-parse", "--git-dir"])
    return None if run is None or run.returncode else b""


def _name(root: str, path: str) -> str:
    return "./" + name_of(root, path)


def name_of(root: str, path: str) -> str:
    """A path as git spells it."""
    return os.path.relpath(path, root).replace(os.sep, "/")


def path_of(root: str, name: bytes) -> str:
    return os.path.normpath(os.path.join(root, decoded_name(name)))


def paths_of(root: str, listing: bytes) -> list[str]:
    """The paths in a list of names that git has printed with `-z`."""
    return [path_of(root, name) for name in listing.split(b"\0") if name]


def decoded_name(data: bytes) -> str:
    """Like `os.fsdecode`, but it also accepts bytes that are not UTF-8 on Windows."""
    return data.decode(sys.getfilesystemencoding(), "surrogateescape")
