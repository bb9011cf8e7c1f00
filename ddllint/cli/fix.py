"""`ddllint check --fix` and `--diff`."""

import sys
from collections import Counter

from ddllint.base.source import display_path
from ddllint.base.terminal import counted, printable
from ddllint.checking.check import check
from ddllint.checking.comparison import Subject, current_session
from ddllint.checking.fixing import Fixing, fix
from ddllint.checking.merging import Outcome
from ddllint.checking.session import Session
from ddllint.cli import streams
from ddllint.cli.streams import say
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.fixes import diff, save
from ddllint.workspace.files import Files


def _stdin_path(session: Session) -> str | None:
    return next(iter(session.files.overlays), None)


def _extent(fixing: Fixing) -> str:
    count = sum(item.fixes for item in fixing.repairs.values())
    return f"{counted(count, 'finding')} in {counted(len(fixing.repairs), 'file')}"


def _remaining(findings: list[Finding], after_fixes: bool, unsafe: bool) -> str:
    counts = Counter(finding.severity for finding in findings)
    found = ", ".join(counted(counts[severity], severity.value) for severity in Severity if counts[severity])
    verb = "would remain" if after_fixes else "remains" if len(findings) == 1 else "remain"
    guesses = 0 if unsafe else sum(1 for finding in findings if finding.fix and not finding.fix.safe)
    offer = f"; --unsafe-fixes has a guess for {guesses:,}" if guesses else ""
    return f"{found} {verb}{offer}."


def preview(subject: Subject, unsafe: bool) -> int:
    """The status is 1 if there is anything to fix."""
    fixing = fix(subject, unsafe, _stdin_path(current_session(subject)))
    patch = b"".join(diff(item.original, item.data) for _, item in sorted(fixing.repairs.items()))
    if sys.stdout.isatty():
        lines = patch.decode("utf-8", "surrogateescape").replace("\r\n", "\n").split("\n")
        patch = "\n".join(printable(line.expandtabs(4)) for line in lines).encode()
    streams.write(patch)
    for failure in fixing.outcome.failures:
        say(f"ddllint: error: {failure}")
    say(f"Would fix {_extent(fixing)}." if fixing.repairs else "Nothing to fix.")
    if left := fixing.outcome.findings:
        say(_remaining(left, bool(fixing.repairs), unsafe))
    return 2 if fixing.outcome.failures else int(bool(fixing.repairs))


def repair(subject: Subject, unsafe: bool) -> Outcome:
    """Make the fixes. The result has what is left."""
    session = current_session(subject)
    piped = _stdin_path(session)
    fixing = fix(subject, unsafe, piped)
    outcome = fixing.outcome
    if piped is not None:
        streams.write(fixing.repairs[piped].data if fixing.repairs else session.files.overlays[piped])
    else:
        refused = {
            path: why for path, item in fixing.repairs.items() if (why := save(item.original, item.data))
        }
        for path, why in refused.items():
            del fixing.repairs[path]
            say(f"{display_path(path)} is left unfixed: {why}.")
        if refused:
            outcome = check(subject.with_files(Files()))
    if fixing.repairs:
        say(f"Fixed {_extent(fixing)}.")
    return outcome
