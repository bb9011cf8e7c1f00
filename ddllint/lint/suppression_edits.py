"""Where to write the comments that suppress findings, for an editor's quick fix and for `--add-ignores`."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ddllint.base.source import Source, Span
from ddllint.lint.directives import DIRECTIVES, directives_in, stands_alone
from ddllint.lint.finding import Edit, Finding, Severity
from ddllint.lint.fixes import edited_text
from ddllint.lint.language import Language
from ddllint.lint.rule import RuleClass
from ddllint.lint.suppressions import SUPPRESSIONS, read_suppressions

_PROBE = "/* a */ // b"
# Stands for the line of a finding that is about its whole file.
_WHOLE_FILE = 0


class SuppressionEdit(NamedTuple):
    """An edit that silences some findings: those of one line, or those about the whole file."""

    edit: Edit
    findings: list[Finding]
    is_for_file: bool


class Suppressor:
    """Suppresses findings in one source. Its edits change nothing but comments and the space before them."""

    def __init__(self, source: Source, language: Language, rules: Mapping[str, RuleClass]) -> None:
        self._source, self._language, self._rules = source, language, rules

    def edits(self, findings: Iterable[Finding]) -> list[SuppressionEdit]:
        """In source order. A finding that no comment can silence is in none of them."""
        by_line: dict[int, list[Finding]] = {}
        for finding in filter(self._can_suppress, findings):
            by_line.setdefault(finding.line if finding.span.end else _WHOLE_FILE, []).append(finding)
        found = []
        for line, own in sorted(by_line.items()):
            if edit := self._edit(line, sorted({finding.rule for finding in own})):
                found.append(SuppressionEdit(edit, own, line == _WHOLE_FILE))
        return list(self._read_as_comments(found)) if found else []

    def _can_suppress(self, finding: Finding) -> bool:
        """False for a syntax error, since a comment after it may not be read as a comment.

        Also false for an unused or misspelt suppression, which should be removed and not hidden.
        """
        rule = self._rules[finding.rule]
        is_syntax_error = rule.family == "syntax" and finding.severity is Severity.ERROR
        return not (is_syntax_error or rule.language == SUPPRESSIONS or rule.name in self._unsuppressible)

    @cached_property
    def _unsuppressible(self) -> frozenset[str]:
        support = self._language.editor_support()
        return support.unsuppressible_rules if support else frozenset()

    @cached_property
    def _comments(self) -> list[Span]:
        return list(self._language.comments(self._source))

    @cached_property
    def _listings(self) -> dict[Span, Span]:
        """The names in each suppression that is there already, by the text that it covers."""
        existing = read_suppressions(self._source, self._language)
        return {known.covers: known.listing for known in reversed(existing) if known.names}

    @cached_property
    def _has_c_comments(self) -> bool:
        return len(list(self._language.comments(Source(self._source.path, _PROBE.encode())))) == 2

    def _edit(self, number: int, rules: Sequence[str]) -> Edit | None:
        """The comment goes on the finding's own line, so that it suppresses no more than it must."""
        source, names = self._source, ", ".join(rules)
        covered = source.line_span(number) if number else source.span(0, len(source.text))
        if listing := self._listings.get(covered):
            end = listing.start + len(listing.text.rstrip(", \t\r\n"))
            return Edit(source.span(end, end), f", {names}")
        if not self._has_c_comments:
            return None
        if number == _WHOLE_FILE:
            line_end = re.search(r"\r\n?|\n", source.text)
            newline = line_end[0] if line_end else "\n"
            return Edit(source.span(0, 0), f"// ddllint: ignore-file[{names}]{newline}")
        return self._new_comment(covered, rules)

    def _new_comment(self, line: Span, rules: Sequence[str]) -> Edit | None:
        source, directive = self._source, f"ddllint: ignore[{', '.join(rules)}]"
        end = line.start + len(line.text.rstrip(" \t"))
        index = bisect_left(self._comments, end, key=lambda comment: comment.end)
        if index == len(self._comments) or self._comments[index].start >= end:
            # Alone on its line, a comment would cover the next definition instead.
            return Edit(source.span(end, line.end), f" // {directive}") if end > line.start else None
        # The comment that is there may be a directive itself, and is left as it is.
        last = self._comments[index]
        if last.start < line.start or self._must_stand_alone(last, rules):
            return None
        return Edit(source.span(last.start, last.start), f"/* {directive} */ ")

    def _must_stand_alone(self, comment: Span, rules: Sequence[str]) -> bool:
        """With another comment beside it, a directive would stop applying to what follows it."""
        directives = len(list(directives_in(comment)))
        if all(self._rules[rule].language == DIRECTIVES for rule in rules):
            directives -= 1  # The finding is about an unknown directive, which applies to nothing.
        return directives > 0 and stands_alone(comment)

    def _read_as_comments(self, found: Sequence[SuppressionEdit]) -> Iterator[SuppressionEdit]:
        """Those whose text the language takes for a comment. In a string that is still open, it is data."""
        text = edited_text(self._source, [one.edit for one in found])
        edited = Source(self._source.path, text.encode("utf-8", "surrogateescape"))
        comments, shift = list(self._language.comments(edited)), 0
        for one in found:
            span, added = one.edit.span, one.edit.text
            start = span.start + shift + len(added) - len(added.lstrip())
            index = bisect_right(comments, start, key=lambda comment: comment.start)
            if index and start + len(added.strip()) <= comments[index - 1].end:
                yield one
            shift += len(added) - (span.end - span.start)
