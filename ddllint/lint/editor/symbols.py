"""Editor features for a language that only lists its symbols and their occurrences."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from ddllint.base.source import Source, Span
from ddllint.lint.editor.document import Document, Plugins, Project, indexes_by_root
from ddllint.lint.editor.records import Hover, HoverSection, Reference, Symbol
from ddllint.lint.editor.support import EditorSupport


class _SymbolTable(NamedTuple):
    symbols: list[Symbol]
    # Declarations are among them.
    occurrences: list[tuple[Span, Symbol]]


class SymbolSupport(EditorSupport):
    """Derives definition, references, highlights, hover, the outline and workspace symbols from two lists."""

    def symbols(self, program: Any) -> Iterable[Symbol]:
        """The top-level symbols of all the program's files. Nested symbols are their `children`."""
        raise NotImplementedError

    def occurrences(self, program: Any) -> Iterable[tuple[Span, Symbol]]:
        """Each use of a name, with the symbol that it refers to. Declarations need not be listed."""
        raise NotImplementedError

    def program(self, document: Document) -> Any:
        """The first program that contains a document, or None. It is for features like `completions`."""
        return next(document.load_indexes(lambda project, *key: project.index(*key, _program)), None)

    def definitions(self, document: Document, offset: int) -> Iterable[Span]:
        return [symbol.span for _, symbol in self._at(document, offset)]

    def references(self, document: Document, offset: int) -> Iterable[Reference]:
        tables = list(document.load_indexes(self._load))
        declarations = set(self.definitions(document, offset))
        for source in {span.source for span in declarations}:
            tables += indexes_by_root(document.snapshot, source, self._load).values()
        return _references(tables, declarations)

    def highlights(self, document: Document, offset: int) -> Iterable[Reference]:
        found = _references(document.load_indexes(self._load), set(self.definitions(document, offset)))
        return [reference for reference in found if reference.span.source is document.source]

    def hover(self, document: Document, offset: int) -> Hover | None:
        found = self._at(document, offset)
        texts = dict.fromkeys(symbol.detail or f"{symbol.kind} {symbol.name}" for _, symbol in found)
        return Hover([HoverSection("", text) for text in texts], found[0][0]) if found else None

    def outline(self, document: Document) -> Sequence[Symbol]:
        table = next(document.load_indexes(self._load), _SymbolTable([], []))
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
        declarations = [(symbol.span, symbol) for _, symbol in with_containers(symbols)]
        return _SymbolTable(symbols, [*declarations, *self.occurrences(program)])


def _program(program: Any, _: Plugins) -> Any:
    return program


def _references(tables: Iterable[_SymbolTable], declarations: set[Span]) -> list[Reference]:
    return [
        Reference(span, span == symbol.span)
        for table in tables
        for span, symbol in table.occurrences
        if symbol.span in declarations
    ]


def with_containers(symbols: Sequence[Symbol]) -> Iterator[tuple[tuple[str, ...], Symbol]]:
    """Every symbol of a tree, breadth first, with the names of the symbols around it."""
    levels: list[tuple[tuple[str, ...], Sequence[Symbol]]] = [((), symbols)]
    for containers, members in levels:
        for symbol in members:
            yield containers, symbol
            if symbol.children:
                levels.append(((*containers, symbol.name), symbol.children))
