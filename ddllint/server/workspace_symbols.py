"""Finds definitions by name in all the files of the workspace, open or not."""

import re
from collections.abc import Iterator
from contextlib import suppress
from heapq import nsmallest
from typing import NamedTuple

from lsprotocol import types as lsp

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.ddl.syntax.nodes import Block, Typed
from ddllint.ddl.syntax.parser import parse
from ddllint.server.outline import symbol_kind
from ddllint.server.snapshot import Snapshot
from ddllint.workspace.paths import may_quote

# Editors ask again as the query grows.
_MOST = 256


class _Symbol(NamedTuple):
    name: str
    container: str
    kind: lsp.SymbolKind
    start: int


def workspace_symbols(snapshot: Snapshot, query: str) -> list[lsp.SymbolInformation]:
    """Names that have the query's letters in order, the closest first. `A#x` and `S.a` say where."""
    *outer, name = re.split(r"[#.]", "".join(query.lower().split()))
    has_name, has_outer = _matcher(name), _matcher("".join(outer))
    found = [
        (source, symbol)
        for source in dict.fromkeys(_sources(snapshot))
        for symbol in snapshot.files.derived(source, _symbols)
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


def _sources(snapshot: Snapshot) -> Iterator[Source]:
    for project in snapshot.projects():
        workspace = project.session.workspace
        for path in filter(project.is_ddl, workspace.sources):
            with suppress(UsageError):  # A broken config is shown when a file under it is opened.
                source = None if workspace.is_excluded(path) else snapshot.files.read(path)
                if isinstance(source, Source) and may_quote(source.path, workspace.trusted):
                    yield source


def _matcher(letters: str) -> re.Pattern[str]:
    return re.compile("".join(f"[^{letter}]*+{letter}" for letter in map(re.escape, letters)), re.IGNORECASE)


def _rank(name: str, query: str) -> tuple[bool, bool, int]:
    return not name.startswith(query), query not in name, len(name)


def _symbols(source: Source) -> list[_Symbol]:
    """These are kept while the file stays the same. Its tree would take far more memory."""
    tree, symbols = parse(source), []
    blocks = [("", tree.members)]
    for container, members in blocks:
        for member in members:
            if isinstance(member, Typed | Block):
                symbols.append(
                    _Symbol(member.name, container, symbol_kind(member), tree.tokens.start(member.at))
                )
            if isinstance(member, Block):
                blocks.append((f"{container}#{member.name}".removeprefix("#"), member.members))
    return symbols
