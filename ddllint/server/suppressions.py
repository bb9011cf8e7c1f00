"""Where to write the comment that suppresses a finding."""

from functools import cached_property

from ddllint.base.source import Source, Span
from ddllint.lint.finding import Edit, Finding
from ddllint.lint.language import Language
from ddllint.lint.suppressions import read_suppressions

_PROBE = "/* a */ // b"


class Suppressor:
    def __init__(self, source: Source, language: Language) -> None:
        self._source, self._language = source, language
        self._existing = read_suppressions(source, language)

    @cached_property
    def _comments(self) -> list[Span]:
        return list(self._language.comments(self._source))

    @cached_property
    def _has_c_comments(self) -> bool:
        return len(list(self._language.comments(Source(self._source.path, _PROBE.encode())))) == 2

    def edit(self, finding: Finding) -> Edit | None:
        """The comment goes on the finding's own line, so that it suppresses no more than it must."""
        source, line = self._source, self._source.line_span(finding.line)
        for known in self._existing:
            if known.names and known.covers == line:
                return Edit(source.span(known.listing.end, known.listing.end), f", {finding.rule}")
        if not self._has_c_comments:
            return None
        directive = f"ddllint: ignore[{finding.rule}]"
        end = line.start + len(line.text.rstrip())
        last = next((comment for comment in self._comments if comment.start < end <= comment.end), None)
        if last is None:
            return Edit(source.span(end, line.end), f" // {directive}")
        # The comment that is there may be a directive itself, and is left as it is.
        at = last.start
        return Edit(source.span(at, at), f"/* {directive} */ ") if at >= line.start else None
