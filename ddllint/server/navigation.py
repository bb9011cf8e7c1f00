"""Go to definition, and find references."""

from collections.abc import Iterable, Iterator

from lsprotocol import types as lsp

from ddllint.semantics.definitions import Scope
from ddllint.server.document import Document
from ddllint.server.layout import Layout, Target
from ddllint.server.reader import Reader
from ddllint.source import Span


def definition(document: Document, params: lsp.DefinitionParams) -> list[lsp.Location] | None:
    index = document.token_at(params.position)
    if index is None:
        return None
    spans = [span for layout, target in targets_at(document, index) for span in _declarations(layout, target)]
    for layout in document.layouts():
        included = [inclusion.included.get(index) for inclusion in layout.inclusions[document.source]]
        spans += [tree.source.span(0, 0) for tree in included if tree]
    return _locations(document, spans)


def references(document: Document, params: lsp.ReferenceParams) -> list[lsp.Location] | None:
    index = document.token_at(params.position)
    if index is None:
        return None
    spans: list[Span] = []
    for target in {_identity(target): target for _, target in targets_at(document, index)}.values():
        home = target.span.source
        roots = [*document.project.own_roots(document.buffer.path), *document.project.all_roots(home.path)]
        layouts = dict.fromkeys([*document.layouts(), *document.project.layouts(roots, home)])
        for layout in layouts:
            spans += _uses(layout, target, params.context.include_declaration)
    return _locations(document, spans)


def targets_at(document: Document, index: int) -> Iterator[tuple[Layout, Target]]:
    """What a token stands for, in each scope and program that its file is part of."""
    # A `?` name binds in the files that use its struct, which may have this one as a prelude.
    for layout in document.layouts(with_dependents=document.is_late(index)):
        for inclusion in layout.inclusions[document.source]:
            for target in Reader(inclusion, index, index + 1).targets.get(index, ()):
                yield layout, target


def _identity(target: Target) -> object:
    """Equal for one piece of text, whichever program has read it."""
    return target.name if isinstance(target, Scope) else (target.unit.tree.source.path, target.node.at)


def _declarations(layout: Layout, target: Target) -> list[Span]:
    if not isinstance(target, Scope):
        return [target.span]
    return [
        inclusion.tree.span(index, index)
        for inclusions in layout.inclusions.values()
        for inclusion in inclusions
        for index, declared in inclusion.declared.items()
        if declared is target
    ]


def _uses(layout: Layout, target: Target, with_declarations: bool) -> Iterator[Span]:
    identity, spellings = _identity(target), {target.short_name, f"?{target.short_name}"}
    for inclusions in layout.inclusions.values():
        tree = inclusions[0].tree
        indexes = [index for index, word in enumerate(tree.tokens.words) if word in spellings]
        for inclusion in inclusions if indexes else ():
            found = Reader(inclusion, indexes[0], indexes[-1] + 1).targets
            for index in indexes:
                wanted = with_declarations or index not in inclusion.declared
                if wanted and identity in map(_identity, found.get(index, ())):
                    yield tree.span(index, index)


def _locations(document: Document, spans: Iterable[Span]) -> list[lsp.Location] | None:
    distinct = {(span.source.path, span.start): span for span in spans}
    return [document.snapshot.location(distinct[key]) for key in sorted(distinct)] or None
