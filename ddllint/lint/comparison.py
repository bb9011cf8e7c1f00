"""What a language may offer for comparing two revisions of a program."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

from ddllint.base.source import Span
from ddllint.lint.finding import Edit, Finding
from ddllint.lint.value_diff import Diff

# The language's class of programs.
P = TypeVar("P")
P_contra = TypeVar("P_contra", contravariant=True)


@dataclass(frozen=True, eq=False)
class Earlier(Generic[P]):
    """A root's program in a known state: one that its text may have been written for."""

    program: P
    # What to give to `--against` for this revision. Empty if it is the default.
    name: str = ""
    # Whether its own mistakes count as accepted, so that keeping them is no new finding.
    is_accepted: bool = True
    # False if its inferred schema is another file than today's, so that no edit may rely on it.
    is_certain: bool = True
    # False if only its schema counts: the revision lacks the root, or its data is known to be migrated.
    has_lists: bool = True
    # Whether it came after the revision: a later commit, or what a migration wrote. These are given in order.
    is_step: bool = False
    # For a step that is a commit: its name, those of its ancestors, and whether it is a merge.
    commit: str = ""
    ancestors: Container[str] = ()
    is_merge: bool = False
    # For a step, the files in which a migration has found all data up to date.
    settled: Container[str] = ()
    # For a step, the files that were committed later but without their schema, so that it knows better.
    preferred: Container[str] = ()
    # For a step, the files that may have been restored and edited since, and only look as they do in it.
    doubted: Container[str] = ()
    # The files that this state lacks. It has today's in their place, only to reach the schema.
    absent: Container[str] = ()
    # The files whose text in this state is not known, as when git ignores them. It may have today's instead.
    unknown: Container[str] = ()
    # Those of them that may be taken to be written for this state all the same.
    presumed: Container[str] = ()
    # The files whose earlier text git lacks, and that the user has not named. They are never rewritten.
    unnamed: Container[str] = ()
    # The other roots of its schema from which data may have been moved or copied here.
    donors: Callable[[], Iterable[Earlier[P]]] = tuple
    # For the paths of some schemas and of their data, lines of still earlier programs, each the latest first.
    history: Callable[[Sequence[str], Sequence[str]], Iterable[Iterable[Past[P]]]] = lambda *_: ()


class Past(NamedTuple, Generic[P]):
    """A program before a change of its schema. `changed` evaluates it as that change left it."""

    program: P
    changed: Callable[[], P | None]


class PlanStep(NamedTuple):
    """One line of a migration's plan, like `Target.desc` and `added`."""

    subject: str
    change: str


class Question(NamedTuple):
    """What became of the field `subject`? `span` is that of the finding which asks."""

    span: Span
    subject: str
    # The names that it may have now, and the only likely one, if there is one.
    candidates: Sequence[str]
    proposed: str | None
    # Gives the edit of the schema that states an answer: a candidate, or None to delete the values.
    answer: Callable[[str | None], Edit]


class Verified(NamedTuple):
    """The first difference, as a sentence, and how many values were compared in each file."""

    difference: str | None
    compared: Mapping[str, int]


class Migration(Protocol[P_contra]):
    """The edits that bring the data of one program up to date."""

    @property
    def edits(self) -> Sequence[Edit]: ...

    @property
    def preparations(self) -> Mapping[Edit, PlanStep]:
        """Edits to make before the data is examined again, each of which renames a use of a type."""

    @property
    def questions(self) -> Sequence[Question]: ...

    @property
    def plan(self) -> Mapping[PlanStep, Mapping[str, set[Span]]]:
        """For each step, the places by what is done there, like `list padded`."""

    @property
    def stale_files(self) -> Collection[str]:
        """The paths of the files in which its edits leave some data as it was written."""

    @property
    def stale_definitions(self) -> Collection[str]:
        """The full names of the definitions that hold that data."""

    @property
    def unexamined(self) -> Sequence[tuple[Span, str]]:
        """Where an error hides data that may need migrating, each with a sentence that says so."""

    @property
    def unpaired(self) -> Sequence[Span]:
        """The new or rewritten data of changed types, which is taken to be up to date."""

    def verify(self, after: P_contra) -> Verified:
        """Compare the program that results from the edits with the earlier one."""


class ComparisonSupport(Protocol[P]):
    """What `Language.comparison_support` returns. `program.earlier` is set with or without it."""

    # The rule that reports what needs migrating. Its fixes are made only through `migration`.
    migration_rule: str

    def record_changes(self, program: P, earlier: Sequence[Earlier[P]]) -> None:
        """Record on `program`, as facts for the rules, how it differs from its earlier revisions."""

    def migration(self, program: P, wanted: Container[Edit]) -> Migration[P]:
        """For a program whose changes are recorded. `wanted` has the edits of the findings to fix."""

    def schema_files(self, program: P) -> Sequence[str]:
        """The paths of the files whose changes can make data stale."""

    def link_consequences(self, findings: Sequence[Finding], program: P) -> list[Finding]:
        """The same findings, where each one that results from a recorded change refers to that change."""

    def diff_values(self, root: str, old: P | None, new: P | None) -> Diff:
        """The values that differ. `root` is the name to show, and None a revision that lacks the root."""
