"""Orders findings for a report: by file and position, with a file after the files that it depends on."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram


class FileUses(NamedTuple):
    """A fact of a program with several files: for the path of each, those that it depends on."""

    paths: Mapping[str, Collection[str]]


def in_program_order(findings: Sequence[Finding], program: BaseProgram) -> list[Finding]:
    """The findings of one program, with those of a file after those of the files that it depends on."""
    is_spread = len({finding.span.source for finding in findings}) > 1
    uses = next(program.facts(FileUses), None) if is_spread else None
    return _ordered(findings, uses.paths if uses else {})


def causes_first(findings: Sequence[Finding], programs: Iterable[Sequence[Finding]]) -> list[Finding]:
    """The findings of a whole check, keeping the order that files have in each program's own findings."""
    after: dict[str, set[str]] = {}
    for own in programs:
        paths = [path for path, _ in groupby(finding.span.source.path for finding in own)]
        for earlier, later in pairwise(paths):
            after.setdefault(later, set()).add(earlier)
    return _ordered(findings, after)


def _ordered(findings: Sequence[Finding], after: Mapping[str, Collection[str]]) -> list[Finding]:
    """A depth-first topological sort, with ties by path. Unlike `graphlib`, it tolerates cycles."""
    rank: dict[str, int] = {}
    seen: set[str] = set()
    stack = [("", iter(sorted({finding.span.source.path for finding in findings})))]
    while stack:
        path = next((path for path in stack[-1][1] if path not in seen), None)
        if path is None:
            rank.setdefault(stack.pop()[0], len(rank))
        else:
            seen.add(path)
            stack.append((path, iter(sorted(after.get(path, ())))))
    return sorted(findings, key=lambda finding: (rank[finding.span.source.path], finding.identity))
