"""Finds the findings whose words cannot have come from some files."""

from collections.abc import Collection, Iterable

from ddllint.base import limits
from ddllint.checking.run.merging import conclude
from ddllint.checking.run.running import check_loaded
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding
from ddllint.workspace.files import Files
from ddllint.workspace.roots import Root


def findings_without(
    session: Session, roots: Iterable[Root], wanted: set[str], private: Collection[str]
) -> list[Finding]:
    """What a check of the roots finds if the `private` files are empty.

    A rule, and above all a plugin's, may quote any value in any message. So only a message that comes out
    the same without those files is known to tell nothing of them.
    """
    overlays = {**session.files.overlays, **dict.fromkeys(private, b"")}
    emptied = session.with_files(Files(overlays, session.files))
    with limits.room_to_work():
        results = [check_loaded(Subject(emptied), emptied.load(root)) for root in roots]
    return conclude(emptied, wanted, results).findings
