"""An open DDL document, as the features see it."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property

from lsprotocol import types as lsp

from ddllint.base.source import Source
from ddllint.ddl.ide.scope_index import Inclusion, ScopeIndex
from ddllint.ddl.ide.token_resolver import is_name
from ddllint.ddl.syntax.parser import parse
from ddllint.server.buffers import Buffer
from ddllint.server.positions import Positions
from ddllint.server.snapshot import Snapshot


class Document:
    def __init__(self, snapshot: Snapshot, buffer: Buffer, source: Source) -> None:
        self.snapshot, self.buffer, self.source = snapshot, buffer, source
        self.project = snapshot.project(buffer.path)
        self.client = snapshot.state.client
        self.positions = snapshot.positions(source)
        self.tree = snapshot.files.derived(source, parse)
        self.tokens = self.tree.tokens
        self.words = self.tokens.words

    @classmethod
    def open(cls, snapshot: Snapshot, buffer: Buffer) -> Document | None:
        """None for a file of another language, or one that is too large."""
        source = snapshot.files.read(buffer.path)
        is_ddl = snapshot.project(buffer.path).is_ddl(buffer.path)
        return cls(snapshot, buffer, source) if is_ddl and isinstance(source, Source) else None

    def layouts(self, with_dependents: bool = False) -> Iterator[ScopeIndex]:
        """The programs that the file is part of. Dependents have it as a prelude or a virtual include."""
        path, project = self.buffer.path, self.project
        roots = dict.fromkeys(
            [*project.own_roots(path), *(project.all_roots(path) if with_dependents else ())]
        )
        found = False
        for layout in project.layouts(roots, self.source):
            found = True
            yield layout
        if not found:  # An error in a root may have cut off the include that leads here.
            yield from project.layouts([path], self.source)

    @cached_property
    def inclusion(self) -> Inclusion | None:
        """The first place where the file stands, for features that can show only one meaning."""
        return next((layout.inclusions[self.source][0] for layout in self.layouts()), None)

    def token_at(self, position: lsp.Position) -> int | None:
        """The token under the cursor. A cursor just after a word is still on that word."""
        offset = self.positions.offset(position)
        index = bisect_left(self.tokens.ends(), offset)
        if self.tokens.end(index) == offset and not _is_wordlike(self.words[index]):
            index += 1
        return index if self.words[index] and self.tokens.start(index) <= offset else None

    def tokens_in(self, range: lsp.Range | None) -> tuple[int, int]:
        """The first token that touches a range, and the one after the last."""
        count = self.words.index("")
        if range is None:
            return 0, count
        ends, offset = self.tokens.ends(), self.positions.offset
        return bisect_left(ends, offset(range.start)), min(count, bisect_left(ends, offset(range.end)) + 1)

    def range_of(self, first: int, last: int) -> lsp.Range:
        return self.positions.range(self.tokens.start(first), self.tokens.end(last))

    def width(self, text: str) -> int:
        """The length of a line of text, in the editor's units."""
        return Positions(text, self.snapshot.state.encoding).locate(len(text))[1]


def _is_wordlike(word: str) -> bool:
    return is_name(word) or word[-1:].isalnum()
