"""Answers the editor's request for the edits that go with renaming files and folders."""

from lsprotocol import types as lsp

from ddllint.lint.editor.document import Document
from ddllint.lint.editor.moves import Moves
from ddllint.lint.editor.support import EditorSupport
from ddllint.server.edits import change_of_own_files
from ddllint.server.features import WithWarning
from ddllint.server.snapshot import Snapshot
from ddllint.server.uris import to_path

# A file of any name can be included.
ANY_FILE = lsp.FileOperationRegistrationOptions(
    [lsp.FileOperationFilter(lsp.FileOperationPattern("**/*"), "file")]
)


def will_rename_files(snapshot: Snapshot, params: lsp.RenameFilesParams) -> object:
    """The editor makes the edits first, so they are for the files under their old names."""
    # Not every editor reports changes on disk, and edits to outdated text would corrupt a file.
    snapshot = snapshot.with_contents({})
    paths = [(to_path(item.old_uri), to_path(item.new_uri)) for item in params.files]
    moves = Moves(snapshot.files, [(old, new) for old, new in paths if old and new])
    renamings = [support.rename_files(roots, moves) for support, roots in _roots(snapshot, moves).items()]
    edits = [edit for renaming in renamings for edit in renaming.edits]
    response = change_of_own_files(snapshot, edits).edit if edits else None
    warning = "; ".join(renaming.warning for renaming in renamings if renaming.warning)
    return WithWarning(response, warning) if warning else response


def _roots(snapshot: Snapshot, moves: Moves) -> dict[EditorSupport, list[Document]]:
    """The roots of every workspace that the editor has open, or that a renamed file is in."""
    projects = dict.fromkeys([*snapshot.projects(), *(snapshot.project(old) for old, _ in moves.pairs)])
    paths = {path for project in projects for path in project.workspace.sources}
    roots = {root for path in paths for root in snapshot.project(path).own_roots(path)}
    by_support: dict[EditorSupport, list[Document]] = {}
    for document in filter(None, map(snapshot.document, sorted(roots))):
        by_support.setdefault(snapshot.editor_support(document.path), []).append(document)
    return by_support
