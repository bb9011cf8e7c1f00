"""The parser's position in the tokens, its error reporting and its error recovery."""

import re
from collections.abc import Container, Iterator
from contextlib import contextmanager

from ddllint.plugin import Edit, Fix, Language, Related, Source

from ..facts import Problem
from .exercises import bare_statement, drop_tuple_words, mark_any_case
from .keywords import TYPE_ALIASES, mark_class_words, mark_type_aliases
from .lexer import BAD, EOF, NAME, Token, bad_token_message, describe, tokenize
from .lookahead import (
    AFTER_TARGET,
    CLOSERS,
    SECTION_WORDS,
    STATEMENT_WORDS,
    Lookahead,
)
from .nodes import ClassDefinition, Feature, Function, Tree
from .unreadable import drop_unreadable

# An error within this many tokens of the previous one is treated as a cascading error, and not reported.
_CASCADE_DISTANCE = 2


class ParseError(Exception):
    """Abandons the current construct. The error has already been reported."""


class StopParsing(Exception):
    """Abandons the rest of the file."""


class Cursor:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = tokenize(source.text)
        self.tree = Tree(self.tokens)
        self.problems = drop_unreadable(source, self.tree)
        self.tree.has_classes = mark_class_words(self.tokens)
        drop_tuple_words(self.tokens)
        mark_type_aliases(self.tokens)
        # Where the statements of a file with no `main` start.
        self.bare_statement = bare_statement(self.tokens)
        if self.bare_statement:
            mark_any_case(self.tokens)
        self.index = 0
        self.token = self.tokens[0]
        self.depth = 0
        self.function: Function | None = None
        self.owner: ClassDefinition | None = None
        # Set once error recovery may have skipped a keyword that opens or closes a block of this section.
        self.recovering = False
        self._quiet_until = 0
        self.ahead = Lookahead(self.tokens, self.tree.has_classes)
        self.type_names = set(TYPE_ALIASES)
        # The tokens that end a loop of another language, which has been reported.
        self.loop_ends: set[int] = set()

    @property
    def previous(self) -> Token:
        return self.tokens[max(self.index - 1, 0)]

    def peek(self, ahead: int = 1) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def advance(self) -> Token:
        token = self.token
        if token.kind != EOF:
            self.index += 1
            self.token = self.tokens[self.index]
        return token

    def accept(self, kind: str) -> bool:
        found = self.token.kind == kind
        if found:
            self.advance()
        return found

    def expect(self, kind: str, what: str | None = None) -> Token:
        if self.token.kind != kind:
            raise self.fail(what or f"`{kind}`")
        return self.advance()

    def at_boundary(self) -> bool:
        """At the edge of a function or a class, or at the end of the file.

        Recovery never skips past these.
        """
        return self.index in self.ahead.boundaries

    def descend(self) -> None:
        self.depth += 1
        if self.depth > Language.max_nesting:
            self._stop(f"this nests deeper than {Language.max_nesting} levels")

    def note_item(self, first: Token) -> None:
        self.tree.items[first.start] = max(first.end, self.previous.end)

    def note_feature(self, feature: Feature, token: Token, owner: str | None = None) -> None:
        self.tree.features.setdefault(feature, []).append((token, self._function_name() or owner))

    def _function_name(self) -> str | None:
        if not (self.function and self.function.name):
            return None
        prefix = f"{self.owner.name.text}." if self.owner and self.owner.name else ""
        return prefix + self.function.name.text

    def error(
        self,
        message: str,
        token: Token | None = None,
        *,
        help: str | None = None,
        opener: Token | None = None,
        fix: Fix | None = None,
        group: str | None = None,
    ) -> None:
        token, function = token or self.token, self.function
        is_cut_off = self.tree.truncated and self.peek(_CASCADE_DISTANCE + 1).kind == EOF
        is_cascade = is_cut_off or self.index < self._quiet_until
        self._quiet_until = self.index + _CASCADE_DISTANCE
        if function:
            function.broken = True
        if token.kind == BAD:
            message, help, opener, group = bad_token_message(token), None, None, token.text
        if is_cascade:
            return
        if len(self.problems) >= Language.max_syntax_errors:
            self._stop(f"there are more than {Language.max_syntax_errors} syntax errors")
        span = self.source.span
        related = (
            (Related(span(opener.start, opener.end), f"the `{opener.text}` is opened"),) if opener else ()
        )
        owner = self._function_name()
        where = span(token.start, token.end)
        self.problems.append(
            Problem(
                "syntax-error", where, message, owner=owner, help=help, related=related, fix=fix, group=group
            )
        )

    def expected(
        self, what: str, help: str | None = None, opener: Token | None = None, group: str | None = None
    ) -> None:
        self.error(f"expected {what}, found {describe(self.token)}", help=help, opener=opener, group=group)

    def fail(self, what: str, help: str | None = None) -> ParseError:
        self.expected(what, help)
        return ParseError()

    def unbalanced(
        self, what: str, opener: Token | None = None, help: str | None = None, group: str | None = None
    ) -> None:
        """Report a missing or stray block delimiter, unless an earlier error may be its cause."""
        if not self.recovering:
            self.expected(what, help, opener, group)
        self.recovering = True

    def _stop(self, reason: str) -> None:
        span = self.source.span(self.token.start, self.token.end)
        self.problems.append(Problem("syntax-error", span, f"{reason}; the rest of the file is not checked"))
        self.tree.truncated = True
        raise StopParsing

    def semicolon(self) -> None:
        """Expect a `;`.

        If it is missing before a new statement, report that and continue as if it were there.
        """
        if self.previous.kind == NAME and self.token.kind == ";" and self._is_misplaced():
            is_in_call = self.ahead.clause_end(self.index + 1) == ")" and self.peek(2).kind != "="
            if is_in_call or self.peek().kind == "(":
                raise self.fail("`(`")
        if self.accept(";"):
            return
        kind, last = self.token.kind, self.previous
        is_new = (
            kind in STATEMENT_WORDS | CLOSERS | SECTION_WORDS | {"int", "str"}
            or (kind == NAME and self.peek().kind in AFTER_TARGET | {NAME})
            or last.kind in ("endif", "endwhile")
        )
        is_closer = kind in CLOSERS | {"enddecl"} and not self._is_misplaced()
        if kind in (BAD, EOF) or not (self.token.starts_line or is_closer):
            raise self.fail("`;`")
        fix = Fix("Insert `;`", (Edit(self.source.span(last.end, last.end), ";"),), safe=is_new)
        self.error(f"expected `;` after {describe(last)}", last, fix=fix)
        if not is_new and kind not in (NAME, "free", "initialize"):
            raise ParseError

    def skip(self, first: int, stops: Container[str]) -> set[str]:
        """Skip to one of `stops`, and return the words from token `first` up to there."""
        while (self.token.kind not in stops or self._is_misplaced()) and not self.at_boundary():
            token = self.advance()
            if ";" in stops and token.kind == BAD and token.text.rstrip().endswith(";"):
                break  # An unclosed string has swallowed the end of its statement.
        return self.mark_skipped(first)

    def mark_skipped(self, first: int) -> set[str]:
        """Record that the tokens from `first` up to here were not parsed, and return their words."""
        words = {word for token in self.tokens[first : self.index] for word in re.findall(r"\w+", token.text)}
        self.tree.maybe_used |= words
        self.recovering = True
        self._quiet_until = self.index + 1
        return words

    def _is_misplaced(self) -> bool:
        """Whether the keyword, `;` or brace here is a stray one, like the `;` in `write(a ; b);`."""
        token = self.token
        if token.kind in (";", "{", "}", "end"):
            is_at_edge = self.peek().starts_line
        else:
            is_at_edge = self.token.starts_line
        return not (is_at_edge or self.peek().kind == EOF or self.ahead.is_in_place(self.index))

    @contextmanager
    def suppress_errors(self) -> Iterator[None]:
        """Discard the errors inside a construct that has already been reported as a whole."""
        count = len(self.problems)
        yield
        del self.problems[count:]
