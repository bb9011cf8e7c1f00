"""One finding as a SARIF result."""

import base64
import re
from collections.abc import Sequence

import sarif_om as om  # type: ignore[import-untyped]

from ddllint.base.source import Source, Span
from ddllint.base.terminal import printable, shortened
from ddllint.lint.finding import Finding, Fix, Related
from ddllint.lint.fixes import apply_fixes
from ddllint.report.places import Repository

# GitHub's upload action computes `primaryLocationLineHash` itself, and warns of any other value there.
_FINGERPRINT = "ddllint/v1"
# GitHub keeps this many locations of a result.
_MOST_LOCATIONS = 100
_STEPS_LINKED = 10
_LONGEST_LINE = 2_000
_LARGEST_REWRITE = 100_000
_BRACES = str.maketrans({"{": "{{", "}": "}}"})
_IN_LINK = _BRACES | str.maketrans({"\\": "\\\\", "[": "\\[", "]": "\\]"})
_RAW_BYTE = re.compile("[\udc80-\udcff]")


def result(finding: Finding, repository: Repository, rule_index: int | None, fingerprint: str) -> om.Result:
    shown = repository.anchored(finding)
    related, left_out = _related(shown)
    location = om.Location(
        physical_location=_physical(shown.span, repository), logical_locations=_logical(finding.definition)
    )
    return om.Result(
        _explanation(shown, related, left_out),
        rule_id=finding.rule,
        rule_index=rule_index,
        kind=None,
        level=finding.severity.value,
        locations=[location],
        related_locations=[_location(place, repository, id) for id, place in enumerate(related, 1)] or None,
        code_flows=_flows(finding, repository) or None,
        fixes=_fixes(shown.fix, repository) if shown.fix else None,
        partial_fingerprints={_FINGERPRINT: fingerprint},
    )


def message(text: str) -> om.Message:
    return om.Message(text=_literal(text))


def _literal(text: str) -> str:
    """Text in which nothing reads as a placeholder or a link."""
    return printable(shortened(text, _LONGEST_LINE)).translate(_BRACES).replace("](", "]\\(")


def _explanation(finding: Finding, related: Sequence[Related], left_out: int) -> om.Message:
    """GitHub shows a related location only where the message links to it."""
    lines = [_literal(finding.message or finding.rule), _literal(finding.label or "")]
    for id, place in enumerate(related, 1):
        text = printable(shortened(place.message or "related", _LONGEST_LINE))
        lines.append(f"note: [{text.translate(_IN_LINK)}]({id})")
    if left_out:
        lines.append(f"note: and {left_out:,} more")
    if finding.help:
        lines.append(f"help: {_literal(finding.help)}")
    return om.Message(text="\n".join(filter(None, lines)))


def _related(finding: Finding) -> tuple[list[Related], int]:
    """The places to link, each once, and the number of others. A long flow is left to its code flow."""
    linked = dict.fromkeys([*finding.flow[:_STEPS_LINKED], *finding.related, *finding.included_from])
    kept = list(linked)[: _MOST_LOCATIONS - 1]
    return kept, len(set(finding.places)) - len(kept)


def _logical(definition: str | None) -> list[om.LogicalLocation] | None:
    if not definition:
        return None
    name = printable(definition)
    return [om.LogicalLocation(name=re.split(r"\W", name)[-1] or name, fully_qualified_name=name)]


def _location(place: Related, repository: Repository, id: int | None = None) -> om.Location:
    return om.Location(
        id=id,
        physical_location=_physical(place.span, repository),
        message=message(place.message) if place.message else None,
    )


def _physical(span: Span, repository: Repository) -> om.PhysicalLocation:
    return om.PhysicalLocation(artifact_location=_artifact(span, repository), region=_region(span))


def _artifact(span: Span, repository: Repository) -> om.ArtifactLocation:
    uri, is_relative = repository.uri(span)
    return om.ArtifactLocation(uri=uri, uri_base_id="%SRCROOT%" if is_relative else None)


def _region(span: Span) -> om.Region:
    (line, column), (end_line, end_column) = map(span.source.position, (span.start, span.end))
    return om.Region(start_line=line, start_column=column, end_line=end_line, end_column=end_column)


def _flows(finding: Finding, repository: Repository) -> list[om.CodeFlow]:
    flows = [_flow("The steps that lead to this finding.", finding.flow, repository)] if finding.flow else []
    if finding.included_from:
        chain = [*reversed(finding.included_from), Related(finding.span, finding.message)]
        flows.append(_flow("How the file is included.", chain, repository))
    return flows


def _flow(title: str, steps: Sequence[Related], repository: Repository) -> om.CodeFlow:
    if len(steps) > _MOST_LOCATIONS:
        last, skipped = steps[-1], len(steps) - _MOST_LOCATIONS
        steps = [*steps[: _MOST_LOCATIONS - 1], Related(last.span, f"after {skipped:,} more: {last.message}")]
    locations = [
        om.ThreadFlowLocation(location=_location(step, repository), importance=None) for step in steps
    ]
    return om.CodeFlow([om.ThreadFlow(locations)], message=message(title))


def _fixes(fix: Fix, repository: Repository) -> list[om.Fix] | None:
    span = fix.edits[0].span
    if fix.to_utf8 or any(_RAW_BYTE.search(edit.text) for edit in fix.edits):
        replacements = _byte_replacements(span.source, fix)
    else:
        replacements = [
            om.Replacement(_region(edit.span), om.ArtifactContent(text=edit.text) if edit.text else None)
            for edit in sorted(fix.edits, key=lambda edit: (edit.span.start, edit.span.end))
        ]
    if not replacements:
        return None
    change = om.ArtifactChange(_artifact(span, repository), replacements)
    return [om.Fix([change], description=message(fix.title), properties={"safe": fix.safe})]


def _byte_replacements(source: Source, fix: Fix) -> list[om.Replacement]:
    """For what lines and columns cannot say: a new encoding, or bytes that are not UTF-8."""
    old = source.data
    new, _ = apply_fixes(source, [fix])
    start = _shared_start(old, new)
    tail = _shared_start(old[start:][::-1], new[start:][::-1])
    inserted = new[start : len(new) - tail]
    if old == new or len(inserted) > _LARGEST_REWRITE:
        return []
    content = om.ArtifactContent(binary=base64.b64encode(inserted).decode()) if inserted else None
    return [om.Replacement(om.Region(byte_offset=start, byte_length=len(old) - tail - start), content)]


def _shared_start(one: bytes, other: bytes) -> int:
    differences = (index for index, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))
