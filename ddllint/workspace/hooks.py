"""The files that a hook is to judge, and the view in which it sees them."""

import os
import re
from collections.abc import Sequence

from ddllint.workspace.checkout import Checkout
from ddllint.workspace.commits import git_output
from ddllint.workspace.disk import Disk
from ddllint.workspace.git import hook_index, paths_of
from ddllint.workspace.origins import being_merged, pushed_commit, pushed_files
from ddllint.workspace.revision import Revision

_WITHOUT_FILE_NAMES = re.compile(
    rb"ddllint-changes(?:(?!\bid\W*:).)*pass_filenames\W*:\s*(?i:false|no|off)", re.DOTALL
)


def hook_view(top: str, named: Sequence[str], suffixes: tuple[str, ...]) -> tuple[Disk, list[str]]:
    """The commit's files, and the `named` ones with those that pre-commit leaves out.

    It names only the files that are checked out, whatever is being pushed, and in a merge only those that had
    conflicts. The others are taken if they have one of the `suffixes`.
    """
    disk: Disk
    if pushed := pushed_commit(top):
        disk, others = (
            Revision(top, pushed),
            [path for path in pushed_files(top, pushed) if not os.path.lexists(path)],
        )
        named = list(filter(disk.exists, named))
    else:
        disk, others = Checkout(top, named), _staged_files(top) if any(being_merged(top)) else []
    return disk, list(dict.fromkeys([*named, *(path for path in others if path.lower().endswith(suffixes))]))


def _staged_files(top: str) -> list[str]:
    command = ["diff-index", "--cached", "-z", "--name-only", "--diff-filter=d", "HEAD"]
    return paths_of(top, git_output(top, command, index=hook_index(top)))


def withholds_file_names(top: str) -> bool:
    """Whether the hook `ddllint-changes` is set to get no names, and so to check the whole workspace.

    Its arguments cannot show that, since it also gets none for a commit that changes no source file.
    """
    config = Disk().read(os.path.join(top, ".pre-commit-config.yaml"))
    return (
        isinstance(config, bytes)
        and _WITHOUT_FILE_NAMES.search(re.sub(rb"(?m)(^|\s)#.*", b"", config)) is not None
    )
