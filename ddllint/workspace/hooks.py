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

# In pre-commit's config, one of ddllint's hooks that has `pass_filenames: false`.
_WITHOUT_FILE_NAMES = rb"(?s)\bid\W+ddllint(?:(?!\bid\W*:).)*pass_filenames\W+(?i:false|no|off)"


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
    """The commit's files, and the `named` ones with those that pre-commit leaves out.

    It names only the files that are checked out, whatever is being pushed, and in a merge only those that had
    conflicts. Its config may have it name none. The others are taken if they have one of the `suffixes`.
    """
    disk: Disk
    takes_all = not named and _withholds_file_names(top)
    if pushed := pushed_commit(top):
        disk = _Pushed(top, pushed)
        changed = _pushed_files(top, disk.before, pushed)
        others = [path for path in changed if takes_all or not os.path.lexists(path)]
        named = list(filter(disk.exists, named))
    else:
        disk = Checkout(top, named)
        # Without a comparison the other parent's old findings would count, and block a merge of other work.
        is_merge_to_judge = (named or comparing) and being_merged(top)
        others = _staged_files(top, "d") if takes_all or is_merge_to_judge else []
    return disk, list(dict.fromkeys([*named, *(path for path in others if path.lower().endswith(suffixes))]))


def _withholds_file_names(top: str) -> bool:
    """Otherwise a hook that gets no names is meant to leave the changed files alone: they are excluded."""
    config = Disk().read(os.path.join(top, ".pre-commit-config.yaml"))
    if not isinstance(config, bytes):
        return False
    return re.search(_WITHOUT_FILE_NAMES, re.sub(rb"(?m)(^|\s)#.*", b"", config)) is not None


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
    # Before the first commit, all are new: the index is compared with the empty tree.
    head = resolve(top, "HEAD") or git_output(top, ["hash-object", "-t", "tree", "--stdin"]).decode().strip()
    command = ["diff-index", "--cached", "-z", "--name-only", f"--diff-filter={diff_filter}", head]
    return paths_of(top, git_output(top, command, index=hook_index(top)))
