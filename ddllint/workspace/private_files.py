"""The files that a program may draw in, but that are no part of what the user shares with others."""

from collections.abc import Iterable

from ddllint.workspace.paths import is_checkout, is_within, may_quote, upwards
from ddllint.workspace.workspace import Workspace


def private_files(workspace: Workspace, paths: Iterable[str]) -> dict[str, str]:
    """Those of some real paths that git ignores or that lie outside the workspace, each with the reason."""
    root, asked = workspace.root, sorted(paths)
    inside = [path for path in asked if may_quote(path, [root])]
    reasons = dict.fromkeys(sorted({*asked} - {*inside}), "outside the workspace")
    # A submodule has ignore files of its own.
    folders = {folder for path in inside for folder in upwards(path, root)}
    for top in sorted({root, *filter(is_checkout, folders)}):
        ignored = workspace.files.disk.ignored(top, *(path for path in inside if is_within(path, top)))
        reasons.update(dict.fromkeys(sorted(ignored), "ignored by git"))
    return reasons
