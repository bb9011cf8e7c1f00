"""Registers DDL as a language. Its programs need a context, so `checking` builds them."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache

from ddllint.lint.hookspecs import hookimpl
from ddllint.lint.language import Language
from ddllint.source import Source, Span
from ddllint.syntax.tokens import COMMENT, END, FILE_NAME, STRING, Tokens


class Ddl(Language):
    name = "ddl"
    suffixes = (".ddl",)

    def comments(self, source: Source) -> Iterator[Span]:
        for match in re.finditer(rf"({COMMENT})|{STRING}|{FILE_NAME}|/\*.*", source.text, re.DOTALL):
            if match[1]:
                yield source.span(*match.span())

    def item_after(self, source: Source, offset: int) -> Span | None:
        tokens = _tokens(source)
        words, first = tokens.words, bisect_right(tokens.ends(), offset)
        first += words[first] == ","
        last = first + 1 if words[first] == "include" else _last_of_item(words, first)
        return source.span(tokens.start(first), tokens.end(last)) if last >= first else None


@lru_cache(maxsize=1)
def _tokens(source: Source) -> Tokens:
    return Tokens(source.text)


def _last_of_item(words: list[str], first: int) -> int:
    depth, index = 0, first
    while words[index] != END:
        token = words[index]
        if depth == 0 and token in (",", ";", "}"):
            return index - (token == "}")
        depth += (token == "{") - (token == "}")
        if depth == 0 and token == "}" and words[first] == "scope":
            return index
        index += 1
    return index - 1


@hookimpl
def ddllint_languages() -> Iterable[Language]:
    return [Ddl()]
