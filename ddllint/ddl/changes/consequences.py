"""Links each shift to the findings that it caused."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace

from ddllint.base.source import Source, Span
from ddllint.ddl.changes.facts import Shift
from ddllint.ddl.changes.written import words
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import DONE, Constant, Field
from ddllint.lint.finding import Finding, Related, Severity

RULE = "shifted-initializer"
_CONSEQUENCES_SHOWN = 3


def with_consequences(findings: Sequence[Finding], program: Program) -> list[Finding]:
    """Add notes that link each reported shift and the findings that follow from it, both ways.

    Findings inside a shifted list lose their fixes, which depend on the wrong fields and would make
    the list look updated.
    """
    shifts = list(program.facts(Shift)) if any(one.rule == RULE for one in findings) else []
    if not shifts:
        return list(findings)
    causes, caused, result = _Causes(shifts, program), dict[tuple[Source, int], list[Finding]](), []
    unversioned = {shift.span.source for shift in shifts if shift.obstacle == "unversioned"}
    for finding in findings:
        if finding.span.source in unversioned and causes.around(finding.span):
            # No commit can put it right, whatever severity a config gives it.
            finding = replace(finding, severity=Severity.NOTE)
        if finding.rule == RULE:
            result.append(finding)
            continue
        inside = causes.around(finding.span)
        finding = replace(finding, fix=None) if inside and finding.fix else finding
        is_before = inside and finding.span.end <= inside.span.start  # The first item that moved comes later.
        if not is_before and (shift := inside or causes.upstream_of(finding)):
            caused.setdefault((shift.span.source, shift.span.start), []).append(finding)
            verb = "follows" if inside else "may follow"
            note = f"this {verb} from a change of `{shift.struct}`: see `{RULE}`"
            finding = finding._with_notes(Related(shift.span, note))
        result.append(finding)
    return [
        _explaining(one, caused.get((one.span.source, one.span.start))) if one.rule == RULE else one
        for one in result
    ]


def _explaining(finding: Finding, caused: list[Finding] | None) -> Finding:
    if not caused:
        return finding
    shown = sorted(caused, key=lambda other: -other.severity.rank)[:_CONSEQUENCES_SHOWN]
    return finding._with_notes(
        *[Related(one.span, f"this explains the {one.severity} `{one.rule}`") for one in shown]
    )


class _Causes:
    def __init__(self, shifts: list[Shift], program: Program) -> None:
        self.program = program
        self.by_owner = {shift.owner: shift for shift in reversed(shifts)}
        # The shifts that lie in no other, by file and in order. All the text inside them is affected.
        self.outermost: dict[Source, list[Shift]] = {}
        for shift in sorted(shifts, key=lambda shift: (shift.extent.start, -shift.extent.end)):
            own = self.outermost.setdefault(shift.extent.source, [])
            if not own or own[-1].extent.end <= shift.extent.start:
                own.append(shift)
        self.upstream: dict[str, Shift | None] = {}

    def around(self, span: Span) -> Shift | None:
        shifts = self.outermost.get(span.source, [])
        at = bisect_right(shifts, span.start, key=lambda shift: shift.extent.start) - 1
        return shifts[at] if at >= 0 and span.end <= shifts[at].extent.end else None

    def upstream_of(self, finding: Finding) -> Shift | None:
        """For an error in an unchanged constant that was valid before, a shift in a value that it reads."""
        name = finding.definition
        earlier = self.program.earlier
        if name is None or earlier is None or finding.severity is not Severity.ERROR:
            return None
        if name not in self.upstream:
            old, new = earlier.definitions.get(name), self.program.definitions.get(name)
            self.upstream[name] = None
            if isinstance(old, Constant | Field) and isinstance(new, Constant | Field):
                is_untouched = old.task.state == DONE and words(old, old.node) == words(new, new.node)
                self.upstream[name] = self._search(new) if is_untouched else None
        return self.upstream[name]

    def _search(self, first: Constant | Field) -> Shift | None:
        pending, seen = [first.task], set()
        while pending:
            task = pending.pop()
            inputs = [*task.reads, *(constant.task for constant in task.addressed)]
            fresh = [one for one in inputs if one not in seen]
            if shift := next((self.by_owner[t.owner] for t in fresh if t.owner in self.by_owner), None):
                return shift
            pending += fresh
            seen.update(fresh)
        return None
