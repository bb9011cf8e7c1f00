"""Parses expressions."""

from .cursor import Cursor
from .lexer import NAME, NUMBER, STRING, Token
from .nodes import Access, Atom, Call, Chain, Expression, Index, Unary

_NOT, _SIGN = 3, 7
_PRECEDENCE = {
    "or": 1,
    "and": 2,
    **dict.fromkeys(("<", ">", "<=", ">=", "==", "!="), 4),
    **dict.fromkeys("+-", 5),
    **dict.fromkeys("*/%", 6),
}
_ALWAYS_CALLED = frozenset({"alloc", "free", "initialize", "main"})


class ExpressionParser(Cursor):
    def expression(self, weakest: int = 1) -> Expression:
        self.descend()
        try:
            start, left = self.token.start, self._operand()
            while (level := _PRECEDENCE.get(self.token.kind, 0)) >= weakest:
                rest = []
                while _PRECEDENCE.get(self.token.kind) == level:
                    rest.append((self.advance(), self.expression(level + 1)))
                left = Chain(start, self.previous.end, left, rest)
        finally:
            self.depth -= 1
        if self.token.kind == "=" and not self.starts_line():
            raise self.fail("an operator", "`==` compares; `=` is only for an assignment statement")
        return left

    def _operand(self) -> Expression:
        if self.token.kind not in ("-", "not"):
            return self.access()
        operator = self.advance()
        operand = self.expression(_SIGN if operator.kind == "-" else _NOT)
        return Unary(operator.start, self.previous.end, operator, operand)

    def access(self) -> Expression:
        start, base = self.token.start, self._primary()
        steps: list[Token | Index] = []
        while self.token.kind in (".", "["):
            opener = self.advance()
            if opener.kind == ".":
                steps.append(self.expect(NAME, "the name of a field"))
            else:
                value = self.expression()
                steps.append(Index(opener.start, self.expect("]").end, value))
        return Access(start, self.previous.end, base, steps) if steps else base

    def _primary(self) -> Expression:
        token = self.token
        if token.kind in _ALWAYS_CALLED or (token.kind == NAME and self.peek().kind == "("):
            return self.call()
        if token.kind in (NAME, NUMBER, STRING, "NULL") and not self.at_boundary():
            return Atom(token.start, token.end, self.advance())
        self.expect("(", "an expression")
        inner = self.expression()
        self.expect(")")
        return inner

    def call(self) -> Call:
        name, arguments = self.advance(), []
        self.expect("(")
        if self.token.kind != ")":
            arguments.append(self.expression())
            while self.accept(","):
                arguments.append(self.expression())
        return Call(name.start, self.expect(")").end, name, arguments)
