"""The result for one root, and its plain-data form for the cache and for worker processes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ddllint.base.source import Source, Span
from ddllint.lint.finding import Cause, Edit, Finding, Fix, Related, Severity
from ddllint.workspace.disk import Unread
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Alternative, Root


class Verdict(NamedTuple):
    """A root's findings in one context, as digests of those in its `own` files and in its `schemas`."""

    own: str
    schemas: str
    fails: bool


class Traits(NamedTuple):
    """What merging needs to know of a rule. It is cached with a result, so that no rule need be imported."""

    family: str
    unanimous: bool
    compares: bool


@dataclass(eq=False, repr=False)
class RootResult:
    """What the check of one root gave."""

    root: Root
    findings: list[Finding] = field(default_factory=list)
    # The real paths of its sources.
    files: list[str] = field(default_factory=list)
    is_whole: bool = True
    # Whether a rule found an error, even one that the config ignores or gives another severity.
    has_errors: bool = False
    # The patterns of `entry-points` that it has a match for.
    entry_points: list[str] = field(default_factory=list)
    # The unknown names that an absent generated file may define, and that no rule has reported.
    unchecked_names: list[str] = field(default_factory=list)
    # For a root with alternatives: its own verdict, then those of the alternatives that were tried.
    verdicts: list[Verdict] = field(default_factory=list)
    # For a root that fails: the position in `root.fallbacks` of the first with which it passes.
    passing_fallback: int | None = None
    # By the name of the rule that failed, or "" for the engine.
    failures: dict[str, str] = field(default_factory=dict)
    # Everything that was asked of the disk, for the cache to ask again.
    questions: list[list[str]] = field(default_factory=list)
    # Those of the rules of its findings, by name. Set when it is cached or merged.
    traits: dict[str, Traits] = field(default_factory=dict)

    @property
    def path(self) -> str:
        return self.root.path

    @property
    def may_hide_findings(self) -> bool:
        return bool(self.failures) or not self.is_whole or self.has_errors

    @property
    def trials(self) -> list[tuple[Alternative, Verdict]]:
        """Each alternative that was tried, with its verdict."""
        return list(zip(self.root.alternatives, self.verdicts[1:], strict=False))

    @property
    def ambiguities(self) -> list[Alternative]:
        """The alternatives that would give other findings."""
        return [alternative for alternative, verdict in self.trials if verdict != self.verdicts[0]]


def pack(result: RootResult) -> dict[str, Any]:
    """A result as plain data. Its root is left out, since `unpack` is given that."""
    return {**vars(result), "root": None, "findings": [_pack_finding(item) for item in result.findings]}


def _pack_span(span: Span) -> list[object]:
    # An empty source may stand for a file that is not to be read.
    return [span.source.path, span.start, span.end, bool(span.source.data)]


def _pack_finding(finding: Finding) -> dict[str, Any]:
    fix = finding.fix
    return {
        **vars(finding),
        "severity": finding.severity.value,
        "span": _pack_span(finding.span),
        "cause": finding.cause and [_pack_span(finding.cause.span), finding.cause.definition],
        "fix": fix and {**vars(fix), "edits": [[_pack_span(edit.span), edit.text] for edit in fix.edits]},
        **{key: [[_pack_span(p.span), p.message] for p in getattr(finding, key)] for key in _PLACES},
    }


_PLACES = ("related", "flow", "included_from")


def unpack(data: dict[str, Any], root: Root, files: Files) -> RootResult:
    findings = [_unpack_finding(item, files) for item in data["findings"]]
    verdicts = [Verdict(*verdict) for verdict in data["verdicts"]]
    traits = {name: Traits(*own) for name, own in data["traits"].items()}
    return RootResult(**{**data, "root": root, "findings": findings, "verdicts": verdicts, "traits": traits})


def _unpack_span(data: list[Any], files: Files) -> Span:
    path, start, end, has_text = data
    source = files.read(path) if has_text else Source(path, b"")
    if isinstance(source, Unread):
        raise ValueError(f"{path} can no longer be read")
    return Span(source, start, end)


def _unpack_finding(data: dict[str, Any], files: Files) -> Finding:
    fields = {
        **data,
        "severity": Severity(data["severity"]),
        "span": _unpack_span(data["span"], files),
    }
    for key in _PLACES:
        fields[key] = tuple(Related(_unpack_span(span, files), message) for span, message in data[key])
    if cause := data["cause"]:
        fields["cause"] = Cause(_unpack_span(cause[0], files), cause[1])
    if fix := data["fix"]:
        edits = tuple(Edit(_unpack_span(span, files), text) for span, text in fix["edits"])
        fields["fix"] = Fix(**{**fix, "edits": edits})
    return Finding(**fields)
