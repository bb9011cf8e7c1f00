"""Locations for code hosts such as GitHub, whose paths start at the root of the repository."""

import os
from dataclasses import replace

from ddllint.base.source import Span, display_path
from ddllint.lint.finding import Finding, Related

_PLACES_SHOWN = 10


class Repository:
    def __init__(self, root: str) -> None:
        self.root = os.path.realpath(root)
        self._paths: dict[str, str] = {}

    def path(self, span: Span) -> str:
        """Links are followed, since GitHub shows nothing at the path of one."""
        path = span.source.path
        if path not in self._paths:
            # A source that was not read goes by the name under which it was found.
            self._paths[path] = display_path(os.path.realpath(path) if span.source.data else path, self.root)
        return self._paths[path]

    def holds(self, span: Span) -> bool:
        path = self.path(span)
        return path.partition("/")[0] != os.pardir and not os.path.isabs(path)

    def uri(self, span: Span) -> tuple[str, bool]:
        """A file's URI, and whether it is relative to the root. One on another drive is not."""
        from pathlib import Path
        from urllib.parse import quote

        path = self.path(span)
        if os.path.isabs(path):
            return Path(path).as_uri(), False
        return quote(path, errors="surrogateescape"), True

    def anchored(self, finding: Finding) -> Finding:
        """Move a finding in an outside file to the include that brings it in, where it can be shown."""
        if self.holds(finding.span):
            return finding
        include = next((place.span for place in finding.included_from if self.holds(place.span)), None)
        if include is None:
            return finding
        origin = Related(finding.span, "the mistake is outside the repository")
        return replace(finding, span=include, related=(origin, *finding.related), fix=None)

    def lines(self, finding: Finding, others: str = "") -> list[str]:
        """A finding as plain lines, the first of which names its place. `others` is a note on its group."""
        lines = [f"{self.path(finding.span)}:{finding.line}:{finding.column}: {finding.message}"]
        if finding.label:
            lines.append(finding.label)
        notes = [self.describe(place) for place in finding.places[:_PLACES_SHOWN]]
        if len(finding.places) > _PLACES_SHOWN:
            notes.append(f"and {len(finding.places) - _PLACES_SHOWN:,} more")
        lines += [f"note: {note}" for note in [*notes, others] if note]
        return [*lines, f"help: {finding.help}"] if finding.help else lines

    def describe(self, place: Related) -> str:
        span = place.span
        return f"{place.message} at {self.path(span)}:{span.line}:{span.column}"
