"""The files that a hook is to judge, and the view in which it sees them."""

import os
import re
from collections.abc import Sequence

from ddllint.workspace.checkout import Checkout
from ddllint.workspace.commits import git_output, resolve
from ddllint.workspace.disk import Disk
from ddllint.workspace.git import committed, hook_index, paths_of
from ddllint.workspace.origins import before_push, being_merged, pushed_commit
from ddllint.workspace.revision import Revision

# A hook in pre-commit's config: its id, and the text up to the next one.
_HOOK = rb"""(?s)\bid["']?\s*:\s*["']?([\w-]+)(.*?)(?=\bid["']?\s*:|\Z)"""
_WITHOUT_FILE_NAMES = rb"pass_filenames\W*:\s*(?i:false|no|off)"


class _Pushed(Revision):
    """A commit that is being pushed. Its changes are those since `before`, not those since HEAD."""

    def __init__(self, top: str, pushed: str) -> None:
        super().__init__(top, pushed)
        self.before = before_push(top, pushed)

    def committed(self, top: str, path: str) -> bytes | None:
        return committed(top, path, self.before) if self.before else None


def hook_view(top: str, named: Sequence[str], suffixes: tuple[str, ...]) -> tuple[Disk, list[str]]:
    """The commit's files, and the `named` ones with those that pre-commit leaves out.

    It names only the files that are checked out, whatever is being pushed, and in a merge only those that had
    conflicts. The others are taken if they have one of the `suffixes`.
    """
    disk: Disk
    if pushed := pushed_commit(top):
        disk = _Pushed(top, pushed)
        others = [path for path in _pushed_files(top, disk.before, pushed) if not os.path.lexists(path)]
        named = list(filter(disk.exists, named))
    else:
        disk = Checkout(top, named)
        others = _staged_files(top, "d") if being_merged(top) else []
    return disk, list(dict.fromkeys([*named, *(path for path in others if path.lower().endswith(suffixes))]))


def deleted_files(top: str) -> list[str]:
    """The files that the commit or the push deletes or renames. pre-commit names none of them."""
    if pushed := pushed_commit(top):
        before = before_push(top, pushed)
        return _files_between(top, before, pushed, "D") if before else []
    return _staged_files(top, "D") if resolve(top, "HEAD") else []


def _pushed_files(top: str, before: str | None, pushed: str) -> list[str]:
    """The files that the push adds or changes."""
    if before:
        return _files_between(top, before, pushed, "d")
    return paths_of(top, git_output(top, ["ls-tree", "-r", "-z", "--name-only", "--full-tree", pushed]))


def _files_between(top: str, old: str, new: str, diff_filter: str) -> list[str]:
    command = ["diff-tree", "-r", "-z", "--name-only", f"--diff-filter={diff_filter}", old, new]
    return paths_of(top, git_output(top, command))


def _staged_files(top: str, diff_filter: str) -> list[str]:
    command = ["diff-index", "--cached", "-z", "--name-only", f"--diff-filter={diff_filter}", "HEAD"]
    return paths_of(top, git_output(top, command, index=hook_index(top)))


def withholds_file_names(top: str, comparing: bool = True, fixing: bool = False) -> bool:
    """Whether the running hook is set to get no names, and so to check the whole workspace.

    Its arguments cannot show that, since it also gets none for a commit that changes no source file.
    Nor is it told its id: one that fixes is `ddllint-fix`, or without that `ddllint` with `args: [--fix]`.
    """
    config = Disk().read(os.path.join(top, ".pre-commit-config.yaml"))
    if not isinstance(config, bytes):
        return False
    hooks = re.findall(_HOOK, re.sub(rb"(?m)(^|\s)#.*", b"", config))
    for id, may_be_running in (b"ddllint-changes", comparing), (b"ddllint-fix", fixing), (b"ddllint", True):
        entries = [entry for own_id, entry in hooks if own_id == id]
        if may_be_running and entries:
            return any(re.search(_WITHOUT_FILE_NAMES, entry) for entry in entries)
    return False
