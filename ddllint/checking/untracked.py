"""In a hook, names the file that a failing root needs, which is on the disk but not in the commit."""

from collections.abc import Sequence
from dataclasses import replace

from ddllint.base.source import display_path
from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.lint.finding import Severity
from ddllint.workspace.disk import Disk
from ddllint.workspace.files import Files


def note_untracked_needs(session: Session, results: Sequence[RootResult]) -> None:
    """The errors in such a root's own files get a help that names the file."""
    disk, failing = Disk(), [result for result in results if result.may_hide_findings]
    if not failing:
        return
    plain = session.with_files(Files(session.files.overlays, session.files, disk), [session.workspace.root])
    for result in failing:
        files = plain.map_of(result.path).root(result.path).files if disk.exists(result.path) else ()
        if names := ", ".join(
            f"`{display_path(path)}`" for path in files if not session.files.disk.exists(path)
        ):
            help = f"it needs {names}, which the commit lacks; `git add` adds an untracked file"
            result.findings = [
                replace(one, help=help, fix=None, help_if_many=None)
                if one.severity is Severity.ERROR
                else one
                for one in result.findings
            ]
