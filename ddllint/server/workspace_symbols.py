"""Finds definitions by name in all the files of the workspace, open or not."""

import re
from collections.abc import Iterator
from heapq import nsmallest
from typing import NamedTuple

from lsprotocol import types as lsp

from ddllint.server.outline import symbol_kind
from ddllint.server.snapshot import Snapshot
from ddllint.source import Source
from ddllint.syntax.nodes import Block, Typed
from ddllint.syntax.parser import parse
from ddllint.syntax.tree import Tree

# Editors ask again as the query grows.
_MOST = 256


class _Symbol(NamedTuple):
    name: str
    container: str
    kind: lsp.SymbolKind
    start: int


class SymbolIndex:
    """Keeps each file's symbols while its bytes stay the same. Trees would take far more memory."""

    def __init__(self) -> None:
        self._by_content: dict[bytes, list[_Symbol]] = {}

    def search(self, snapshot: Snapshot, query: str) -> list[lsp.SymbolInformation]:
        """Names that have the query's letters in order, the closest first. `A#x` and `S.a` say where."""
        *outer, name = re.split(r"[#.]", "".join(query.lower().split()))
        has_name, has_outer = _matcher(name), _matcher("".join(outer))
        found = [
            (source, symbol)
            for source, symbols in self._read(snapshot)
            for symbol in symbols
            if has_name.match(symbol.name) and has_outer.match(symbol.container)
        ]
        best = nsmallest(_MOST, found, key=lambda pair: _rank(pair[1].name.lower(), name))
        return [
            lsp.SymbolInformation(
                snapshot.location(source.span(symbol.start, symbol.start + len(symbol.name))),
                symbol.name,
                snapshot.state.client.kind("workspace.symbol.symbol_kind", symbol.kind),
                container_name=symbol.container or None,
            )
            for source, symbol in best
        ]

    def _read(self, snapshot: Snapshot) -> Iterator[tuple[Source, list[_Symbol]]]:
        earlier, self._by_content = self._by_content, {}
        for source in snapshot.ddl_sources():
            symbols = self._by_content.get(source.data, earlier.get(source.data))
            if symbols is None:
                symbols = list(_symbols(snapshot.files.trees.get(source.path) or parse(source)))
            self._by_content[source.data] = symbols
            yield source, symbols


def _matcher(letters: str) -> re.Pattern[str]:
    return re.compile("".join(f"[^{letter}]*+{letter}" for letter in map(re.escape, letters)), re.IGNORECASE)


def _rank(name: str, query: str) -> tuple[bool, bool, int]:
    return not name.startswith(query), query not in name, len(name)


def _symbols(tree: Tree) -> Iterator[_Symbol]:
    blocks = [("", tree.members)]
    for container, members in blocks:
        for member in members:
            if isinstance(member, Typed | Block):
                yield _Symbol(member.name, container, symbol_kind(member), tree.tokens.start(member.at))
            if isinstance(member, Block):
                blocks.append((f"{container}#{member.name}".removeprefix("#"), member.members))
