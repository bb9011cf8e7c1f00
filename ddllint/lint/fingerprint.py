"""Identifies a finding in a way that survives moved lines, new indentation and other line ends."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import accumulate

from ddllint.base.source import Span, display_path
from ddllint.lint.finding import Finding

_CONTEXT = 200


def fingerprint(finding: Finding, root: str) -> str:
    """Identical mistakes in one definition share a fingerprint; callers count them."""
    rule, *texts = signature(finding)
    return _digest(rule, display_path(finding.span.source.path, root), *texts)


def possible_fingerprints(rule: str, definition: str, text: Span, root: str) -> Iterator[str]:
    """The fingerprints of all findings that a rule could have in a definition: one for each run of tokens."""
    path = display_path(text.source.path, root)
    around = _without_whitespace(definition.rpartition("#")[2])
    pieces = re.findall(r"\w+|\S", text.text)
    joined, bounds = "".join(pieces), [0, *accumulate(map(len, pieces))]
    marked = {
        joined[start : min(end, start + _CONTEXT)]
        for index, start in enumerate(bounds)
        for end in bounds[index : index + _CONTEXT + 1]
    }
    return (_digest(rule, path, around, one) for one in marked)


def user_fingerprint(rule: str, definition: str, path: str, root: str) -> str:
    """The fingerprint of a finding with a `cause`, which is reported once for each affected definition."""
    return _digest(rule, display_path(path, root), definition, "")


def _digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode("utf-8", "backslashreplace")).hexdigest()[:32]


def signature(finding: Finding) -> tuple[str, str, str]:
    """What a fingerprint is made of, apart from the file."""
    if finding.cause and finding.definition:
        # The marked text is just the definition's first use of the cause, so the full name stands in for it.
        return finding.rule, finding.definition, ""
    span = finding.span
    # The name goes without its scopes, since those of a fragment differ from root to root.
    around = finding.definition and finding.definition.rpartition("#")[2]
    if around is None:
        line = span.source.line_span(span.line)
        around = span.source.text[
            max(line.start, span.start - _CONTEXT) : min(line.end, span.start + _CONTEXT)
        ]
    return finding.rule, _without_whitespace(around), _without_whitespace(span.text)


def unique_fingerprints(findings: Iterable[Finding], root: str) -> Iterator[str]:
    """For a code host, which needs them to differ. Findings with equal fingerprints are numbered in order."""
    seen: Counter[str] = Counter()
    for finding in findings:
        digest = fingerprint(finding, root)
        seen[digest] += 1
        yield f"{digest}:{seen[digest]}"


def _without_whitespace(text: str) -> str:
    return "".join(text.split())[:_CONTEXT]
