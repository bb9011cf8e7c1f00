"""What a language may offer for comparing two revisions of a program, and the records of a value diff."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import Literal, Protocol, TypeVar

from ddllint.base.terminal import counted
from ddllint.lint.finding import Finding

# The language's class of programs.
P_contra = TypeVar("P_contra", contravariant=True)


class Absent(Enum):
    """Stands for the side that an added or a removed value lacks. None is the null pointer."""

    ABSENT = "absent"


ABSENT = Absent.ABSENT
Event = Literal["changed", "added", "removed"]


@dataclass(frozen=True)
class Cause:
    """A changed definition. `place` is its `file:line`, in the earlier revision if it was removed."""

    name: str
    kind: str
    place: str
    event: Event


@dataclass(frozen=True)
class Change:
    """`old` and `new` have the form of `ddllint.evaluate`."""

    root: str
    path: str
    old: object
    new: object
    cause: Cause


@dataclass
class Diff:
    changes: list[Change] = field(default_factory=list)
    # Caveats: a root, and a sentence about it that quotes no text of the user's.
    notes: list[tuple[str, str]] = field(default_factory=list)

    def extend(self, other: Diff) -> None:
        self.changes += other.changes
        self.notes += other.notes

    def totals(self) -> str:
        if not self.changes:
            return "No value has changed."
        roots = {change.root for change in self.changes}
        return f"{counted(len(self.changes), 'change')} in {counted(len(roots), 'file')}."


class ComparisonSupport(Protocol[P_contra]):
    """What `Language.comparison_support` returns. `program.earlier` is set with or without it."""

    def record_changes(self, old: P_contra, new: P_contra) -> None:
        """Record on `new`, as facts for the rules, how it differs from `old`."""

    def link_consequences(self, findings: Sequence[Finding], program: P_contra) -> list[Finding]:
        """The same findings, where each one that results from a recorded change refers to that change."""

    def diff_values(self, root: str, old: P_contra | None, new: P_contra | None) -> Diff:
        """The values that differ. `root` is the name to show, and None a revision that lacks the root."""

    def diff_as_text(self, diff: Diff, show_all: bool, color: bool) -> str:
        """The changes for a terminal, with values in the language's own syntax."""

    def diff_as_markdown(self, diff: Diff, show_all: bool, revision: str) -> str:
        """The changes and notes for a comment on a pull request."""
