"""The parser's position, its error reporting, and the reading of single tokens."""

import unicodedata
from typing import Final, NoReturn

from ddllint.base import limits
from ddllint.ddl.syntax import literals
from ddllint.ddl.syntax.literals import shown
from ddllint.ddl.syntax.nodes import Bad, Name, Node, Number, String
from ddllint.ddl.syntax.tokens import END, KEYWORDS, is_word
from ddllint.ddl.syntax.tree import Problem, Tree

_OTHER_OPERATORS: Final = frozenset("<>|^~!")
# How many recent problems are searched for an earlier occurrence of a repeated error.
_REPEAT_LOOKBACK: Final = 50


class ParseError(Exception):
    """The current construct cannot be parsed. The error is already recorded."""


class Cursor:
    def __init__(self, tree: Tree, max_errors: int) -> None:
        self.tree = tree
        self.tokens = tree.tokens
        self.words = tree.tokens.words
        self.at = 0
        self.depth = 0
        # The first token of the definition being read.
        self.head = 0
        # Whether the definition being read has an error that makes its meaning uncertain.
        self.damaged = False
        self.errors_left = max_errors
        # Tokens already found valid, so that each distinct one is validated once.
        self.numbers: dict[str, int] = {}
        self.strings: dict[str, str] = {}
        self.valid_names: set[str] = set()
        self.declared_hex_words: set[str] = set()

    def _record(self, first: int, last: int, message: str, help: str | None) -> Problem:
        problem = Problem(self.tokens.start(first), self.tokens.end(last), message, help)
        problem.token, problem.head = self.at, self.head
        self.tree.problems.append(problem)
        return problem

    def report(self, first: int, last: int, message: str, help: str | None = None) -> Problem:
        if self.words[first] == END and first:
            first = last = first - 1
        self.damaged = True
        self.errors_left -= 1
        return self._record(first, last, message, help)

    def report_fixable(
        self, first: int, last: int, message: str, help: str, edits: list[tuple[int, int, str]]
    ) -> Problem:
        """Report an error that has only one possible fix. Parsing continues as if `edits` had been made."""
        problem = self._record(first, last, message, help)
        problem.edits = edits
        problem.certain = True
        return problem

    def report_repeated(self, message: str, help: str, edits: list[tuple[int, int, str]]) -> Problem:
        """Like `report_fixable` at the current token, but repeats in one definition join the first report."""
        for problem in reversed(self.tree.problems[-_REPEAT_LOOKBACK:]):
            if problem.head == self.head and problem.message == message:
                problem.edits += edits
                return problem
        return self.report_fixable(self.at, self.at, message, help, edits)

    def report_guess(self, message: str, help: str, edits: list[tuple[int, int, str]]) -> None:
        """Like `report_repeated`, where the text may also mean something else than `edits` make of it."""
        self.report_repeated(message, help, edits).certain = False
        self.damaged = True

    def skip_stray_token(self, message: str, help: str) -> None:
        """Report and skip a token whose only fix is to remove it."""
        self.report_fixable(self.at, self.at, message, help, [self.replacing(self.at, "")])
        self.at += 1

    def replacing(self, index: int, text: str) -> tuple[int, int, str]:
        return self.tokens.start(index), self.tokens.end(index), text

    def expected(self, what: str, help: str | None = None, opener: int | None = None) -> NoReturn:
        """Report the current token as unexpected, or as malformed if it is, and raise `ParseError`."""
        token = self.words[self.at]
        if not self.report_bad_token(self.at):
            if token[:1] in _OTHER_OPERATORS and help is None:
                help = "the operators of DDL are `+ - * / %` and unary `&` and `*`"
            problem = self.report(self.at, self.at, f"expected {what}, found {shown(token)}", help)
            problem.is_unexpected = token != END  # At the end of the file there is no typo to search for.
            if opener is not None:
                problem.opener = self.tokens.start(opener)
        raise ParseError

    def expect(self, token: str, opener: int | None = None) -> None:
        if self.words[self.at] != token:
            self.expected(f"`{token}`", opener=opener)
        self.at += 1

    def report_bad_token(self, index: int) -> bool:
        token = self.words[index]
        if token.startswith("/*"):
            problem = self.report(index, index, "this comment is never closed", "end it with `*/`")
            problem.end = problem.start + 2
            self.tree.cut_short = True
        elif token.startswith(('"', "'")):
            if literals.is_closed_string(token):
                return False
            help = f"end it with `{token[0]}` on the same line; join long texts with `+`"
            self.report(index, index, "this string is never closed", help)
        elif not token.startswith("<") and not (token.isascii() and token.isprintable()):
            self._report_character(index)
        else:
            return False
        return True

    def _report_character(self, index: int) -> None:
        token = self.words[index]
        char = next(c for c in token if not " " <= c <= "~")
        if 0xDC80 <= ord(char) <= 0xDCFF:
            what = f"the byte 0x{ord(char) - 0xDC00:02X}"
        else:
            what = f"the character U+{ord(char):04X} {unicodedata.name(char, '')}".rstrip()
        help = "outside strings and comments, DDL takes only printable ASCII"
        self.report(index, index, f"{what} cannot stand here", help)
        self.tree.uncertain_names.add("".join(c for c in token if c.isascii()))

    def descend(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            message = f"nesting is deeper than {limits.NESTING} levels"
            self.report(self.at, self.at, message).is_limit = True
            raise ParseError

    def word(self, what: str, declares: bool = False) -> str:
        """Read a plain name."""
        token = self.words[self.at]
        if token not in self.valid_names:
            self._validate_word(token, what, declares)
        self.at += 1
        return token

    def _validate_word(self, token: str, what: str, declares: bool) -> None:
        if not (is_word(token) and token.isascii()):
            help = f"`{token}` is a keyword and cannot be a name" if token in KEYWORDS else None
            self.expected(what, help)
        if not literals.is_hex_word(token):
            self.valid_names.add(token)
        elif token in self.declared_hex_words:
            self.damaged = True
        elif declares:
            self.declared_hex_words.add(token)
            help = "hex digits followed by `h` read as a number: choose another name"
            self.report(self.at, self.at, f"{shown(token)} cannot be a name", help)
        else:
            help = f"a hex number starts with a digit: write {shown('0' + token)}"
            message = f"{shown(token)} is neither a name nor a number"
            problem = self.report(self.at, self.at, message, help)
            problem.edits = [self.replacing(self.at, "0" + token)]

    def name(self, what: str) -> Name:
        """Read a name in any of its forms."""
        words, first = self.words, self.at
        text, late = "", False
        if words[first].startswith(".") and words[first + 1] == "#":
            text = words[first] + "#"
            self.at += 2
        elif words[first] == "#":
            text = "#"
            self.at += 1
        while True:
            token = words[self.at]
            if token.startswith("?") and len(token) > 1:
                self._validate_word(token[1:], what, declares=False)
                text, late = text + token[1:], True
                self.at += 1
            else:
                text += self.word(what)
            if words[self.at] != "#":
                return Name(first, self.at - 1, text, late)
            text, what = text + "#", "a name"
            self.at += 1

    def number(self) -> Number:
        index = self.at
        token = self.words[index]
        if not token[:1].isdigit() or not token.isascii():
            self.expected("a number")
        self.at += 1
        if len(token) > limits.NUMBER_DIGITS:
            message = f"this number has {len(token):,} digits; the limit is {limits.NUMBER_DIGITS:,}"
            self.report(index, index, message).is_limit = True
            return Number(index, token, 0)
        value = literals.number_value(token)
        if value is None:
            return self._bad_number(index, token)
        self.numbers[token] = value
        return Number(index, token, value)

    def _bad_number(self, index: int, token: str) -> Number:
        message = f"{shown(token)} is not a DDL number"
        converted = literals.convert_c_number(token)
        if converted is None:
            self.report(index, index, message, "numbers are written `255`, `0FFh` or `11111111b`")
            return Number(index, token, 0)
        help = f"the base is a suffix: write {shown(converted)}"
        self.report_fixable(index, index, message, help, [self.replacing(index, converted)])
        return Number(index, converted, literals.number_value(converted) or 0)

    def string(self) -> Node:
        index = self.at
        token = self.words[index]
        escaped = token[0] == '"' and "\\" in token
        if len(token) < 2 or token[-1] != token[0] or (escaped and not literals.is_closed_string(token)):
            self.expected("a string")
        self.at += 1
        if not token.isprintable() and self._report_control(index):
            return Bad(index, index)
        if not escaped:
            value = self.strings[token] = token[1:-1]
            return String(index, value)
        value = literals.unescape(token[1:-1])
        if offsets := literals.odd_escapes(token):
            self.tree.odd_escapes.append((index, offsets, value))
        return String(index, value)

    def _report_control(self, index: int) -> bool:
        token = self.words[index]
        offset = literals.first_control(token)
        if offset < 0:
            return False
        what = "a tab" if token[offset] == "\t" else f"the control character U+{ord(token[offset]):04X}"
        help = 'in "…", write `\\b`, `\\t`, `\\n`, `\\v`, `\\f` or `\\r`'
        problem = self.report(index, index, f"a string cannot hold {what}", help)
        problem.start += offset
        problem.end = problem.start + 1
        return True
