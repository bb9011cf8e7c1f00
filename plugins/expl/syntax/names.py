"""Parses a name that is being declared, and recovers from a keyword used as one."""

from collections.abc import Container

from .expressions import ExpressionParser
from .keywords import CLASS_WORDS
from .lexer import KEYWORDS, NAME, Token
from .lookahead import AFTER_TARGET, BEFORE_OPERAND, TYPE_START, Lookahead
from .nodes import UnnamedDeclaration


class NameParser(ExpressionParser):
    def name(self, unnamed: UnnamedDeclaration | None = None) -> Token:
        """A name that is being declared. A keyword here is one error, however often it is used.

        `unnamed` is recorded if the name that the rest of the program uses may be missing here.
        """
        token, following = self.token, self.peek().kind
        if self.at_boundary():
            if not self.token.starts_line:
                self.tree.maybe_declared |= {token.text, self.peek().text}  # A header with a word too many.
            raise self.fail("a name")
        ends_name = following in (",", ";", ")", "[") or (following == "(" and token.kind != "main")
        is_class_word = token.kind in CLASS_WORDS or (self.tree.has_classes and token.text == "self")
        if (token.kind in KEYWORDS or is_class_word) and ends_name and not self.token.starts_line:
            where = " in a program with classes" if is_class_word else ""
            self.error(f"`{token.text}` is a keyword{where}, and cannot be a name")
            token.kind = NAME
            if token.text not in self.tree.bad_names:
                self.tree.bad_names.add(token.text)
                _read_as_name(self.tokens, self.index, self.type_names)
                self.ahead = Lookahead(self.tokens, self.tree.has_classes)
        is_left_out = token.kind in (",", ";", "(", ")", "[")
        if unnamed and token.kind != NAME and (is_left_out or following != NAME):
            self.tree.unnamed.append(unnamed)
        elif unnamed and token.text in self.tree.bad_names:
            self.tree.unnamed.append(UnnamedDeclaration(unnamed.role, unnamed.scope, token.text))
        return self.expect(NAME, "a name")


def _read_as_name(tokens: list[Token], declared: int, type_names: Container[str]) -> None:
    """Turn the later occurrences of the keyword at `declared` into names, wherever they are used like one."""
    word, is_function = tokens[declared].text, tokens[declared + 1].kind == "("
    for at in range(declared + 1, len(tokens) - 1):
        if tokens[at].text != word:
            continue
        before, after = tokens[at - 1].kind, tokens[at + 1].kind
        is_operand = before in BEFORE_OPERAND and after not in ("(", NAME)
        is_declared = before in TYPE_START and after in (",", ";", ")")
        is_called = is_function and after == "(" and before in BEFORE_OPERAND | TYPE_START
        if word == "new" and tokens[min(at + 2, len(tokens) - 1)].text in type_names:
            is_called = False  # `new(Lamp)` is still the keyword.
        if is_operand or is_declared or is_called or after in AFTER_TARGET:
            tokens[at].kind = NAME
