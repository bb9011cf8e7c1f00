"""Lets git's `HEAD` veto a fix, in a run that compares with no revision.

Naming the fields of `{ 1, 2 }` changes no value. But if its struct has gained a first field since the last
commit, the names would fix the values to the wrong fields, and no comparison could find that afterwards.
"""

import os
from dataclasses import replace

from ddllint.base.errors import UsageError
from ddllint.checking.revisions.comparison import Comparison, compare_with
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.session import Session, open_session
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding


def withhold_vetoed(subject: Subject, outcome: Outcome) -> None:
    if not isinstance(subject, Comparison):
        outcome.findings = without_vetoed_fixes(subject.session, outcome.findings)


def without_vetoed_fixes(session: Session, findings: list[Finding]) -> list[Finding]:
    """The findings, less the fixes that rules with `fix_compares` do not offer when they see `HEAD`."""
    rules = {name for name, rule in session.registry.rules.items() if rule.fix_compares}
    doubtful = {_place(one) for one in findings if one.fix and one.rule in rules}
    if not doubtful or not _is_repository(session.workspace.root):
        return findings
    try:
        unfixed = [one for one in _findings_against_head(session) if one.fix is None]
        reasons = {_place(one): one.help for one in unfixed if _place(one) in doubtful}
    except UsageError as error:
        reason = f"there is no fix, since the data cannot be compared with `HEAD`: {error}"
        reasons = dict.fromkeys(doubtful, reason)
    return [
        replace(one, fix=None, help=reasons[_place(one)]) if _place(one) in reasons else one
        for one in findings
    ]


def _is_repository(root: str) -> bool:
    """An empty `.git` folder only marks the root of a workspace. In a linked worktree, `.git` is a file."""
    git = os.path.join(root, ".git")
    return os.path.isfile(git) or os.path.exists(os.path.join(git, "HEAD"))


def _findings_against_head(session: Session) -> list[Finding]:
    options = session.options._replace(comparing=True)
    # A hook's session sees the files as git does already.
    opener = Session if options.hook else open_session
    comparing = opener(options, session.paths, session.files, session.registry, session.workspace.root)
    return check(compare_with(comparing, "HEAD")).findings


def _place(finding: Finding) -> tuple[str, str, int]:
    return finding.rule, finding.span.source.path, finding.span.start
