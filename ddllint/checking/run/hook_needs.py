"""In a hook, finds the roots that need a file which the commit deletes, or has never had."""

import os
from collections.abc import Sequence
from dataclasses import replace

from ddllint.base.source import display_path
from ddllint.checking.run.plan import Plan, is_source, make_plan, part_names
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.session import Session
from ddllint.lint.finding import Severity
from ddllint.workspace.disk import Disk
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_checkout
from ddllint.workspace.roots import Root


def note_untracked_needs(session: Session, results: Sequence[RootResult]) -> None:
    """If a failing root needs a file that is on the disk but not in the commit, its errors say so."""
    disk, failing = Disk(), [result for result in results if result.may_hide_findings]
    if not failing:
        return
    plain = session.with_files(Files(session.files.overlays, session.files, disk), [session.workspace.root])
    for result in failing:
        if not disk.exists(result.path):
            continue
        files = plain.map_of(result.path).root(result.path).files
        lacking = [path for path in files if not session.files.disk.exists(path)]
        if lacking:
            names = ", ".join(f"`{display_path(path)}`" for path in lacking)
            help = f"it needs {names}, which the commit lacks; `git add` adds an untracked file"
            result.findings = [
                replace(one, help=help, fix=None, help_if_many=None)
                if one.severity is Severity.ERROR
                else one
                for one in result.findings
            ]


def users_of_deleted(session: Session, plan: Plan) -> list[Root]:
    """For a hook that compares nothing: the roots that need a file which the commit or the push deletes."""
    from ddllint.workspace.hooks import deleted_files

    space = session.workspace
    deleted = deleted_files(space.root) if is_checkout(space.root) else []
    if not deleted:
        return []
    names = part_names(session)
    parts = [path for path in deleted if os.path.basename(path).lower() in names or is_source(session, path)]
    planned = {root.path for root in plan.roots}
    # The hook of one language does not judge the files of another.
    languages = {session.language_of(path).name for path in space.wanted.files}
    languages = languages or {session.registry.fallback_language}
    return [
        root
        for root in make_plan(session, parts).roots
        if root.path not in planned
        and session.files.disk.exists(root.path)
        and session.language_of(root.path).name in languages
        and not space.is_skipped(root.path)
    ]
