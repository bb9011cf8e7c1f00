"""Makes the edits for the editor: only for the user's own files, and only for their present text."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from lsprotocol import types as lsp

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.lint.editor.document import Document
from ddllint.lint.finding import Edit
from ddllint.server.buffers import State
from ddllint.server.snapshot import Snapshot
from ddllint.server.translation import to_range
from ddllint.workspace.disk import Disk
from ddllint.workspace.files import digest


class Change(NamedTuple):
    edit: lsp.WorkspaceEdit
    # The digest of each file's bytes, by the file's URI, for which the edit was worked out.
    digests: Mapping[str, str]


def to_change(
    snapshot: Snapshot, document: Document, edits: Sequence[Edit], new_files: Sequence[str] = ()
) -> Change:
    """The change for a request about `document`. Raises UsageError if it must not be made."""
    document.require_editable({*(edit.span.source.path for edit in edits), *new_files})
    return change_of_own_files(snapshot, edits, new_files)


def change_of_own_files(snapshot: Snapshot, edits: Iterable[Edit], new_files: Sequence[str] = ()) -> Change:
    """For files that are known to be editable. Raises UsageError if one of them has changed on disk."""
    by_source: dict[Source, list[lsp.TextEdit]] = {}
    for edit in edits:
        text_edit = lsp.TextEdit(to_range(snapshot, edit.span), edit.text)
        by_source.setdefault(edit.span.source, []).append(text_edit)
    digests = {snapshot.uri(source.path): digest(source.data) for source in by_source}
    if changed := first_changed(snapshot.state, digests):
        raise UsageError(f"{changed} has changed on disk; try again")
    if not new_files and not snapshot.state.client.has("workspace.workspace_edit.document_changes"):
        changes = {snapshot.uri(source.path): own for source, own in by_source.items()}
        return Change(lsp.WorkspaceEdit(changes), digests)
    created = [lsp.CreateFile(snapshot.uri(path)) for path in new_files]
    edited = [lsp.TextDocumentEdit(_versioned(snapshot, source), own) for source, own in by_source.items()]
    return Change(lsp.WorkspaceEdit(document_changes=[*created, *edited]), digests)


def _versioned(snapshot: Snapshot, source: Source) -> lsp.OptionalVersionedTextDocumentIdentifier:
    """The editor refuses an edit for another version. A file that is not open has none."""
    buffer = snapshot.open.get(source.path)
    return lsp.OptionalVersionedTextDocumentIdentifier(
        snapshot.uri(source.path), buffer.version if buffer else None
    )


def first_changed(state: State, digests: Mapping[str, str]) -> str | None:
    """The path of the first file whose buffer, or else whose content on disk, has another digest now."""
    for uri, expected in digests.items():
        buffer, path = state.buffer(uri), state.path_for(uri)
        data = buffer.as_saved() if buffer else Disk().read(path)
        # A file that the edit creates counts as empty.
        if digest(data if isinstance(data, bytes) else b"") != expected:
            return path
    return None
