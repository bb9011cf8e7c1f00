"""What a check runs on, and the steps at which a comparison adds to it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Self

from ddllint.checking.run.hook_needs import users_of_deleted
from ddllint.checking.run.plan import Plan, make_plan
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.session import Session
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Alternative, Root


@dataclass(frozen=True, eq=False)
class Subject:
    """The files of a session, as they are. `revisions.comparison.Comparison` extends it."""

    session: Session

    def with_files(self, files: Files, paths: Sequence[str] | None = None) -> Self:
        """The same on another view of the files, such as one with fixes applied."""
        return replace(self, session=self.session.with_files(files, paths))

    def plan(self) -> Plan:
        """The roots that the named files affect."""
        session = self.session
        plan = make_plan(session, session.workspace.wanted.files)
        if session.options.hook:
            plan.roots.extend(users_of_deleted(session, plan))
        return plan

    def before_loading(self, root: Root) -> Root:
        """The root to load in place of a planned one."""
        return root

    def before_rules(self, root: Root, program: BaseProgram, alternative: Alternative | None) -> None:
        """Record more facts in a program. `alternative` is the one that it was loaded with, if any."""

    def after_rules(self, root: Root, program: BaseProgram, findings: list[Finding]) -> list[Finding]:
        """The findings to keep for a program."""
        return findings

    def further_results(self) -> Iterable[RootResult]:
        """Results for files that are no root."""
        return ()

    def release_programs(self) -> None:
        """Let go of any programs that were kept from earlier roots."""

    def maker(self) -> Callable[[Session], "Subject"]:
        """A function that can be pickled, with which a spawned worker makes the same from its own session."""
        return Subject
