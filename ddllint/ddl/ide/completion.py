"""Completion of names, of members after `#`, and of fields after `.` and `->`."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator

from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.ide.wanted_type import Fit, WantedType
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import Scope, Struct
from ddllint.ddl.semantics.scope_index import Inclusion, Target, kind_of, named_by
from ddllint.ddl.semantics.token_resolver import TokenResolver, is_name, name_start
from ddllint.ddl.syntax.literals import is_closed_string
from ddllint.ddl.syntax.tokens import BASE_TYPES, COMMENT, INTEGER_TYPES, KEYWORDS
from ddllint.lint.editor.records import Completion, SymbolKind

_COMMENT = re.compile(COMMENT, re.DOTALL)
_PRECEDES_NAME = frozenset([*".#=+-*/%&([,", "->"])
_PLACEHOLDER = "_ "


def is_trigger(document: DdlDocument, offset: int) -> bool:
    index = _word_at(document, offset)
    return index is not None and index > 0 and document.words[index - 1] in (".", "->", "#")


def completions(document: DdlDocument, offset: int) -> list[Completion]:
    index = _word_at(document, offset)
    if index is None:
        return []
    before = document.words[index - 1] if index else ""
    if before in _PRECEDES_NAME and is_name(document.words[index]) and document.tokens.start(index) > offset:
        document = _with_placeholder(document, offset)
    return _items(document, document.inclusion, index) if document.inclusion else []


def _word_at(document: DdlDocument, offset: int) -> int | None:
    """The token being typed, or the one before which a new one would go. None where no name fits."""
    tokens = document.tokens
    index = bisect_left(tokens.ends(), offset)
    word, start = document.words[index], tokens.start(index)
    if start >= offset or not word:
        comments = _COMMENT.finditer(tokens.text, tokens.end(index - 1) if index else 0, start)
        return None if any(_is_in_comment(offset, comment) for comment in comments) else index
    if is_name(word) or word in KEYWORDS or word == "?":
        return index
    is_open = word.startswith("/*") or (word[0] in "\"'" and not is_closed_string(word))
    return None if offset < tokens.end(index) or is_open or word[0].isdigit() else index + 1


def _is_in_comment(offset: int, comment: re.Match[str]) -> bool:
    """What is typed at the end of a line comment becomes part of it."""
    if comment[0].startswith("//") and offset == comment.end():
        return True
    return comment.start() < offset < comment.end()


def _with_placeholder(document: DdlDocument, offset: int) -> DdlDocument:
    """Put a name at the cursor. Without one, the parser takes the start of the next definition for it."""
    text = document.source.text
    edited = text[:offset] + _PLACEHOLDER + text[offset:]
    return document.in_snapshot(document.snapshot.with_text(document.path, edited))


def _items(document: DdlDocument, inclusion: Inclusion, index: int) -> list[Completion]:
    before = document.words[index - 1] if index else ""
    if before in (".", "->"):
        resolver = TokenResolver(inclusion, index - 1, index - 1)
        level = resolver.levels[-1]
        fields = resolver.fields_after(before)
        given = level.given if level.operand is None else ()
        return _completions_of(_unshadowed(field for field in fields if field.short_name not in given))
    if before in ("scope", "struct", "type", "include") or before.startswith(".."):
        return []
    first = name_start(document.words, index - 1) if before == "#" else index
    resolver = TokenResolver(inclusion, first, first)
    if not resolver.wants_value and before != "#" and (before in BASE_TYPES or is_name(before)):
        return []  # A new name is being declared.
    written = "".join(document.words[first:index])
    is_late = "?" in written or document.words[index].startswith("?")
    starts = _every_scope(resolver.scope) if is_late else [resolver.scope]
    searched = dict.fromkeys(
        scope for start in starts for scope in names.homes(start, written.replace("?", "") + "_")
    )
    visible = _unshadowed(target for scope in searched for target in _members(scope, resolver.wants_value))
    items = _best_first(visible, resolver) if resolver.wants_value else _completions_of(visible)
    if written or is_late:
        return items
    keywords = {"null", *INTEGER_TYPES} if resolver.wants_value else KEYWORDS - {"null"}
    return items + [Completion(word, SymbolKind.KEYWORD) for word in sorted(keywords)]


def _every_scope(scope: Scope) -> list[Scope]:
    """All the scopes of the program, since a `?` name may bind in any of them."""
    while scope.parent is not None:
        scope = scope.parent
    scopes = [scope]
    for outer in scopes:
        scopes += outer.scopes.values()
    return scopes


def _members(scope: Scope, for_value: bool) -> Iterator[Target]:
    """What a scope offers. In a value, an alias counts as a cast, and a struct only for names like `S#x`."""
    if for_value:
        yield from scope.constants.values()
    yield from (type for type in scope.types.values() if not (for_value and isinstance(type, Struct)))
    for inner in scope.scopes.values():
        target = named_by(inner)
        if target is inner or inner.constants or inner.scopes:
            yield target


def _unshadowed(targets: Iterable[Target]) -> dict[str, Target]:
    """The first target of a name shadows the others."""
    by_name: dict[str, Target] = {}
    for target in targets:
        by_name.setdefault(target.short_name, target)
    return by_name


def _best_first(visible: dict[str, Target], resolver: TokenResolver) -> list[Completion]:
    """The constants of the wanted type lead. Those one scope away are offered too, like `Level#Debug`."""
    fit = WantedType(resolver).fit
    targets = dict(visible)
    for name, target in visible.items():
        scope = target.inner if isinstance(target, Struct) else target
        if not isinstance(scope, Scope):
            continue
        for constant in scope.constants.values():
            if fit(constant) is Fit.SAME_NAMED_TYPE and visible.get(constant.short_name) is not constant:
                targets[f"{name}#{constant.short_name}"] = constant
    return _completions_of(dict(sorted(targets.items(), key=lambda item: fit(item[1]))))


def _completions_of(targets: dict[str, Target]) -> list[Completion]:
    items = []
    for name, target in targets.items():
        kind = kind_of(target)
        detail = kind if isinstance(target, Scope | Struct) else str(target.type)
        items.append(Completion(name, SymbolKind(kind), detail))
    return items
