"""The requests of a rename, and the reasons to refuse that need no evaluation."""

import re
from fnmatch import fnmatchcase

from lsprotocol import types as lsp

from ddllint.errors import UsageError
from ddllint.semantics.definitions import Field, Scope
from ddllint.server.document import Document
from ddllint.server.layout import Target, kind_of
from ddllint.server.occurrences import occurrences
from ddllint.server.rename.proof import Proof
from ddllint.server.rename.reach import Reach, uses_in
from ddllint.source import Source, Span
from ddllint.syntax.parser import parse
from ddllint.syntax.tokens import KEYWORDS
from ddllint.workspace.config import Config

_WORD = re.compile(r"\??(\w+)")
_NOT_UTF_8 = re.compile(r"[\udc80-\udcff]")


def prepare_rename(document: Document, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    span = _name_at(document, params.position)
    return document.snapshot.range(span) if span else None


def rename(document: Document, params: lsp.RenameParams) -> lsp.WorkspaceEdit:
    # Not every editor tells of changes on disk, and edits to a text that is gone would wreck the file.
    document = Document.open(document.snapshot.changed({}), document.buffer) or document
    span, new = _name_at(document, params.position), params.new_name
    if span is None:
        raise UsageError("There is no constant, type, scope or field here to rename.")
    try:
        places = _places(document, span, new) if new != span.text else []
    except UsageError as reason:
        raise UsageError(f"Cannot rename `{span.text}` to `{new}`: {reason}.") from None
    snapshot = document.snapshot
    changes: dict[str, list[lsp.TextEdit]] = {}
    for place in sorted(places, key=lambda place: (place.source.path, place.start)):
        changes.setdefault(snapshot.uri(place.source.path), []).append(
            lsp.TextEdit(snapshot.range(place), new)
        )
    return lsp.WorkspaceEdit(changes)


def _name_at(document: Document, position: lsp.Position) -> Span | None:
    source, offset = document.source, document.positions.offset(position)
    line = source.line_span(source.position(offset)[0])
    words = _WORD.finditer(source.text, line.start, line.end)
    word = next((word for word in words if word.start() <= offset <= word.end()), None)
    if word is None:
        return None
    span = source.span(*word.span(1))
    found = (item for layout in document.layouts(True) for item in occurrences(layout, [span.text], source))
    return span if any(item.span == span and (item.targets or item.is_late) for item in found) else None


def _places(document: Document, start: Span, new: str) -> list[Span]:
    _require_valid(new)
    reach = Reach(document, start)
    _require_known_text(reach)
    _require_utf_8(document, reach)
    for use in (use for uses in reach.places.values() for use in uses if use.occurrence.declares):
        config = document.snapshot.project(use.root).session.workspace.config_of(use.root)
        for target in use.occurrence.targets:
            _require_free(reach, target, new)
            _require_entry_point_kept(config, target, new)
    Proof(document, reach, new).check()
    return list(reach.places)


def _require_valid(name: str) -> None:
    if name in KEYWORDS:
        raise UsageError("that is a keyword")
    if not (name.isascii() and name.isidentifier()):
        raise UsageError("a name has only Latin letters, digits and `_`, and does not start with a digit")
    for problem in parse(Source("", f"int {name} = 0;".encode())).problems:
        raise UsageError(f"that is not a valid name: {problem.message}")


def _require_known_text(reach: Reach) -> None:
    """A use may hide in broken text, or be of a type from a file that is missing."""
    word = re.compile(rf"\b{reach.name}\b")
    for root, layout in reach.programs.items():
        for tree in layout.model.units:
            doubts = [problem for problem in tree.problems if not problem.certain]
            if doubts and word.search(tree.source.text):
                place = reach.where(tree.source.span(doubts[0].start, doubts[0].end))
                raise UsageError(f"the syntax error at {place} may hide a use of it")
        for use in uses_in(root, layout, [reach.name]) if layout.model.has_gaps else ():
            if not use.meaning and not use.occurrence.is_late:
                place = reach.where(use.occurrence.span)
                raise UsageError(
                    f"a part of {reach.shown(root)} is missing, so the name at {place} is unknown"
                )


def _require_utf_8(document: Document, reach: Reach) -> None:
    """An editor would open the file as UTF-8, and save it with each such byte replaced."""
    for source in dict.fromkeys(span.source for span in reach.places):
        if source.path not in document.snapshot.open and _NOT_UTF_8.search(source.text):
            raise UsageError(
                f"{reach.shown(source.path)} is not UTF-8, and the editor could spoil it; "
                "open it in its own encoding first"
            )


def _require_free(reach: Reach, target: Target, new: str) -> None:
    rival: Target | None
    if isinstance(target, Field):
        rival = next((field for field in target.struct.fields if field.short_name == new), None)
    else:
        home = target.parent if isinstance(target, Scope) else target.scope
        rival = home and (home.constants.get(new) or home.types.get(new) or home.scopes.get(new))
    if rival is not None:
        raise UsageError(f"the name is taken by the {kind_of(rival)} at {reach.where(rival.span)}")


def _require_entry_point_kept(config: Config, target: Target, new: str) -> None:
    """A reader looks an entry point up by its name."""
    renamed = target.name.removesuffix(target.short_name) + new
    for written in config.entry_points or ():
        parts = f"#{written.removeprefix('#')}".split("#")
        pattern = "#".join(parts[: target.name.count("#") + 1])
        if fnmatchcase(target.name, pattern) and not fnmatchcase(renamed, pattern):
            raise UsageError(f"the config's `entry-points` has `{written}`; change that first")
