"""What `ddllint check` does to files: `--fix`, `--add-ignores`, and `--diff` for either."""

import sys
from collections import Counter
from collections.abc import Callable, Mapping
from typing import NamedTuple

from ddllint.base.source import display_path
from ddllint.base.terminal import counted, printable
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.editing.edited_files import EditedFile
from ddllint.checking.editing.fixing import Fixing, fix
from ddllint.checking.editing.ignoring import add_ignores
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.subject import Subject
from ddllint.cli import streams
from ddllint.cli.streams import say
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.fixes import save
from ddllint.lint.patches import diff
from ddllint.workspace.files import Files


class Editing(NamedTuple):
    """One kind of edit, with the words for it. `plan` takes the one file that may change, if there is one."""

    plan: Callable[[Subject, str | None], Fixing]
    baselines: Baselines
    verb: str
    done: str
    left: str
    offers_guesses: bool = False


def fixes(baselines: Baselines, unsafe: bool) -> Editing:
    def plan(subject: Subject, only: str | None) -> Fixing:
        return fix(subject, unsafe, only, baselines)

    return Editing(plan, baselines, "fix", "fixed", "unfixed", offers_guesses=not unsafe)


def suppressions(baselines: Baselines) -> Editing:
    def plan(subject: Subject, only: str | None) -> Fixing:
        return add_ignores(subject, only, baselines)

    return Editing(plan, baselines, "suppress", "suppressed", "as it is")


def _stdin_path(subject: Subject) -> str | None:
    return next(iter(subject.session.files.overlays), None)


def _extent(fixing: Fixing) -> str:
    count = sum(item.fixes for item in fixing.edited_files.values())
    return f"{counted(count, 'finding')} in {counted(len(fixing.edited_files), 'file')}"


def _remaining(findings: list[Finding], after_fixes: bool, offers_guesses: bool) -> str:
    counts = Counter(finding.severity for finding in findings)
    found = ", ".join(counted(counts[severity], severity.value) for severity in Severity if counts[severity])
    verb = "would remain" if after_fixes else "remains" if len(findings) == 1 else "remain"
    guesses = sum(1 for finding in findings if finding.fix and not finding.fix.safe)
    offer = f"; --unsafe-fixes has a guess for {guesses:,}" if guesses and offers_guesses else ""
    return f"{found} {verb}{offer}."


def preview(subject: Subject, editing: Editing) -> int:
    """The status is 1 if there is anything to change."""
    fixing = editing.plan(subject, _stdin_path(subject))
    write_patch(fixing.edited_files)
    _say_refusal(fixing)
    for failure in fixing.outcome.failures:
        say(f"ddllint: error: {failure}")
    say(f"Would {editing.verb} {_extent(fixing)}." if fixing.edited_files else f"Nothing to {editing.verb}.")
    if left := [finding for finding, _ in editing.baselines.match([fixing.outcome]).new]:
        say(_remaining(left, bool(fixing.edited_files), editing.offers_guesses))
    return 2 if fixing.outcome.failures else int(bool(fixing.edited_files))


def write_patch(edited_files: Mapping[str, EditedFile]) -> None:
    patch = b"".join(diff(item.original, item.data) for _, item in sorted(edited_files.items()))
    if sys.stdout.isatty():
        lines = patch.decode("utf-8", "surrogateescape").replace("\r\n", "\n").split("\n")
        patch = "\n".join(printable(line.expandtabs(4)) for line in lines).encode()
    streams.write(patch)


def _say_refusal(fixing: Fixing) -> None:
    if fixing.refusal:
        say(f"The data is not migrated, since verification failed: {fixing.refusal}.")


def make_edits(subject: Subject, editing: Editing) -> Outcome:
    """Make the edits. The result has what is left."""
    piped = _stdin_path(subject)
    fixing = editing.plan(subject, piped)
    outcome = fixing.outcome
    _say_refusal(fixing)
    if piped is None and (why := fixing.record()):
        say(f"note: {why}")
    if piped is not None:
        streams.write(outcome.session.files.overlays[piped])
    elif failures := _save(fixing, editing):
        outcome = check(subject.with_files(Files(disk=outcome.session.files.disk)))
        outcome.failures += failures
    if fixing.edited_files:
        say(f"{editing.done.capitalize()} {_extent(fixing)}.")
    return outcome


def _save(fixing: Fixing, editing: Editing) -> list[str]:
    """The result says which files could not be written, and why. They leave `edited_files`."""
    failures = []
    for path, item in sorted(fixing.edited_files.items()):
        if why := save(item.original, item.data):
            del fixing.edited_files[path]
            failures.append(f"{display_path(path)} is left {editing.left}: {why}")
        else:
            say(f"Changed {display_path(path)}: {counted(item.fixes, 'finding')} {editing.done}.")
    return failures
