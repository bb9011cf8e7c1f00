"""Answers the editor's request for the edits that go with renaming files and folders."""

import os
from collections.abc import Iterable
from functools import cache, partial

from lsprotocol import types as lsp

from ddllint.lint.editor.document import Document
from ddllint.lint.editor.support import EditorSupport
from ddllint.server.edits import change_of_own_files
from ddllint.server.features import WithWarning
from ddllint.server.snapshot import Snapshot
from ddllint.server.uris import to_path
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within

# A file of any name can be included.
ANY_FILE = lsp.FileOperationRegistrationOptions(
    [lsp.FileOperationFilter(lsp.FileOperationPattern("**/*"), "file")]
)


def will_rename_files(snapshot: Snapshot, params: lsp.RenameFilesParams) -> object:
    """The editor makes the edits first, so they are for the files under their old names."""
    # Not every editor reports changes on disk, and edits to outdated text would corrupt a file.
    snapshot = snapshot.with_contents({})
    files, moves = snapshot.files, {}
    for item in params.files:
        old, new = to_path(item.old_uri), to_path(item.new_uri)
        if old and new:
            moves[_in_real_folder(files, old)] = _in_real_folder(files, new)
    new_path = cache(partial(_new_path, files, moves))
    renamings = [support.rename_files(roots, new_path) for support, roots in _roots(snapshot, moves).items()]
    edits = [edit for renaming in renamings for edit in renaming.edits]
    response = change_of_own_files(snapshot, edits).edit if edits else None
    warning = "; ".join(renaming.warning for renaming in renamings if renaming.warning)
    return WithWarning(response, warning) if warning else response


def _in_real_folder(files: Files, path: str) -> str:
    """The last name is kept: renaming a link does not move its target, and a rename may change only case."""
    folder, name = os.path.split(os.path.normpath(path))
    return os.path.join(files.real(folder), name)


def _new_path(files: Files, moves: dict[str, str], path: str) -> str:
    for spelling in (path, _in_real_folder(files, path)):
        for old, new in moves.items():
            if is_within(spelling, old):
                return new + spelling[len(old) :]
    return path


def _roots(snapshot: Snapshot, renamed: Iterable[str]) -> dict[EditorSupport, list[Document]]:
    """Those of every workspace that the editor has open, or that a renamed file is in."""
    projects = dict.fromkeys([*snapshot.projects(), *map(snapshot.project, renamed)])
    paths = {path for project in projects for path in project.workspace.sources}
    roots = {root for path in paths for root in snapshot.project(path).own_roots(path)}
    by_support: dict[EditorSupport, list[Document]] = {}
    for document in filter(None, map(snapshot.document, sorted(roots))):
        by_support.setdefault(snapshot.editor_support(document.path), []).append(document)
    return by_support
