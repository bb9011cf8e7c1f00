"""The files that a program may draw in, but that are no part of what the user shares with others."""

from collections.abc import Iterable

from ddllint.workspace.paths import is_checkout, is_within, may_quote, upwards
from ddllint.workspace.roots import Root
from ddllint.workspace.workspace import Workspace


def private_files(workspace: Workspace, paths: Iterable[str], roots: Iterable[Root]) -> dict[str, str]:
    """Those of some real paths that git ignores or that lie outside the workspace, each with the reason.

    A file counts as ignored too if the `roots` include it only through symbolic links that are.
    """
    root, asked = workspace.root, sorted(paths)
    inside = [path for path in asked if may_quote(path, [root])]
    reasons = dict.fromkeys(sorted({*asked} - {*inside}), "outside the workspace")
    included_as: dict[str, set[str]] = {}
    for target in {link.target for one in roots for link in one.links if link.target}:
        included_as.setdefault(workspace.files.real(target), set()).add(target)
    ignored = _ignored(workspace, set(inside).union(*included_as.values()))
    for path in inside:
        if path in ignored:
            reasons[path] = "ignored by git"
        elif path in included_as and included_as[path] <= ignored:
            reasons[path] = "included through a link that git ignores"
    return reasons


def _ignored(workspace: Workspace, paths: set[str]) -> set[str]:
    """A submodule has ignore files of its own, so each checkout is asked."""
    root, disk = workspace.root, workspace.files.disk
    inside = sorted(path for path in paths if may_quote(path, [root]))
    folders = {folder for path in inside for folder in upwards(path, root)}
    ignored = set()
    for top in {root, *filter(is_checkout, folders)}:
        ignored |= disk.ignored(top, *(path for path in inside if is_within(path, top)))
    return ignored
