"""Go to a definition or its type, find and highlight references, and follow includes."""

import os
from collections.abc import Iterable, Iterator

from lsprotocol import types as lsp

from ddllint.base.source import Source, Span, written_path
from ddllint.ddl.contexts.outline import outline
from ddllint.ddl.ide.occurrences import Occurrence, occurrences
from ddllint.ddl.ide.scope_index import ScopeIndex, Target
from ddllint.ddl.ide.token_resolver import Reader, is_late
from ddllint.ddl.semantics.definitions import Definition, Member, Scope, StructType
from ddllint.ddl.semantics.values import innermost
from ddllint.server.document import Document


def definition(document: Document, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
    spans: list[Span] = []
    for layout, target in targets_at(document, params.position):
        spans += layout.declarations(target) if isinstance(target, Scope) else [target.span]
    index = document.token_at(params.position)
    spans += [source.span(0, 0) for at, source in _included(document) if at == index]
    return _locations(document, spans)


def type_definition(document: Document, params: lsp.TypeDefinitionParams) -> list[lsp.Location] | None:
    """The types that a name's definition is written with. Elsewhere in a value, the type that is wanted."""
    index = document.token_at(params.position)
    targets = [target for _, target in targets_at(document, params.position)]
    types = [type for target in targets for type in _types_of(target)]
    if not targets and index is not None and document.inclusion:
        reader = Reader(document.inclusion, index, index + (document.words[index] != "{"))
        wanted = reader.levels[-1].expected
        if wanted is not None and isinstance(element := innermost(wanted), StructType):
            types = [element.struct]
    return _locations(document, [type.span for type in types])


def _types_of(target: Target) -> list[Definition]:
    if isinstance(target, Scope):
        return []
    named = [used for used, _, _ in target.type_uses] if isinstance(target, Member) else []
    return named or ([target] if target.kind in ("struct", "alias") else [])


def references(document: Document, params: lsp.ReferenceParams) -> list[lsp.Location] | None:
    spans: list[Span] = []
    for target in {_identity(target): target for _, target in targets_at(document, params.position)}.values():
        others = [layout for _, layout in document.snapshot.programs_with(target.span.source)]
        for layout in dict.fromkeys([*document.layouts(), *others]):
            uses = _uses(layout, [target])
            spans += [_whole(use) for use in uses if params.context.include_declaration or not use.declares]
    return _locations(document, spans)


def highlights(document: Document, params: lsp.DocumentHighlightParams) -> list[lsp.DocumentHighlight] | None:
    by_layout: dict[ScopeIndex, list[Target]] = {}
    for layout, target in targets_at(document, params.position):
        by_layout.setdefault(layout, []).append(target)
    kinds = {
        _whole(use): lsp.DocumentHighlightKind.Write if use.declares else lsp.DocumentHighlightKind.Read
        for layout, targets in by_layout.items()
        for use in _uses(layout, targets, document.source)
    }
    spans = sorted(kinds, key=lambda span: span.start)
    return [lsp.DocumentHighlight(document.snapshot.range(span), kinds[span]) for span in spans] or None


def links(document: Document, _: lsp.DocumentLinkParams) -> list[lsp.DocumentLink]:
    """A name that leads to several files, for several roots, is linked to the first."""
    found: dict[int, lsp.DocumentLink] = {}
    for index, source in _included(document):
        name = document.positions.range(document.tokens.start(index) + 1, document.tokens.end(index) - 1)
        found.setdefault(index, lsp.DocumentLink(name, document.snapshot.uri(source.path)))
    return sorted([*found.values(), *_prelude_links(document)], key=lambda link: link.range.start)


def _prelude_links(document: Document) -> Iterator[lsp.DocumentLink]:
    snapshot, source = document.snapshot, document.source
    for name, start, end in snapshot.files.derived(source, outline).preludes:
        prelude = snapshot.files.read(written_path(os.path.dirname(document.buffer.path), name))
        at = source.text.rfind(name, start, end)
        if isinstance(prelude, Source):
            yield lsp.DocumentLink(document.positions.range(at, at + len(name)), snapshot.uri(prelude.path))


def _included(document: Document) -> Iterator[tuple[int, Source]]:
    """The token of each include's name, with the file that it leads to."""
    for layout in document.layouts():
        for inclusion in layout.inclusions[document.source]:
            yield from ((index, tree.source) for index, tree in inclusion.included.items())


def targets_at(document: Document, position: lsp.Position) -> Iterator[tuple[ScopeIndex, Target]]:
    """What the name at the cursor stands for, in each scope and program that its file is part of."""
    index = document.token_at(position)
    if index is None:
        yield from _mentioned_at(document, document.positions.offset(position))
        return
    # A `?` name binds in the files that use its struct, which may have this one as a prelude.
    for layout in document.layouts(with_dependents=is_late(document.words, index)):
        for inclusion in layout.inclusions[document.source]:
            for target in Reader(inclusion, index, index + 1).targets.get(index, ()):
                yield layout, target


def _mentioned_at(document: Document, offset: int) -> Iterator[tuple[ScopeIndex, Target]]:
    """Editors ask wherever the cursor rests, so the file's users are loaded only for a directive."""
    source = document.source
    is_directive = "ddllint" in source.line_span(source.position(offset)[0]).text
    for layout in document.layouts(with_dependents=is_directive):
        for span, target in layout.mentions:
            if span.source is source and span.start <= offset <= span.end:
                yield layout, target


def _identity(target: Target) -> object:
    """Equal for one piece of text, whichever program has read it."""
    return target.name if isinstance(target, Scope) else (target.unit.tree.source.path, target.node.at)


def _uses(layout: ScopeIndex, targets: list[Target], only: Source | None = None) -> Iterator[Occurrence]:
    identities = set(map(_identity, targets))
    found = occurrences(layout, {target.short_name for target in targets}, only)
    return (item for item in found if not identities.isdisjoint(map(_identity, item.targets)))


def _whole(use: Occurrence) -> Span:
    """With its `?`, if it has one."""
    span = use.span
    return span.source.span(span.start - span.source.text.endswith("?", 0, span.start), span.end)


def _locations(document: Document, spans: Iterable[Span]) -> list[lsp.Location] | None:
    distinct = {(span.source.path, span.start): span for span in spans}
    return [document.snapshot.location(distinct[key]) for key in sorted(distinct)] or None
