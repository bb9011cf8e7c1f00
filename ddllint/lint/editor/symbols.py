"""Editor features for a language that only lists its symbols and their occurrences."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ddllint.base.source import Source, Span
from ddllint.lint.editor.document import Document, Plugins, Project, indexes_by_root
from ddllint.lint.editor.records import Completion, Hover, HoverSection, Reference, Symbol
from ddllint.lint.editor.support import EditorSupport


class _SymbolTable(NamedTuple):
    program: Any
    symbols: list[Symbol]
    # Declarations are among them.
    occurrences: list[tuple[Span, Symbol]]


class SymbolSupport(EditorSupport):
    """Derives definition, references, highlights, hover, the outline and workspace symbols from two lists.

    A language implements `symbols` and `occurrences`, and for completion `candidates`. Each is given a
    program as `Language.analyze` made it, which may have errors. Two symbols are the same if their span
    and their kind are.
    """

    def symbols(self, program: Any) -> Iterable[Symbol]:
        """The top-level symbols of all the program's files. Nested symbols are their `children`."""
        raise NotImplementedError

    def occurrences(self, program: Any) -> Iterable[tuple[Span, Symbol]]:
        """Each use of a name, with the symbol that it refers to. It may be one that `symbols` leaves out."""
        raise NotImplementedError

    def candidates(self, program: Any, cursor: Span) -> Iterable[Symbol]:
        """The symbols whose names may be written at the cursor. The editor filters them by what is typed."""
        return ()

    def definitions(self, document: Document, offset: int) -> Iterable[Span]:
        return [symbol.span for _, symbol in self._at(document, offset)]

    def references(self, document: Document, offset: int) -> Iterable[Reference]:
        tables = list(document.load_indexes(self._load))
        symbols = [symbol for _, symbol in self._at(document, offset)]
        for source in {symbol.span.source for symbol in symbols}:
            tables += indexes_by_root(document.snapshot, source, self._load).values()
        return _references(tables, symbols)

    def highlights(self, document: Document, offset: int) -> Iterable[Reference]:
        symbols = [symbol for _, symbol in self._at(document, offset)]
        found = _references(document.load_indexes(self._load), symbols)
        return [reference for reference in found if reference.span.source is document.source]

    def hover(self, document: Document, offset: int) -> Hover | None:
        found = self._at(document, offset)
        sections = dict.fromkeys(section for _, symbol in found for section in _sections(symbol))
        return Hover(list(sections), found[0][0]) if found else None

    def completions(self, document: Document, offset: int) -> Iterable[Completion]:
        table = next(document.load_indexes(self._load), None)
        symbols = self.candidates(table.program, document.source.span(offset, offset)) if table else ()
        return dict.fromkeys(Completion(symbol.name, symbol.kind, symbol.detail) for symbol in symbols)

    def outline(self, document: Document) -> Sequence[Symbol]:
        table = next(document.load_indexes(self._load), _SymbolTable(None, [], []))
        return [symbol for symbol in table.symbols if symbol.span.source is document.source]

    def _at(self, document: Document, offset: int) -> list[tuple[Span, Symbol]]:
        return [
            (span, symbol)
            for table in document.load_indexes(self._load)
            for span, symbol in table.occurrences
            if span.source is document.source and span.start <= offset <= span.end
        ]

    def _load(self, project: Project, root: str, source: Source) -> _SymbolTable | None:
        return project.index(root, source, self._build)

    def _build(self, program: Any, _: Plugins) -> _SymbolTable:
        symbols = list(self.symbols(program))
        uses = list(self.occurrences(program))
        every = [*(symbol for _, symbol in with_containers(symbols)), *(symbol for _, symbol in uses)]
        # A symbol such as `self` borrows the span of another, which is not an occurrence of it.
        declared: dict[Span, Symbol] = {}
        for symbol in every:
            for span in (symbol.span, *symbol.other_declarations):
                declared.setdefault(span, symbol)
        return _SymbolTable(
            program, symbols, [*declared.items(), *(use for use in uses if use[0] not in declared)]
        )


def _sections(symbol: Symbol) -> Iterator[HoverSection]:
    detail = f": {symbol.detail}" if symbol.detail else ""
    yield HoverSection("", symbol.declaration or f"{symbol.kind} {symbol.name}{detail}")
    if symbol.documentation:
        yield HoverSection(symbol.documentation, "")


def _references(tables: Iterable[_SymbolTable], symbols: Sequence[Symbol]) -> list[Reference]:
    wanted = {(symbol.span, symbol.kind) for symbol in symbols}
    return [
        Reference(span, span == symbol.span or span in symbol.other_declarations)
        for table in tables
        for span, symbol in table.occurrences
        if (symbol.span, symbol.kind) in wanted
    ]


def with_containers(symbols: Sequence[Symbol]) -> Iterator[tuple[tuple[str, ...], Symbol]]:
    """Every symbol of a tree, breadth first, with the names of the symbols around it."""
    levels: list[tuple[tuple[str, ...], Sequence[Symbol]]] = [((), symbols)]
    for containers, members in levels:
        for symbol in members:
            yield containers, symbol
            if symbol.children:
                levels.append(((*containers, symbol.name), symbol.children))
