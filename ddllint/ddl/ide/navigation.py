"""Go to a definition or its type, find and highlight references, and follow includes."""

import os
from collections.abc import Iterator

from ddllint.base.source import Source, Span, written_path
from ddllint.ddl.contexts.outline import outline
from ddllint.ddl.ide.document import DdlDocument, load_index
from ddllint.ddl.ide.occurrences import occurrences
from ddllint.ddl.ide.program_index import ProgramIndex
from ddllint.ddl.semantics.definitions import Definition, Member, Scope, StructType
from ddllint.ddl.semantics.scope_index import Target
from ddllint.ddl.semantics.token_resolver import TokenResolver, is_late
from ddllint.ddl.semantics.values import innermost
from ddllint.lint.editor.document import indexes_by_root
from ddllint.lint.editor.records import Link, Reference


def definitions(document: DdlDocument, offset: int) -> list[Span]:
    spans: list[Span] = []
    for program, target in targets_at(document, offset):
        spans += program.declarations(target) if isinstance(target, Scope) else [target.span]
    index = document.token_at(offset)
    spans += [source.span(0, 0) for at, source in _included(document) if at == index]
    return spans


def type_definitions(document: DdlDocument, offset: int) -> list[Span]:
    """The types that a name's definition is written with. Elsewhere in a value, the expected type."""
    index = document.token_at(offset)
    targets = [target for _, target in targets_at(document, offset)]
    types = [type for target in targets for type in _types_of(target)]
    if not targets and index is not None and document.inclusion:
        # Stopping before a `{` gives the type of the list, and not that of its first item.
        end = index if document.words[index] == "{" else index + 1
        resolver = TokenResolver(document.inclusion, index, end)
        expected = resolver.levels[-1].expected
        if expected is not None and isinstance(element := innermost(expected), StructType):
            types = [element.struct]
    return [type.span for type in types]


def _types_of(target: Target) -> list[Definition]:
    if isinstance(target, Scope):
        return []
    named = [used for used, _, _ in target.type_uses] if isinstance(target, Member) else []
    if not named and target.kind in ("struct", "alias"):
        return [target]
    return named


def references(document: DdlDocument, offset: int) -> Iterator[Reference]:
    for target in {_identity(target): target for _, target in targets_at(document, offset)}.values():
        others = indexes_by_root(document.snapshot, target.span.source, load_index).values()
        for program in dict.fromkeys([*document.indexes(), *others]):
            yield from _references(program, [target])


def highlights(document: DdlDocument, offset: int) -> Iterator[Reference]:
    by_program: dict[ProgramIndex, list[Target]] = {}
    for program, target in targets_at(document, offset):
        by_program.setdefault(program, []).append(target)
    for program, targets in by_program.items():
        yield from _references(program, targets, document.source)


def links(document: DdlDocument) -> list[Link]:
    """An include that resolves to different files in different roots is linked to the first."""
    found: dict[int, Link] = {}
    for index, source in _included(document):
        name = document.source.span(document.tokens.start(index) + 1, document.tokens.end(index) - 1)
        found.setdefault(index, Link(name, source.path))
    return sorted([*found.values(), *_prelude_links(document)], key=lambda link: link.span.start)


def _prelude_links(document: DdlDocument) -> Iterator[Link]:
    files, source = document.snapshot.files, document.source
    for name, start, end in files.derived(source, outline).preludes:
        prelude = files.read(written_path(os.path.dirname(document.path), name))
        at = source.text.rfind(name, start, end)
        if isinstance(prelude, Source):
            yield Link(source.span(at, at + len(name)), prelude.path)


def _included(document: DdlDocument) -> Iterator[tuple[int, Source]]:
    """The token of each include's name, with the file that it leads to."""
    for program in document.indexes():
        for inclusion in program.inclusions[document.source]:
            yield from ((index, tree.source) for index, tree in inclusion.included.items())


def targets_at(document: DdlDocument, offset: int) -> Iterator[tuple[ProgramIndex, Target]]:
    """What the name at the cursor refers to, in each scope and program that its file is part of."""
    index = document.token_at(offset)
    if index is None:
        yield from _mentioned_at(document, offset)
        return
    # A `?` name binds in the files that use its struct, which may have this one as a prelude.
    for program in document.indexes(with_dependents=is_late(document.words, index)):
        for inclusion in program.inclusions[document.source]:
            for target in TokenResolver(inclusion, index, index + 1).targets.get(index, ()):
                yield program, target


def _mentioned_at(document: DdlDocument, offset: int) -> Iterator[tuple[ProgramIndex, Target]]:
    """What a name in a contract refers to. Loading the file's users is slow, so it needs a directive."""
    source = document.source
    is_directive = "ddllint" in source.line_span(source.position(offset)[0]).text
    for program in document.indexes(with_dependents=is_directive):
        for span, target in program.mentions:
            if span.source is source and span.start <= offset <= span.end:
                yield program, target


def _identity(target: Target) -> object:
    """A key that is equal for the same definition in different programs."""
    return target.name if isinstance(target, Scope) else (target.unit.tree.source.path, target.node.at)


def _references(
    program: ProgramIndex, targets: list[Target], only: Source | None = None
) -> Iterator[Reference]:
    identities = set(map(_identity, targets))
    for use in occurrences(program, {target.short_name for target in targets}, only):
        if not identities.isdisjoint(map(_identity, use.targets)):
            yield Reference(_with_question_mark(use.span), use.declares)


def _with_question_mark(span: Span) -> Span:
    if span.source.text.endswith("?", 0, span.start):
        return span.source.span(span.start - 1, span.end)
    return span
