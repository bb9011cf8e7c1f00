"""Parses an ExpL file. It always gives a tree, and one problem for each slip."""

import contextlib

from ddllint.plugin import Source

from ..facts import Problem
from .cursor import Abandon, Stop
from .lexer import EOF, NAME, describe, is_identifier
from .lookahead import SECTION_WORDS, STATEMENT_WORDS, TYPE_START
from .nodes import Declaration, Function, Nameless, Tree
from .statements import StatementParser

# Each is matched against every missing name.
_MOST_NAMELESS = 100


def parse(source: Source, max_nesting: int) -> tuple[Tree, list[Problem]]:
    parser = _Parser(source, max_nesting)
    with contextlib.suppress(Stop):
        parser.program()
    if parser.tree.cut_short and parser.function:
        parser.function.broken = True
    del parser.tree.nameless[_MOST_NAMELESS:]
    parser.tree.lost |= parser.tree.bad_names
    return parser.tree, [*parser.problems, *parser.invalid_names()]


class _Parser(StatementParser):
    def program(self) -> None:
        # How far the file has come: 1 after the types, 2 after the declarations or in the functions.
        stage = 0
        while self.token.kind != EOF:
            first, kind, following = self.index, self.token.kind, self.peek().kind
            if self._at_function(stage):
                self._function()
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
                self._stray_text(stage)
            if self.index == first:
                self.advance()

    def _at_function(self, stage: int) -> bool:
        if self.token.kind in ("{", "begin"):
            return not self._at_damaged_section()
        if self.at_boundary() or stage < 2:
            return self.at_boundary()
        return self._at_signature() or self.ahead.is_in_header(self.index)

    def _at_damaged_section(self) -> bool:
        """At a token that has taken the place of `type` or `decl`."""
        return not self.tree.functions and self.ahead.next_section(self.index) in ("enddecl", "endtype")

    def _at_type_definition(self) -> bool:
        """At `name {`, with or without a misspelt `type` before it."""
        kinds = [self.peek(ahead).kind for ahead in range(3)]
        return kinds[:2] == [NAME, "{"] or (kinds[1:] == [NAME, "{"] and kinds[0] != "decl")

    def _at_signature(self) -> bool:
        """At what may be the damaged header of a function."""
        kinds = [self.peek(ahead).kind for ahead in range(3)]
        return kinds[0] in TYPE_START and kinds[1] in (NAME, "main") and kinds[2] not in (",", ";", "[", "=")

    def _section(self, rule: str, is_late: bool) -> None:
        if is_late and not self.adrift:
            self.error(rule)
        self.adrift = is_late

    def _stray_text(self, stage: int) -> None:
        first = self.index
        self.unbalanced(("`type`, `decl` or a function", "`decl` or a function", "a function")[stage])
        self.advance()
        words = self.skip(first, {"type", "decl", "begin", "{"})
        self.tree.lost |= words
        if self.token.kind in ("{", "begin"):
            self._function(words)

    def _function(self, lost_header: set[str] | None = None) -> None:
        head = self.token
        function = self.function = Function()
        self.tree.functions.append(function)
        if lost_header is None:
            self.adrift = self.adrift and not self.at_boundary()
            self._header(function)
        else:
            function.lost |= lost_header
            function.broken = True
        opener = self.token if self.token.kind == "{" else None
        self._word("{")
        self._locals(function)
        self._word("begin")
        self.statements(function, function.body, frozenset())
        function.closer = self.token
        self._word("end")
        if self.token.kind != "}":
            self.unbalanced("`}`", opener)
            self.skip(self.index, {"}", "int", "str", *SECTION_WORDS})
        self.note_item(head)
        function.broken |= self.adrift
        if self.accept("}") and self.at_boundary():
            self.adrift = False
        self.function = None

    def _header(self, function: Function) -> None:
        first = self.index
        try:
            if self.peek().kind == "(" and self.token.kind in (NAME, "main"):
                function.name = self.token
                self.error(f"expected a return type before {describe(function.name)}")
                self.advance()
                raise Abandon
            type_name = self.type_name()
            name = function.name = self.advance() if self.token.kind == "main" else self.name()
            function.header = Declaration(
                type_name, name, parameters=self.parameters(Nameless("parameter", function))
            )
        except Abandon:
            function.lost |= self.skip(first, {"{", "decl", "begin"})
            self.tree.lost |= function.lost

    def _word(self, word: str) -> None:
        """Take a word of the function's frame, also from behind one stray token."""
        if not self.accept(word):
            self.unbalanced(f"`{word}`")
            if self.peek().kind == word and self.token.kind not in STATEMENT_WORDS | {"}"}:
                self.advance()
                self.advance()

    def _locals(self, function: Function) -> None:
        if self.token.kind not in ("decl", "begin") and self.peek().kind == "decl":
            self.unbalanced("`decl` or `begin`")
            self.advance()
        is_open = self.ahead.is_in_declarations(self.index) and not self.at_boundary()
        kind, following = self.token.kind, self.peek().kind
        is_declaration = kind in TYPE_START and following in TYPE_START and self.peek(2).kind != "="
        if kind in ("decl", "enddecl") or is_open or (is_declaration and not self.at_boundary()):
            function.locals += self.decl_block()

    def invalid_names(self) -> list[Problem]:
        """Each name with a character that ExpL does not allow, where it first stands."""
        reported = {problem.span.start for problem in self.problems}
        names = {token.text: token for token in reversed(self.tokens) if token.kind == NAME}
        return [
            Problem(
                "invalid-name",
                self.source.span(token.start, token.end),
                f"{describe(token)} is not a valid name",
                help="a name is a letter followed by letters and digits, all ASCII",
            )
            for text, token in names.items()
            if not is_identifier(text) and text not in self.tree.skipped and token.start not in reported
        ]
