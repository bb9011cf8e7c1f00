"""Reports a group of findings with the same cause as one finding, with a note on the others."""

from collections import Counter
from collections.abc import Callable

from ddllint.base.source import Span
from ddllint.base.terminal import counted, short
from ddllint.lint.grouping import Group, group_findings, without_indexes
from ddllint.lint.output import Report

_FILES_NAMED = 6


def shown_groups(report: Report) -> list[Group]:
    """What a format for people shows: each group, or with `show_all` each finding."""
    return list(map(Group, report.findings)) if report.show_all else group_findings(report.findings)


def describe_others(group: Group, path_of: Callable[[Span], str]) -> str:
    """How many more findings a group has, and where."""
    home = group.first.span.source.path
    spans = {finding.span.source.path: finding.span for finding in group.others}
    counts = Counter(finding.span.source.path for finding in group.others)
    paths = sorted(counts, key=lambda path: path != home)
    # One file too many takes no more room to name than to count.
    named = paths if len(paths) <= _FILES_NAMED + 1 else paths[:_FILES_NAMED]
    places = []
    for path in named:
        data_place = _data_place(group) if path == home else None
        places.append((counts[path], data_place or path_of(spans[path])))
    if rest := paths[len(named) :]:
        places.append((sum(counts[path] for path in rest), counted(len(rest), "other file")))
    (first_count, first_place), *others = places
    parts = [f"{first_count:,} more like it in {first_place}"]
    parts += [f"{count:,} in {place}" for count, place in others]
    if len(parts) > 1:
        parts[-1] = f"and {parts[-1]}"
    return f"{', '.join(parts)}; --show-all lists {'them' if len(group.others) > 1 else 'it'}"


def _data_place(group: Group) -> str | None:
    """A path like `rows[…].port`, if the findings in the first one's file differ only in their indexes."""
    first = group.first
    near = [first, *(other for other in group.others if other.span.source.path == first.span.source.path)]
    place, *others = {without_indexes(finding.data_path or "") for finding in near}
    return f"`{short(place)}`" if "[" in place and not others else None
