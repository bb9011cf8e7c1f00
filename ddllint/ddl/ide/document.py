"""A DDL document, with its syntax tree and the programs that contain it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property

from ddllint.base.source import Source, Span
from ddllint.ddl.ide.program_index import ProgramIndex
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.scope_index import Inclusion
from ddllint.ddl.semantics.token_resolver import is_name
from ddllint.ddl.syntax.parser import parse
from ddllint.lint.editor.document import Document, Plugins, Project, Snapshot


def load_index(project: Project, root: str, source: Source) -> ProgramIndex | None:
    index = project.index(root, source, _build_index)
    return index if index and source in index.inclusions else None


def _build_index(program: object, plugins: Plugins) -> ProgramIndex | None:
    return ProgramIndex(program, plugins) if isinstance(program, Program) else None


class DdlDocument(Document):
    def __init__(self, snapshot: Snapshot, path: str, source: Source) -> None:
        super().__init__(snapshot, path, source)
        self.tree = snapshot.files.derived(source, parse)
        self.tokens = self.tree.tokens
        self.words = self.tokens.words

    def indexes(self, with_dependents: bool = False) -> Iterator[ProgramIndex]:
        return self.load_indexes(load_index, with_dependents)

    @cached_property
    def inclusion(self) -> Inclusion | None:
        """The file's first inclusion, for features that can show only one meaning."""
        return next((index.inclusions[self.source][0] for index in self.indexes()), None)

    def token_at(self, offset: int) -> int | None:
        """The token under the cursor. A cursor just after a word is still on that word."""
        index = bisect_left(self.tokens.ends(), offset)
        if self.tokens.end(index) == offset and not _is_wordlike(self.words[index]):
            index += 1
        return index if self.words[index] and self.tokens.start(index) <= offset else None

    def tokens_in(self, span: Span | None) -> tuple[int, int]:
        """The first token that touches a span, and the one after the last."""
        count, ends = self.words.index(""), self.tokens.ends()
        if span is None:
            return 0, count
        return bisect_left(ends, span.start), min(count, bisect_left(ends, span.end) + 1)

    def span_of(self, index: int) -> Span:
        return self.source.span(self.tokens.start(index), self.tokens.end(index))


def _is_wordlike(word: str) -> bool:
    return is_name(word) or word[-1:].isalnum()
