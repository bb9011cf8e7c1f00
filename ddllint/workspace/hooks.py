"""The files that a hook is to judge, and the view in which it sees them."""

import os
from collections.abc import Sequence

from ddllint.workspace.checkout import Checkout
from ddllint.workspace.commits import git_output, resolve
from ddllint.workspace.disk import Disk
from ddllint.workspace.git import committed, hook_index, paths_of
from ddllint.workspace.hook_configs import gets_file_names
from ddllint.workspace.origins import before_push, being_merged, pushed_commit
from ddllint.workspace.revision import Revision


class _Pushed(Revision):
    """A commit that is being pushed. Its changes are those since `before`, not those since HEAD."""

    def __init__(self, top: str, pushed: str) -> None:
        super().__init__(top, pushed)
        self.before = before_push(top, pushed)

    def committed(self, top: str, path: str) -> bytes | None:
        return committed(top, path, self.before) if self.before else b""


def hook_view(
    top: str, named: Sequence[str], suffixes: tuple[str, ...], comparing: bool = True
) -> tuple[Disk, list[str]]:
    """The files as the commit or the push has them, and the paths to check in them.

    The paths are those that pre-commit has `named`, and those with one of the `suffixes` that it leaves out:
    the files of a push that are not checked out, and the files of a merge that had no conflict.
    If none is named and no config accounts for that, they are all the changed files.
    """
    is_told = bool(named) or gets_file_names(top)
    disk: Disk
    if pushed := pushed_commit(top):
        disk = _Pushed(top, pushed)
        changed = _pushed_files(top, disk.before, pushed)
        others = [path for path in changed if not (is_told and os.path.lexists(path))]
        named = list(filter(disk.exists, named))
    else:
        disk = Checkout(top, named)
        # Without a comparison the other parent's old findings would count, and block a merge of other work.
        is_merge_to_judge = (named or comparing) and being_merged(top)
        others = _staged_files(top, "d") if is_merge_to_judge or not is_told else []
    sources = [path for path in others if path.lower().endswith(suffixes)]
    return disk, list(dict.fromkeys([*named, *sources]))


def deleted_files(top: str) -> list[str]:
    """The files that the commit or the push deletes or renames. pre-commit names none of them."""
    if pushed := pushed_commit(top):
        before = before_push(top, pushed)
        return _files_between(top, before, pushed, "D") if before else []
    return _staged_files(top, "D")


def _pushed_files(top: str, before: str | None, pushed: str) -> list[str]:
    """The files that the push adds or changes."""
    if before:
        return _files_between(top, before, pushed, "d")
    return paths_of(top, git_output(top, ["ls-tree", "-r", "-z", "--name-only", "--full-tree", pushed]))


def _files_between(top: str, old: str, new: str, diff_filter: str) -> list[str]:
    command = ["diff-tree", "-r", "-z", "--name-only", f"--diff-filter={diff_filter}", old, new]
    return paths_of(top, git_output(top, command))


def _staged_files(top: str, diff_filter: str) -> list[str]:
    """`diff_filter` is git's: `D` selects the deleted files, and `d` all others."""
    # Before the first commit, all are new: the index is compared with the empty tree.
    head = resolve(top, "HEAD") or git_output(top, ["hash-object", "-t", "tree", "--stdin"]).decode().strip()
    command = ["diff-index", "--cached", "-z", "--name-only", f"--diff-filter={diff_filter}", head]
    return paths_of(top, git_output(top, command, index=hook_index(top)))
