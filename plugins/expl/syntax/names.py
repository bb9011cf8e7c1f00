"""Parses a name that is being declared, and gets past a keyword in its place."""

from collections.abc import Container

from .expressions import ExpressionParser
from .keywords import CLASS_WORDS
from .lexer import KEYWORDS, NAME, Token
from .lookahead import AFTER_TARGET, BEFORE_OPERAND, TYPE_START, Lookahead
from .nodes import Nameless


class NameParser(ExpressionParser):
    def name(self, nameless: Nameless | None = None) -> Token:
        """A name that is being declared. A keyword here is one error, however often it is used.

        `nameless` is noted if the name that the rest of the program uses may be missing here.
        """
        token, following = self.token, self.peek().kind
        if self.at_boundary():
            if not self.token.starts_line:
                self.tree.lost |= {token.text, self.peek().text}  # A header with a word too many.
            raise self.fail("a name")
        ends_name = following in (",", ";", ")", "[") or (following == "(" and token.kind != "main")
        is_class_word = token.kind in CLASS_WORDS or (self.tree.has_classes and token.text == "self")
        if (token.kind in KEYWORDS or is_class_word) and ends_name and not self.token.starts_line:
            where = " in a program with classes" * is_class_word
            self.error(f"`{token.text}` is a keyword{where}, and cannot be a name")
            token.kind = NAME
            if token.text not in self.tree.bad_names:
                self.tree.bad_names.add(token.text)
                _read_as_name(self.tokens, self.index, self.type_names)
                self.ahead = Lookahead(self.tokens, self.tree.has_classes)
        is_left_out = token.kind in (",", ";", "(", ")", "[")
        if nameless and token.kind != NAME and (is_left_out or following != NAME):
            self.tree.nameless.append(nameless)
        elif nameless and token.text in self.tree.bad_names:
            self.tree.nameless.append(Nameless(nameless.role, nameless.scope, token.text))
        return self.expect(NAME, "a name")


def _read_as_name(tokens: list[Token], declared: int, type_names: Container[str]) -> None:
    """Take the keyword at `declared` for a name wherever it stands as one from there on."""
    word, is_function = tokens[declared].text, tokens[declared + 1].kind == "("
    for at in range(declared + 1, len(tokens) - 1):
        if tokens[at].text != word:
            continue
        before, after = tokens[at - 1].kind, tokens[at + 1].kind
        is_operand = before in BEFORE_OPERAND and after not in ("(", NAME)
        is_declared = before in TYPE_START and after in (",", ";", ")")
        is_called = is_function and after == "(" and before in BEFORE_OPERAND | TYPE_START
        is_called &= not (word == "new" and tokens[min(at + 2, len(tokens) - 1)].text in type_names)
        if is_operand or is_declared or is_called or after in AFTER_TARGET:
            tokens[at].kind = NAME
