"""Finds where parsing can go on after an error, so that one mistake gives one message."""

import re
from typing import Final

from ddllint.syntax import literals
from ddllint.syntax.tokens import BASE_TYPES, END, Tokens, is_word

_TYPE_TOKENS: Final = 32
_SQL: Final = re.compile(
    r"^[ \t]*(?:(?:create|alter|drop)\s+(?:[\w=]+\s+){0,4}?"
    r"(?:table|view|index|schema|database|sequence|trigger|function|procedure|type|extension|user|role)\b"
    r"|(?:delete\s+from|truncate\s+table|update\s+\S+\s+set|pragma)\b"
    r"|insert\s+into\b|select\b[^;]{1,400}?\bfrom\b|grant\b[^;]{1,400}?\bto\b|comment\s+on\b)",
    re.IGNORECASE | re.MULTILINE,
)


def find_sql(text: str) -> tuple[int, int] | None:
    """The start of the first SQL statement."""
    match = _SQL.search(text.replace("\r", "\n"))
    return (match.end() - len(match[0].lstrip()), match.end()) if match else None


def starts_definition(tokens: Tokens, index: int) -> bool:
    words = tokens.words
    token, following = words[index], words[index + 1]
    if token == "include":
        return following.startswith("<")
    if token in ("scope", "struct", "type"):
        return is_word(following)
    if token == "const":
        return following.isidentifier()
    if token not in BASE_TYPES and not is_word(token):
        return False
    name = _after_type(words, index + 1)
    if not is_word(words[name]):
        return False
    # `a * b;` may end an expression, but `T * p = …` and `T x;` cannot.
    if words[name + 1] == ";":
        return token in BASE_TYPES or (words[name - 1] != "*" and tokens.starts_line(index))
    return words[name + 1] == "="


def may_name_type(tokens: Tokens, mark: int) -> bool:
    """Whether the `#` at `mark` can start a definition. Whatever is valid passes."""
    words = tokens.words
    if not is_word(words[mark + 1]):
        return False
    following = words[mark + 2]
    return following in ("#", "*", "[") or (is_word(following) and words[mark + 3] in ("=", ";"))


def _after_type(words: list[str], index: int) -> int:
    stop, depth = index + _TYPE_TOKENS, 0
    while index < stop and words[index] != END:
        token = words[index]
        if token == "[":
            depth += 1
        elif depth:
            depth -= token == "]"
        elif token == "#":
            index += 1
        elif token != "*":
            break
        index += 1
    return index


def end_of_item(tokens: Tokens, start: int, error: int) -> int | None:
    """The `,` or `}` after the list item that begins at `start`, or None if it has none."""
    words, depth, index = tokens.words, 0, start
    while words[index] not in (END, ";"):
        token = words[index]
        if index >= error:
            if depth <= 0 and token in (",", "}"):
                return index
            if _swallows_line(token) or starts_definition(tokens, index):
                return None
        depth += (token == "{") - (token == "}")
        index += 1
    return None


def _swallows_line(token: str) -> bool:
    return token.startswith(('"', "'")) and not literals.is_closed_string(token)


def end_of_definition(tokens: Tokens, start: int, error: int, nested: bool) -> int:
    """Where the next definition, or the `}` of the enclosing block, stands."""
    words, depth, in_value, index = tokens.words, 0, False, start
    while words[index] != END:
        token = words[index]
        # Braces before any `=` are the body of a mistyped struct or scope, skipped whole.
        if index >= error and (in_value or depth <= 0 or words[start] == "{"):
            if token == ";":
                return index + 1
            if index > start and starts_definition(tokens, index):
                return index
            if token == "}" and depth <= 0 and nested and not _is_inner(words, index, in_value):
                return max(index, start + 1)
        if token == "=" and (depth <= 0 or words[start] == "{") and not in_value:
            in_value, depth = True, 0
        depth += (token == "{") - (token == "}")
        index += 1
    return index


def _is_inner(words: list[str], index: int, in_value: bool) -> bool:
    """Whether a surplus `}` belongs to a type or a value, as one that is followed by more of it does."""
    if not in_value:
        return words[index + 1] == "*"
    stop = index + _TYPE_TOKENS
    while words[index] == "}" and index < stop:
        index += 1
    return words[index] in (",", ";")


def maybe_defined(words: list[str], start: int, stop: int, has_name: bool) -> set[str]:
    """The words in skipped text that may be the names of definitions."""
    found, in_head = set(), not has_name
    for index in range(start, stop):
        token = words[index]
        in_head = in_head and token != "="
        if is_word(token) and (in_head or (words[index + 1] == "=" and words[index - 1] != ".")):
            found.add(token)
    return found
