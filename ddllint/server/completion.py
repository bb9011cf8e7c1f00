"""Completion of names, of members after `#`, and of fields after `.` and `->`."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import replace

from lsprotocol import types as lsp

from ddllint.ddl.ide.scope_index import Inclusion, Target, kind_of, named_by
from ddllint.ddl.ide.token_resolver import Reader, is_name, name_start
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import Scope, Struct
from ddllint.ddl.syntax.literals import is_closed_string
from ddllint.ddl.syntax.tokens import BASE_TYPES, COMMENT, INTEGER_TYPES, KEYWORDS
from ddllint.server.buffers import MARK
from ddllint.server.document import Document

_KINDS = {
    "scope": lsp.CompletionItemKind.Module,
    "struct": lsp.CompletionItemKind.Struct,
    "alias": lsp.CompletionItemKind.TypeParameter,
    "constant": lsp.CompletionItemKind.Constant,
    "field": lsp.CompletionItemKind.Field,
}
_KNOWN_KINDS = "text_document.completion.completion_item_kind"
_COMMENT = re.compile(COMMENT, re.DOTALL)
_AWAITS_NAME = frozenset([*".#=+-*/%&([,", "->"])
_STAND_IN = "_ "


def complete(document: Document, params: lsp.CompletionParams) -> list[lsp.CompletionItem]:
    offset = document.positions.offset(params.position)
    index = _word_at(document, offset)
    if index is None:
        return []
    before = document.words[index - 1] if index else ""
    by_trigger = params.context is not None and params.context.trigger_character is not None
    if by_trigger and before not in (".", "->", "#"):
        return []
    if before in _AWAITS_NAME and is_name(document.words[index]) and document.tokens.start(index) > offset:
        document = _with_stand_in(document, offset)
    return _items(document, document.inclusion, index) if document.inclusion else []


def _word_at(document: Document, offset: int) -> int | None:
    """The token being typed, or the one before which a new one would go. None where no name fits."""
    tokens = document.tokens
    index = bisect_left(tokens.ends(), offset)
    word, start = document.words[index], tokens.start(index)
    if start >= offset or not word:
        comments = _COMMENT.finditer(tokens.text, tokens.end(index - 1) if index else 0, start)
        inside = any(m.start() < offset < m.end() + m[0].startswith("//") for m in comments)
        return None if inside else index
    if is_name(word) or word in KEYWORDS or word == "?":
        return index
    is_open = word.startswith("/*") or (word[0] in "\"'" and not is_closed_string(word))
    return None if offset < tokens.end(index) or is_open or word[0].isdigit() else index + 1


def _with_stand_in(document: Document, offset: int) -> Document:
    """Put a name at the cursor. Without one, the parser takes the start of the next definition for it."""
    buffer = document.buffer
    at = offset + buffer.text.startswith(MARK)
    twin = replace(buffer, text=buffer.text[:at] + _STAND_IN + buffer.text[at:])
    return Document.open(document.snapshot.having(twin), twin) or document


def _items(document: Document, inclusion: Inclusion, index: int) -> list[lsp.CompletionItem]:
    before = document.words[index - 1] if index else ""
    if before in (".", "->"):
        reader = Reader(inclusion, index - 1, index - 1)
        level = reader.levels[-1]
        fields = reader.fields_after(before).fields()
        given = level.given if level.operand is None else ()
        return _listed(document, (field for field in fields if field.short_name not in given))
    if before in ("scope", "struct", "type", "include") or before.startswith(".."):
        return []
    first = name_start(document.words, index - 1) if before == "#" else index
    reader = Reader(inclusion, first, first)
    if not reader.wants_value and before != "#" and (before in BASE_TYPES or is_name(before)):
        return []  # A new name is due.
    written = "".join(document.words[first:index])
    is_late = "?" in written or document.words[index].startswith("?")
    starts = _every_scope(reader.scope) if is_late else [reader.scope]
    homes = dict.fromkeys(
        home for start in starts for home in names.homes(start, written.replace("?", "") + "_")
    )
    items = _listed(document, (target for home in homes for target in _members(home, reader.wants_value)))
    if written or is_late:
        return items
    keywords = {"null", *INTEGER_TYPES} if reader.wants_value else KEYWORDS - {"null"}
    return items + [
        lsp.CompletionItem(word, kind=lsp.CompletionItemKind.Keyword) for word in sorted(keywords)
    ]


def _every_scope(scope: Scope) -> list[Scope]:
    """A `?` name may bind in any of them."""
    while scope.parent is not None:
        scope = scope.parent
    scopes = [scope]
    for outer in scopes:
        scopes += outer.scopes.values()
    return scopes


def _members(scope: Scope, for_value: bool) -> Iterator[Target]:
    """In a value, an alias can be a cast, and a struct only leads to what its scope holds."""
    if for_value:
        yield from scope.constants.values()
    yield from (type for type in scope.types.values() if not (for_value and isinstance(type, Struct)))
    for inner in scope.scopes.values():
        target = named_by(inner)
        if target is inner or inner.constants or inner.scopes:
            yield target


def _listed(document: Document, targets: Iterable[Target]) -> list[lsp.CompletionItem]:
    """Of several with one name, the first hides the others."""
    items: dict[str, lsp.CompletionItem] = {}
    for target in targets:
        name, kind = target.short_name, kind_of(target)
        if name not in items:
            detail = kind if isinstance(target, Scope | Struct) else str(target.type)
            icon = document.client.kind(_KNOWN_KINDS, _KINDS[kind])
            items[name] = lsp.CompletionItem(name, kind=icon, detail=detail)
    return list(items.values())
