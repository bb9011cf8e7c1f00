"""Parses the statements of a function."""

from ddllint.plugin import Fix, closest

from .cursor import ParseError
from .foreign import ForeignLoopParser
from .indentation import CLOSER, extra_closer, unclosed_block
from .lexer import EOF, KEYWORDS, NAME, describe
from .lookahead import AFTER_TARGET, CLOSERS, STATEMENT_WORDS, TYPE_START
from .nodes import (
    Assign,
    Call,
    Expression,
    Function,
    If,
    Return,
    Statement,
    Unary,
    UnnamedDeclaration,
    While,
    Word,
)

_RESUME = STATEMENT_WORDS | CLOSERS | {";", "then", "do", "begin", "decl"}
_BLOCK_CLOSERS = frozenset({"else", "endif", "endwhile"})
# Stands for the `until` or `while` of an exercise's loop, among the expected closing keywords.
_LOOP_END = "<loop end>"


class StatementParser(ForeignLoopParser):
    def statements(self, function: Function, into: list[Statement], expected: frozenset[str]) -> None:
        """Parse up to the end of the function, or to a closing keyword `expected` by an open block."""
        while self.token.kind not in expected and not self._ends_function():
            first, head = self.index, self.token
            if _LOOP_END in expected and first in self.loop_ends:
                break
            if self.at_exercise_loop():
                self._exercise_loop(function, into, expected)
            elif self.foreign_loop():
                continue
            elif head.kind in CLOSERS | {"begin", "{", "enddecl"}:
                self._stray()
            elif head.kind in ("if", "while", "then", "do"):
                self._compound(function, into, expected)
            elif head.kind in ("int", "str", "decl") or self._at_declaration():
                self._late_declaration(function)
            else:
                try:
                    into.append(self._simple())
                except ParseError:
                    self._recover(first)
            self.note_item(head)

    def _late_declaration(self, function: Function) -> None:
        self.error("variables are declared between `decl` and `enddecl`, before `begin`")
        with self.suppress_errors():
            if self.token.kind == "decl":
                found = self.decl_block()
            else:
                found = self.declaration(UnnamedDeclaration("variable", function))
        # If `i` is already declared, the mistake in `int i = 0;` is the type, so do not declare `i` again.
        known = {local.name.text for local in function.locals}
        function.locals += (local for local in found if local.name.text not in known)

    def _ends_function(self) -> bool:
        following = self.peek().kind
        if self.token.kind == "end":
            if following == EOF or self.index + 2 in self.ahead.boundaries:
                return following != "end"
            is_assignment = following == NAME and self.peek(2).kind in AFTER_TARGET
            continues = following == ";" and self.peek(2).kind != "}"
            return not (is_assignment or continues or following in STATEMENT_WORDS | _BLOCK_CLOSERS | {"end"})
        if self.token.kind == "}":
            edges = self.ahead.class_edges
            if self.index + 1 in edges or (following == "}" and self.index + 2 in edges):
                return True
            return following == EOF or (following in TYPE_START and self.peek(2).kind in (NAME, "main"))
        return self.at_boundary()

    def _at_declaration(self) -> bool:
        return (
            self.token.kind == self.peek().kind == NAME
            and self.peek(2).kind in (",", ";")
            and self.token.text in self.type_names
        )

    def _stray(self) -> None:
        first = self.index
        if not self.recovering and self.token.kind in CLOSER.values() and self.token.starts_line:
            surplus = extra_closer(self.tokens[self.ahead.section_before(first) : first])
            if surplus and surplus.kind == self.token.kind:
                self.error(f"by its indentation, this `{surplus.text}` closes nothing", surplus)
                self.recovering = True
        self.unbalanced("a statement")
        if self.advance().kind == "end" and self.token.kind in ("if", "while") and self.peek().kind == ";":
            self.advance()
        if not (self.accept(";") or self.token.starts_line or self.ahead.starts_item(self.index)):
            self._skip_code(first)  # The word was typed in place of another one.
            self.accept(";")

    def _skip_code(self, first: int) -> set[str]:
        words = self.skip(first, _RESUME)
        for at in range(first, self.index):
            is_named = self.ahead.kind(at - 1) == NAME or (
                at == first + 1 and self.ahead.kind(first) in KEYWORDS
            )
            if self.tokens[at].kind == "(" and not is_named:
                self.tree.unnamed_calls.append(self.ahead.arguments(at))
        return words

    def _recover(self, first: int) -> None:
        if self.index == first and self.token.kind != ";":
            self.advance()
        words = self._skip_code(first)
        if self.tokens[first].kind == self.tokens[min(first + 1, self.index)].kind == NAME:
            self.note_maybe_declared(words)  # Perhaps a declaration with a type of another language.
        self.accept(";")

    def _simple(self) -> Statement:
        head = self.token
        statement: Statement
        if head.kind in ("break", "continue") or (
            head.text == "breakpoint" and self.peek().kind not in AFTER_TARGET | {"("}
        ):
            statement = Word(head.start, head.end, self.advance().text)
        elif self.accept("return"):
            value = self.expression()
            statement = Return(head.start, self.previous.end, value)
        elif head.kind in ("read", "write", "initialize", "free", "alloc", "delete", "main"):
            statement = self.call()
        elif head.kind == NAME:
            statement = self._assignment_or_call()
        elif self.at_dereference():
            statement = self._store_through_pointer()
        else:
            raise self.fail("a statement", "assign the object: `x = new(…);`" if head.kind == "new" else None)
        self.semicolon()
        return statement

    def _assignment_or_call(self) -> Statement:
        head = self.token
        target = self.access()
        if isinstance(target, Call) and (self.token.kind == ";" or self.token.starts_line):
            return target
        if isinstance(target, Call) or not self.accept("="):
            keyword = closest(head.text, sorted(KEYWORDS)) if len(head.text) > 2 else None
            message = f"{describe(head)} does not start a statement here"
            if keyword:
                fix = Fix.replace(self.source.span(head.start, head.end), keyword)
                self.error(message, head, help=f"did you mean `{keyword}`?", fix=fix)
            elif isinstance(target, Call):
                self.error(message, head)
            else:
                self.expected("`=`")
            raise ParseError
        value = self.expression()
        return Assign(head.start, self.previous.end, target, value)

    def _store_through_pointer(self) -> Assign:
        star = self.token
        while self.accept("*"):
            pass
        pointer = self.access()
        self.expect("=")
        value = self.expression()
        return Assign(star.start, value.end, Unary(star.start, pointer.end, star, pointer), value)

    def _compound(self, function: Function, into: list[Statement], expected: frozenset[str]) -> None:
        """An `if` or a `while`; or a `then` or `do` whose `if` or `while` is missing."""
        first, opener = self.index, self.token
        is_loop = opener.kind in ("while", "do")
        self.descend()
        condition = self._condition("do" if is_loop else "then")
        if is_loop:
            loop = While(opener.start, opener.end, condition, [])
            into.append(loop)
            self.statements(function, loop.body, expected | {"endwhile"})
        else:
            branch = If(opener.start, opener.end, condition, [], [])
            into.append(branch)
            self.statements(function, branch.then, expected | {"else", "endif"})
            if self.accept("else"):
                self.statements(function, branch.otherwise, expected | {"endif"})
        self._close_block("endwhile" if is_loop else "endif", first)
        self.depth -= 1

    def _exercise_loop(self, function: Function, into: list[Statement], expected: frozenset[str]) -> None:
        """Students differ on braces around the body, and on a closing keyword after the condition."""
        opener = self.advance()
        loop = While(opener.start, opener.end, None, [], opener.text.lower())
        into.append(loop)
        self.descend()
        has_braces = self.accept("{")
        self.statements(function, loop.body, expected | ({"}"} if has_braces else {_LOOP_END}))
        self.depth -= 1
        if has_braces:
            self.accept("}")
        first = self.index
        try:
            if first not in self.loop_ends:
                raise self.fail(f"the end of the `{loop.word}` loop")
            self.advance()
            loop.condition = self.expression()
            if self.token.text.lower() in ("endwhile", "enddo", "endrepeat", "enduntil"):
                self.advance()
            self.semicolon()
        except ParseError:
            self._skip_code(first)
            self.accept(";")

    def _condition(self, word: str) -> Expression | None:
        first = self.index
        if self.token.kind == word:
            self.unbalanced("a statement")
            self.advance()
            return None
        self.advance()
        try:
            condition = self.expression()
            if not self.accept(word):
                if not self.token.starts_line or self.token.kind not in STATEMENT_WORDS | {NAME}:
                    raise self.fail(f"`{word}`")
                self.error(f"expected `{word}` after the condition", self.previous)
        except ParseError:
            self._skip_code(first)
            self.accept(";")
            if self.token.kind in ("then", "do"):
                self.advance()
            return None
        return condition

    def _close_block(self, word: str, first: int) -> None:
        if not self.accept(word):
            self._report_unclosed(word, first)
        elif not self.accept(";"):
            if self.token.kind == word and not self.token.starts_line:
                self.recovering = True
            try:
                self.semicolon()
            except ParseError:
                self.recovering = True

    def _report_unclosed(self, word: str, first: int) -> None:
        found = None if self.recovering else unclosed_block(self.tokens[first : self.index + 1])
        if found and CLOSER[found[0].kind] == word and found[1] is not self.token:
            advice = "by its indentation, this line is no longer in the block"
            self.error(f"expected `{word};` before this line", found[1], help=advice, opener=found[0])
            self.recovering = True
        self.unbalanced(f"`{word}`", self.tokens[first])
