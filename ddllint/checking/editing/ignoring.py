"""Works out the content of files with a suppression comment for each of their findings, in memory."""

from collections.abc import Iterator

from ddllint.base.source import Source
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.editing.edited_files import EditedFile, may_edit, with_edited_files
from ddllint.checking.editing.fixing import PASSES, Fixing
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding
from ddllint.lint.fixes import edited_data
from ddllint.lint.suppression_edits import Suppressor


def add_ignores(subject: Subject, only: str | None, baselines: Baselines) -> Fixing:
    """`only` is the real path of the one file that may change. What `baselines` accept gets no comment."""
    fixing, session = Fixing(check(subject)), subject.session
    # A comment that has not silenced its finding is not written again.
    tried: set[tuple[str, int, str]] = set()
    # A suppression can uncover another finding, such as that of a copy of the suppressed value.
    for _ in range(PASSES):
        progress = False
        for source, findings in _by_source(fixing.outcome, baselines, only):
            untried = [one for one in findings if _place(one) not in tried]
            tried.update(map(_place, untried))
            suppressor = Suppressor(source, session.language_of(source.path), session.registry.rules)
            edits = suppressor.edits(untried)
            if (data := edited_data(source, [one.edit for one in edits])) != source.data:
                edited = fixing.edited_files.setdefault(source.path, EditedFile(source, data))
                edited.data, progress = data, True
                edited.fixes += sum(len(one.findings) for one in edits)
        if not progress:
            break
        subject = with_edited_files(subject, fixing.edited_files)
        fixing.outcome = check(subject)
    return fixing


def _place(finding: Finding) -> tuple[str, int, str]:
    """Lines are counted from the end, since a comment for the whole file adds one at the top."""
    source = finding.span.source
    return source.path, len(source.line_starts) - finding.line if finding.span.end else -1, finding.rule


def _by_source(
    outcome: Outcome, baselines: Baselines, only: str | None
) -> Iterator[tuple[Source, list[Finding]]]:
    """The new findings in each file that may be edited. A config, or a file that was not read, may not."""
    session, by_path = outcome.session, dict[str, list[Finding]]()
    for finding, _ in baselines.match([outcome]).new:
        by_path.setdefault(finding.span.source.path, []).append(finding)
    for path, findings in by_path.items():
        if only in (None, path) and path in outcome.files and may_edit(session, path):
            source = session.files.read(path)
            if isinstance(source, Source) and source.data:
                yield source, [finding for finding in findings if finding.span.source.data == source.data]
