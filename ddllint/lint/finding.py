"""What a rule reports."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

from ddllint.base.source import Span


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"

    @property
    def rank(self) -> int:
        """Larger is more severe."""
        return ("note", "warning", "error").index(self.value)


@dataclass(frozen=True)
class Related:
    """A secondary location of a finding."""

    span: Span
    message: str


@dataclass(frozen=True)
class Edit:
    """Replace the text of a span."""

    span: Span
    text: str


@dataclass(frozen=True)
class Fix:
    """Edits to one file that belong together.

    A `safe` fix keeps every value of a valid file, or corrects an unambiguous typo. With
    `to_utf8` the file is also saved as UTF-8 without a byte-order mark. Fixes that `interleave`, like
    the renamings of two names, can be made in one pass although the edits of one lie between the other's.
    """

    title: str
    edits: tuple[Edit, ...]
    safe: bool = False
    to_utf8: bool = False
    interleave: bool = False

    @classmethod
    def replace(cls, span: Span, text: str, *, safe: bool = False) -> Fix:
        title = f"Replace with `{text}`" if text else f"Remove `{' '.join(span.text.split())[:60]}`"
        return cls(title, (Edit(span, text),), safe)


class Cause(NamedTuple):
    """Where the text that causes a finding is written, if the finding is reported at a user of that text."""

    span: Span
    definition: str


@dataclass(frozen=True)
class Finding:
    """One mistake. Rules make these with `Rule.finding`, which describes the fields."""

    rule: str
    severity: Severity
    message: str
    span: Span
    label: str | None = None
    help: str | None = None
    related: tuple[Related, ...] = ()
    flow: tuple[Related, ...] = ()
    fix: Fix | None = None
    definition: str | None = None
    key: str | None = None
    included_from: tuple[Related, ...] = ()
    group: str | None = None
    data_path: str | None = None
    help_if_many: str | None = None
    # Set by `repeating`: the `identity` of the finding that it repeats, as text.
    repeats: str | None = None
    cause: Cause | None = None

    @property
    def path(self) -> str:
        return self.span.path

    @property
    def line(self) -> int:
        return self.span.line

    @property
    def column(self) -> int:
        return self.span.column

    @property
    def end_line(self) -> int:
        return self.span.end_line

    @property
    def end_column(self) -> int:
        return self.span.end_column

    @property
    def places(self) -> tuple[Related, ...]:
        """Every other place: the steps of the flow, the related ones, then the includes."""
        return (*self.flow, *self.related, *self.included_from)

    @property
    def identity(self) -> tuple[str, int, int, str, str]:
        """Equal for findings that are the same mistake. Also the order in which they are shown."""
        span = self.span
        key = self.message if self.key is None else self.key
        return span.source.path, span.start, span.end, self.rule, key

    def _with_notes(self, *notes: Related) -> Finding:
        """A copy with more related places. `replace` would take five times as long, and a table has many."""
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), related=(*self.related, *notes))
        return copy

    def repeating(self, original: Finding) -> Finding:
        """This finding, to be reported only where `original` is not, as when a comment suppresses that."""
        return self if original.identity == self.identity else replace(self, repeats=ascii(original.identity))

    def caused_by(self, span: Span, definition: str) -> Finding:
        """This finding, which a suppression comment at `span`, in the text that causes it, silences too."""
        return replace(self, cause=Cause(span, definition))

    def __str__(self) -> str:
        return f"{self.span}: {self.severity}[{self.rule}] {self.message}"


def without_repeats(findings: list[Finding]) -> list[Finding]:
    """Leave out the findings that only repeat another of these."""
    if not any(finding.repeats for finding in findings):
        return findings
    present = {ascii(finding.identity) for finding in findings}
    return [finding for finding in findings if finding.repeats not in present]
