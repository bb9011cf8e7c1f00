"""Finds the definition or list item that a suppression comment covers, from the tokens alone."""

from bisect import bisect_right
from functools import lru_cache

from ddllint.base.source import Source, Span
from ddllint.ddl.syntax.tokens import END, Tokens


def item_after(source: Source, offset: int) -> Span | None:
    tokens = _tokens(source)
    words, first = tokens.words, bisect_right(tokens.ends(), offset)
    if words[first] == ",":
        first += 1
    last = first + 1 if words[first] == "include" else _last_of_item(words, first)
    return source.span(tokens.start(first), tokens.end(last)) if last >= first else None


@lru_cache(maxsize=1)
def _tokens(source: Source) -> Tokens:
    return Tokens(source.text)


def _last_of_item(words: list[str], first: int) -> int:
    depth, index = 0, first
    while words[index] != END:
        token = words[index]
        if depth == 0 and token in (",", ";"):
            return index
        if depth == 0 and token == "}":
            return index - 1
        if token == "{":
            depth += 1
        elif token == "}":
            depth -= 1
            if depth == 0 and words[first] == "scope":
                return index
        index += 1
    return index - 1
