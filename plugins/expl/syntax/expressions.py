"""Parses expressions."""

from .cursor import Cursor
from .lexer import NAME, NUMBER, STRING, Token
from .nodes import Access, Atom, Call, Chain, Expression, Index, New, Unary

_NOT, _SIGN = 3, 7
_PRECEDENCE = {
    "or": 1,
    "and": 2,
    **dict.fromkeys(("<", ">", "<=", ">=", "==", "!="), 4),
    **dict.fromkeys("+-", 5),
    **dict.fromkeys("*/%", 6),
}
# How many tokens after a `*` are searched for an array.
_MAX_ADDRESS = 12
_ALWAYS_CALLED = frozenset({"alloc", "free", "initialize", "delete", "main"})


class ExpressionParser(Cursor):
    def expression(self, min_precedence: int = 1) -> Expression:
        self.descend()
        try:
            start = self.token.start
            left = self._operand()
            while (level := _PRECEDENCE.get(self.token.kind, 0)) >= min_precedence:
                rest = []
                while _PRECEDENCE.get(self.token.kind) == level:
                    rest.append((self.advance(), self.expression(level + 1)))
                left = Chain(start, self.previous.end, left, rest)
        finally:
            self.depth -= 1
        if self.token.kind == "=" and not self.token.starts_line:
            raise self.fail("an operator", "`==` compares; `=` is only for an assignment statement")
        return left

    def _operand(self) -> Expression:
        if self.token.text == "&" and self.peek().kind == NAME:
            self.note_feature("pointer", self.token)
        elif self.token.kind not in ("-", "not") and not self.at_dereference():
            return self.access()
        operator = self.advance()
        operand = self.expression(_NOT if operator.kind == "not" else _SIGN)
        return Unary(operator.start, self.previous.end, operator, operand)

    def at_dereference(self) -> bool:
        """At a unary `*`, and not at a product that lacks its left side.

        In a program that has not used a pointer yet, an array must follow, as in `*(a + 1)`.
        """
        if self.token.kind != "*":
            return False
        if "pointer" not in self.tree.features and self._is_before_array():
            self.note_feature("pointer", self.token)
        return "pointer" in self.tree.features

    def _is_before_array(self) -> bool:
        declared = list(self.tree.globals)
        if self.function:
            declared += self.function.locals
        arrays = {each.name.text for each in declared if each.sizes}
        for ahead in range(1, _MAX_ADDRESS):
            token = self.peek(ahead)
            if token.text in arrays and self.peek(ahead + 1).kind != "[":
                return True
            if token.kind not in ("(", "*", "+", "-", NAME, NUMBER):
                break
        return self.peek().kind == "(" and self.peek(2).text == "&"

    def access(self) -> Expression:
        start = self.token.start
        base = self._primary()
        depth = self.depth
        steps: list[Token | Index] = []
        try:
            while self.token.kind in (".", "[") or (
                self.token.text == "->" and "pointer" in self.tree.features
            ):
                end = self.previous.end
                opener = self.advance()
                if opener.kind == "[":
                    value = self.expression()
                    steps.append(Index(opener.start, self.expect("]").end, value))
                elif self.tree.has_classes and self.token.kind == NAME and self.peek().kind == "(":
                    self.descend()  # Each call in a chain nests the one before it.
                    receiver = Access(start, end, base, steps) if steps else base
                    call = self.call()
                    base, steps = Call(start, call.end, call.name, call.arguments, receiver), []
                else:
                    steps.append(self.expect(NAME, "the name of a field"))
        finally:
            self.depth = depth
        return Access(start, self.previous.end, base, steps) if steps else base

    def _primary(self) -> Expression:
        token = self.token
        if token.kind in _ALWAYS_CALLED or (token.kind == NAME and self.peek().kind == "("):
            return self.call()
        if token.kind == "new":
            return self._new()
        if token.kind in (NAME, NUMBER, STRING, "NULL") and not self.at_boundary():
            return Atom(token.start, token.end, self.advance())
        self.expect("(", "an expression")
        inner = self.expression()
        self.expect(")")
        self.tree.bracketed.add(inner)
        return inner

    def _new(self) -> New:
        start = self.advance().start
        if not self.accept("("):
            raise self.fail("`(`", "an object is made with `new(ClassName)`")
        name = self.expect(NAME, "the name of a class")
        return New(start, self.expect(")").end, name)

    def call(self) -> Call:
        name, arguments = self.advance(), []
        self.expect("(")
        if self.token.kind != ")":
            arguments.append(self.expression())
            while self.accept(","):
                arguments.append(self.expression())
        return Call(name.start, self.expect(")").end, name, arguments)
