"""Finds definitions by name in all the files of the workspace, open or not."""

import re
from collections.abc import Iterator
from contextlib import suppress
from heapq import nsmallest

from ddllint.base.errors import UsageError
from ddllint.lint.editor.document import Document
from ddllint.lint.editor.records import Symbol
from ddllint.lint.editor.symbols import with_containers
from ddllint.server.snapshot import Snapshot
from ddllint.workspace.paths import may_quote

# Editors ask again as the query grows.
_MAX_RESULTS = 256


def search(snapshot: Snapshot, query: str) -> list[tuple[str, Symbol]]:
    """The symbols that have the query's letters in order, the best first, each with its container's name.

    A query like `S.a` also has to match the container.
    """
    ranked = []
    for document in {document.source: document for document in _documents(snapshot)}.values():
        support = snapshot.editor_support(document.path)
        *outer, name = "".join(query.lower().split()).replace(support.scope_separator, ".").split(".")
        has_name, has_outer = _matcher(name), _matcher("".join(outer))
        for containers, symbol in with_containers(support.workspace_symbols(document)):
            container = support.scope_separator.join(containers)
            if has_name.match(symbol.name) and has_outer.match(container):
                ranked.append((_rank(symbol.name.lower(), name), (container, symbol)))
    return [match for _, match in nsmallest(_MAX_RESULTS, ranked, key=lambda pair: pair[0])]


def _documents(snapshot: Snapshot) -> Iterator[Document]:
    for project in snapshot.projects():
        workspace = project.workspace
        for path in workspace.sources:
            with suppress(UsageError):  # A broken config is shown when a file under it is opened.
                document = None if workspace.is_excluded(path) else snapshot.document(path)
                if document and may_quote(document.source.path, workspace.trusted):
                    yield document


def _matcher(letters: str) -> re.Pattern[str]:
    return re.compile("".join(f"[^{letter}]*+{letter}" for letter in map(re.escape, letters)), re.IGNORECASE)


def _rank(name: str, query: str) -> tuple[bool, bool, int]:
    return not name.startswith(query), query not in name, len(name)
