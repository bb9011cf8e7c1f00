"""Finds comments, and the definition that each is attached to."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence

from ddllint.base.source import Source, Span
from ddllint.ddl.semantics.definitions import Definition, Scope, Unit
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.syntax.tokens import COMMENT, FILE_NAME, STRING


def comments(source: Source) -> Iterator[Span]:
    """As for the lexer, a string that is not closed takes the rest of its line."""
    pattern = rf"""({COMMENT})|{STRING}|{FILE_NAME}|["'][^\r\n]*|/\*.*"""
    for match in re.finditer(pattern, source.text, re.DOTALL):
        if match[1]:
            yield source.span(*match.span())


class CommentSubjects:
    """The definitions made by one inclusion of a file, indexed to find the one that a comment is about."""

    def __init__(self, unit: Unit, definitions: Sequence[Definition], top: Scope) -> None:
        self.unit = unit
        self.tokens = unit.tree.tokens
        self.definitions = definitions
        self.outermost = min((item.scope for item in definitions), key=lambda scope: scope.depth, default=top)
        members = [item for item in definitions if item.kind != "struct"]
        self.by_last = {item.node.last: item for item in members}
        # In `struct S {…} s;` both start at one token, and the member counts.
        self.by_first = {item.node.first: item for item in [*definitions, *members]}

    def subject(self, comment: Span) -> Definition | None:
        """The definition that a comment is about.

        That is the one before it on its line, as in `int x = 1; // note`. Otherwise it is the one that starts
        right after the comment, or else the innermost one around it.
        """
        tokens, source = self.tokens, comment.source
        following = bisect_right(tokens.ends(), comment.start)
        line_start, before = source.line_span(comment.line).start, following - 1
        while before >= 0 and tokens.end(before) > line_start:
            if before in self.by_last:
                return self.by_last[before]
            if before in self.by_first and self.by_first[before].kind != "struct":
                return self.by_first[before]
            before -= 1
        leads = before == following - 1 or tokens.start(following) <= source.line_span(comment.end_line).end
        if leads and following in self.by_first:
            return self.by_first[following]
        around = [item for item in self.definitions if item.node.first < following <= item.node.last]
        return min(around, key=lambda item: item.node.last - item.node.first, default=None)


def inclusions_of(model: Model, source: Source) -> Iterator[CommentSubjects]:
    made: dict[Unit, list[Definition]] = {}
    for definition in (*model.structs, *model.members):
        if definition.unit.tree.source is source:
            made.setdefault(definition.unit, []).append(definition)
    made = made or {unit: [] for tree, unit in model.units.items() if tree.source is source}
    return (CommentSubjects(unit, definitions, model.top) for unit, definitions in made.items())
