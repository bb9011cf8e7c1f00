"""Parses an ExpL file. It always returns a tree, and one problem for each syntax error."""

import contextlib

from ddllint.plugin import Edit, Fix, Source

from ..facts import Problem
from .classes import ClassParser
from .cursor import StopParsing
from .exercises import exercise_problems
from .keywords import CLASS_WORDS
from .lexer import EOF, NAME, describe
from .lookahead import TYPE_START
from .nodes import Tree

# A limit, since each unnamed declaration is matched against every unresolved name.
_MAX_UNNAMED = 100
_EXPECTED = ("`type`, `decl` or a function", "`decl` or a function", "a function")


def parse(source: Source) -> tuple[Tree, list[Problem]]:
    parser = _Parser(source)
    if parser.bare_statement:
        parser.note_feature("bare block", parser.bare_statement)
    with contextlib.suppress(StopParsing):
        parser.program()
    if parser.tree.truncated and parser.function:
        parser.function.broken = True
    del parser.tree.unnamed[_MAX_UNNAMED:]
    parser.tree.maybe_declared |= parser.tree.bad_names
    return parser.tree, [*parser.problems, *parser.wrong_case(), *exercise_problems(source, parser.tree)]


class _Parser(ClassParser):
    def program(self) -> None:
        # The position in the file: 1 after the types or classes, 2 after the globals or in the functions.
        stage = 0
        while self.token.kind != EOF:
            first, kind, following = self.index, self.token.kind, self.peek().kind
            if self.token is self.bare_statement:
                self.bare_block()
                stage = 2
            elif kind != "type" and self.at_class_block():
                is_late = stage > 1 or bool(self.tree.classes)
                self._section("classes stand in one `class` block, before the global `decl` block", is_late)
                self.class_block()
                stage = max(stage, 1)
            elif self._at_function(stage):
                self.function_definition()
                stage = 2
            elif kind == "type" or (stage == 0 and self._at_type_definition()):
                self._section("the `type` block comes once, at the start of the file", stage > 0)
                self.type_block()
                stage = max(stage, 1)
            elif (
                kind == "decl"
                or (kind in TYPE_START and following == NAME)
                or (stage < 2 and self._at_damaged_section())
            ):
                self._section(
                    "global declarations stand in one `decl` block, before the functions", stage > 1
                )
                self.tree.globals += self.decl_block()
                stage = 2
            else:
                self.stray_text(_EXPECTED[stage])
            if self.index == first:
                self.advance()

    def _at_function(self, stage: int) -> bool:
        if self.token.kind in ("{", "begin"):
            return not self._at_damaged_section()
        return self.at_function() if stage == 2 else self.index in self.ahead.headers

    def _at_damaged_section(self) -> bool:
        """At a token that has taken the place of `type` or `decl`."""
        return not self.tree.functions and self.ahead.next_section(self.index) in ("enddecl", "endtype")

    def _at_type_definition(self) -> bool:
        """At `name {`, with or without a misspelt `type` before it."""
        kinds = [self.peek(ahead).kind for ahead in range(3)]
        return kinds[:2] == [NAME, "{"] or (kinds[1:] == [NAME, "{"] and kinds[0] != "decl")

    def _section(self, rule: str, is_late: bool) -> None:
        if is_late and not self.recovering:
            self.error(rule, group=rule)
        self.recovering = is_late

    def wrong_case(self) -> list[Problem]:
        """`Class` and `ENDCLASS`, which have been read as the keywords."""
        miscased = [token for token in self.tokens if token.kind in CLASS_WORDS and token.text != token.kind]
        if not miscased:
            return []
        edits = tuple(Edit(self.source.span(token.start, token.end), token.kind) for token in miscased)
        message = f"ExpL writes `{miscased[0].kind}`, not {describe(miscased[0])}"
        return [
            Problem("syntax-error", edits[0].span, message, fix=Fix("Write in lower case", edits, safe=True))
        ]
