"""The requests of a rename, and the reasons to refuse that need no evaluation."""

import re
from fnmatch import fnmatchcase

from lsprotocol import types as lsp

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span
from ddllint.ddl.ide.occurrences import occurrences
from ddllint.ddl.ide.scope_index import Target, kind_of
from ddllint.ddl.semantics.definitions import Field, Scope
from ddllint.ddl.syntax.parser import parse
from ddllint.ddl.syntax.tokens import KEYWORDS
from ddllint.server.client import Warned
from ddllint.server.document import Document
from ddllint.server.rename.proof import Proof
from ddllint.server.rename.reach import Reach, uses_in
from ddllint.workspace.config import Config
from ddllint.workspace.roots import Alternative

_WORD = re.compile(r"\??(\w+)")
_NOT_UTF_8 = re.compile(r"[\udc80-\udcff]")


def prepare_rename(document: Document, params: lsp.PrepareRenameParams) -> lsp.Range | None:
    span = _name_at(document, params.position)
    return document.snapshot.range(span) if span else None


def rename(document: Document, params: lsp.RenameParams) -> lsp.WorkspaceEdit | Warned:
    # Not every editor tells of changes on disk, and edits to a text that is gone would wreck the file.
    document = Document.open(document.snapshot.changed({}), document.buffer) or document
    span, new = _name_at(document, params.position), params.new_name
    if span is None:
        raise UsageError("There is no constant, type, scope or field here to rename.")
    if new == span.text:
        return lsp.WorkspaceEdit({})
    try:
        _require_valid(new)
        reach = Reach(document, span)
        doubts = _proven(document, reach, new).new_doubts()
    except UsageError as reason:
        raise UsageError(f"Cannot rename `{span.text}` to `{new}`: {reason}.") from None
    snapshot = document.snapshot
    changes: dict[str, list[lsp.TextEdit]] = {}
    for place in sorted(reach.places, key=lambda place: (place.source.path, place.start)):
        changes.setdefault(snapshot.uri(place.source.path), []).append(
            lsp.TextEdit(snapshot.range(place), new)
        )
    edit = lsp.WorkspaceEdit(changes)
    return Warned(edit, _guess_warning(reach, doubts)) if doubts else edit


def _guess_warning(reach: Reach, doubts: dict[str, Alternative]) -> str:
    root, alternative = next(iter(doubts.items()))
    user, taken, other = map(reach.shown, (root, alternative.taken.path, alternative.other.path))
    more = f" There are {len(doubts)} such files." if len(doubts) > 1 else ""
    return (
        f"the rename takes {user} for a user of {taken}, though {other} suits it too.{more} "
        "If that is wrong, undo it and state the context first."
    )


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


def _proven(document: Document, reach: Reach, new: str) -> Proof:
    _require_known_text(reach)
    _require_utf_8(document, reach)
    for use in (use for uses in reach.places.values() for use in uses if use.occurrence.declares):
        config = document.snapshot.project(use.root).session.workspace.config_of(use.root)
        for target in use.occurrence.targets:
            _require_free(reach, target, new)
            _require_entry_point_kept(config, target, new)
    proof = Proof(document, reach, new)
    proof.check()
    if reach.is_field and _is_a_field(reach, new):
        # A copy may trade one partner for another, which shows only under a name that has none.
        Proof(document, reach, _unused_field_name(reach, new)).check_copies()
    return proof


def _require_valid(name: str) -> None:
    if name in KEYWORDS:
        raise UsageError("that is a keyword")
    if not (name.isascii() and name.isidentifier()):
        raise UsageError("a name has only Latin letters, digits and `_`, and does not start with a digit")
    for problem in parse(Source("", f"int {name} = 0;".encode())).problems:
        raise UsageError(f"that is not a valid name: {problem.message}")


def _require_known_text(reach: Reach) -> None:
    """A use may hide in broken text, or be of a type from a file that is missing."""
    word, is_field = re.compile(rf"\b{reach.name}\b"), reach.is_field
    for root, layout in reach.programs.items():
        for tree in layout.model.units:
            doubts = [problem for problem in tree.problems if not problem.certain]
            spelt = (tree.source.span(*match.span()) for match in word.finditer(tree.source.text))
            if doubts and any(span not in reach.places for span in spelt):
                place = reach.where(tree.source.span(doubts[0].start, doubts[0].end))
                raise UsageError(f"the syntax error at {place} may hide a use of it")
        for use in uses_in(root, layout, [reach.name]) if layout.model.has_gaps else ():
            if not use.meaning and not use.occurrence.is_late and use.occurrence.is_step == is_field:
                place = reach.where(use.occurrence.span)
                raise UsageError(
                    f"a part of {reach.shown(root)} is missing, so the name at {place} is unknown"
                )


def _require_utf_8(document: Document, reach: Reach) -> None:
    """An editor would open the file as UTF-8, and save it with each such byte replaced."""
    sources = {span.source for span in reach.places}
    if names := sorted(reach.shown(source.path) for source in sources if _is_misread(document, source)):
        raise UsageError(
            f"the editor could spoil what is not UTF-8; first open {', '.join(names)} in the right encoding"
        )


def _is_misread(document: Document, source: Source) -> bool:
    """An open file has replacement characters if the editor has taken it for UTF-8."""
    if source.path in document.snapshot.open and "\ufffd" in source.text:
        saved = document.snapshot.files.disk.read(source.path)
        source = Source(source.path, saved) if isinstance(saved, bytes) else source
    return bool(_NOT_UTF_8.search(source.text))


def _is_a_field(reach: Reach, name: str) -> bool:
    structs = (struct for layout in reach.programs.values() for struct in layout.model.structs)
    return any(name in struct.positions for struct in structs)


def _unused_field_name(reach: Reach, name: str) -> str:
    while _is_a_field(reach, name):
        name += "_"
    return name


def _require_free(reach: Reach, target: Target, new: str) -> None:
    alternative: Target | None
    if isinstance(target, Field):
        alternative = next((field for field in target.struct.fields if field.short_name == new), None)
    else:
        home = target.parent if isinstance(target, Scope) else target.scope
        alternative = home and (home.constants.get(new) or home.types.get(new) or home.scopes.get(new))
    if alternative is not None:
        raise UsageError(
            f"the name is taken by the {kind_of(alternative)} at {reach.where(alternative.span)}"
        )


def _require_entry_point_kept(config: Config, target: Target, new: str) -> None:
    """A reader looks an entry point up by its name."""
    renamed = target.name.removesuffix(target.short_name) + new
    for written in config.entry_points or ():
        parts = f"#{written.removeprefix('#')}".split("#")
        pattern = "#".join(parts[: target.name.count("#") + 1])
        if fnmatchcase(target.name, pattern) and not fnmatchcase(renamed, pattern):
            raise UsageError(f"the config's `entry-points` has `{written}`; change that first")
