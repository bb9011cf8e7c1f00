"""The lines on standard error that say what a run did."""

from collections import Counter
from collections.abc import Sequence

from ddllint.checking.results import RootResult
from ddllint.cli.streams import say
from ddllint.lint.finding import Finding, Severity
from ddllint.report.terminal import counted
from ddllint.source import display_path


def inferred_context(result: RootResult) -> str:
    parts = [f"prelude {display_path(path)}" for path in result.inferred_preludes]
    parts += [f"{device} is {display_path(folder)}" for device, folder in result.inferred_map.items()]
    return ", ".join(parts)


def say_inferred(results: Sequence[RootResult], verbose: bool) -> None:
    inferred = [result for result in results if result.inferred_preludes or result.inferred_map]
    for result in inferred if verbose else ():
        say(f"{display_path(result.path)}: inferred {inferred_context(result)}")
    if inferred:
        advice = "`ddllint init` pins them" if verbose else "-v lists them, `ddllint init` pins them"
        say(f"Inferred {counted(len(inferred), 'context')}; {advice}.")


def say_totals(findings: Sequence[Finding], results: Sequence[RootResult], baselined: int) -> None:
    files = len({path for result in results for path in result.files})
    if not files and not findings:
        say("No files to check.")
        return
    counts = Counter(finding.severity for finding in findings)
    found = ", ".join(counted(counts[severity], severity.value) for severity in Severity if counts[severity])
    hidden = f" ({baselined:,} more in the baseline)" if baselined else ""
    say(f"Checked {counted(files, 'file')}: {found or 'no findings'}{hidden}.")


def say_fixable(findings: Sequence[Finding]) -> None:
    safe = sum(1 for finding in findings if finding.fix and finding.fix.safe)
    unsafe = sum(1 for finding in findings if finding.fix and not finding.fix.safe)
    offers = [f"{safe:,} with --fix"] * bool(safe) + [f"{unsafe:,} with --fix --unsafe-fixes"] * bool(unsafe)
    if offers:
        say(f"Fixable: {', '.join(offers)}.")
