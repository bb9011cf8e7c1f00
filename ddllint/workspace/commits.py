"""Finds the commit that `--against` names, or says what to fetch."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.workspace.git import run_git
from ddllint.workspace.paths import is_checkout

if TYPE_CHECKING:
    from subprocess import CompletedProcess

# The value of `--against` that stands for the commits which a commit, a merge or a push builds on.
PRE_COMMIT = ":pre-commit"


def try_git(top: str, arguments: Sequence[str], stdin: bytes = b"") -> bytes | None:
    """git's output, or None if it fails. Use it where a failure is an answer, as in "does this exist?"."""
    run = _run(top, arguments, stdin, None)
    return None if run.returncode else run.stdout


def git_output(top: str, arguments: Sequence[str], stdin: bytes = b"", index: str | None = None) -> bytes:
    """git's output. If it fails, a `UsageError` gives its reason."""
    run = _run(top, arguments, stdin, index)
    if run.returncode:
        reason = _reason(run.stderr) or f"`git {arguments[0]}` has failed"
        raise UsageError(f"git cannot read the repository at {display_path(top)}: {reason}")
    return run.stdout


def _reason(stderr: bytes) -> str:
    """The line with the fatal error, since warnings may come before it, or else the first line."""
    lines = stderr.decode("utf-8", "replace").strip().splitlines()
    for line in lines:
        if line.startswith("fatal: "):
            return line.removeprefix("fatal: ")
    return lines[0] if lines else ""


def _run(top: str, arguments: Sequence[str], stdin: bytes, index: str | None) -> "CompletedProcess[bytes]":
    run = run_git(top, arguments, stdin, index)
    if run is None:
        raise UsageError("this needs git, which is not on the PATH")
    return run


def find_commit(top: str, revision: str) -> str | None:
    """The commit's full name. None for HEAD where there is no commit yet. `A...B` is their merge base."""
    if not is_checkout(top):
        raise UsageError(f"{display_path(top)} is not in a git repository, so it has no earlier revision")
    # `:/text` names a commit by its message, which may have dots in it.
    start, dots, end = (revision, "", "") if revision.startswith(":/") else revision.partition("...")
    if not dots and re.fullmatch(r"[^:]*\.\.[^:]*", revision):
        start = revision.partition("..")[0] or "HEAD"
        raise UsageError(f"`{revision}` is a range; give `{start}`, or `{start}...` for the merge base")
    if dots:
        commit = merge_base(top, resolve(top, start or "HEAD"), resolve(top, end or "HEAD"))
    else:
        commit = resolve(top, revision)
    if commit is not None:
        return commit
    is_cut_off = is_shallow(top)
    if revision == "HEAD":
        _require_unborn(top)
        return None
    unknown = next((name for name in (start, end) if name and not resolve(top, name)), None)
    raise UsageError(_advice(top, revision, unknown, is_cut_off))


def is_shallow(top: str) -> bool:
    return git_output(top, ["rev-parse", "--is-shallow-repository"]).strip() == b"true"


def _require_unborn(top: str) -> None:
    """Raise unless HEAD, which names no commit, is on a branch that has had no commit yet."""
    branch = try_git(top, ["symbolic-ref", "--quiet", "HEAD"])
    if branch is None or try_git(top, ["rev-parse", "--verify", "--quiet", "HEAD"]) is not None:
        raise UsageError(f"git cannot read the repository at {display_path(top)}: HEAD names no commit")


def resolve(top: str, name: str) -> str | None:
    """The commit that a name stands for, if the repository has it."""
    verify = ["rev-parse", "--verify", "--quiet", "--end-of-options"]
    # A suffix would become a part of the text that `:/text` looks for.
    found = try_git(top, [*verify, name if name.startswith(":/") else f"{name}^{{commit}}"])
    text = (found or b"").decode().strip()
    return text if text.isalnum() else None  # For `^HEAD`, git prints `^` and the commit.


def merge_base(top: str, one: str | None, other: str | None) -> str | None:
    """The best common ancestor of two commits. None if they have none, or if one is None."""
    found = try_git(top, ["merge-base", one, other]) if one and other else None
    return found.decode().strip() if found else None


def _advice(top: str, revision: str, unknown: str | None, is_cut_off: bool) -> str:
    problem = f"unknown revision `{unknown or revision}`"
    if unknown is None and revision:
        problem = f"the two ends of `{revision}` have no commit in common"
    name = re.split(r"[~^]|@\{", unknown or "")[0]
    can_be_fetched = re.fullmatch(r"\w[\w./+-]*", name) and not resolve(top, name)
    fetch = _fetch_command(top, name) if can_be_fetched else "git fetch"
    if is_cut_off:
        command = fetch.replace("fetch", "fetch --unshallow", 1)
        checkout = "in GitHub Actions, give actions/checkout `fetch-depth: 0`"
        return f"{problem} in this shallow clone; get the history with `{command}`, or {checkout}"
    return f"{problem}; check its spelling, or get it with `{fetch}`"


def _fetch_command(top: str, name: str) -> str:
    """A command that fetches the revision `name`, even into a clone of a single branch."""
    remotes = git_output(top, ["remote"]).decode("utf-8", "replace").split()
    remote, _, branch = name.partition("/")
    if remote in remotes and branch:
        return f"git fetch {remote} {branch}:refs/remotes/{name}"
    remote = "origin" if "origin" in remotes or not remotes else remotes[0]
    return f"git fetch {remote} {name}" + ("" if re.fullmatch("[0-9a-f]{7,}", name) else f":{name}")
