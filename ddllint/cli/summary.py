"""The lines on standard error that say what a run did."""

from collections import Counter
from collections.abc import Mapping, Sequence

from ddllint.base.source import display_path
from ddllint.base.terminal import counted
from ddllint.checking.baselines.matching import Matching
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.session import Session
from ddllint.cli.streams import say
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.grouping import group_findings
from ddllint.lint.output import COMMENT, Report
from ddllint.workspace.roots import Root

_LISTED = 3


def say_summary(outcomes: Sequence[Outcome], report: Report, matching: Matching, verbose: bool) -> None:
    roots = [result.root for outcome in outcomes for result in outcome.results]
    for warning in dict.fromkeys(text for outcome in outcomes for text in outcome.warnings):
        say(f"warning: {warning}")
    for outcome in outcomes:
        _say_passed_over(outcome)
        say_left_out(outcome.session, verbose)
        _say_unrecognized(outcome.session, verbose)
    _say_inferred(outcomes, verbose)
    _say_generated(roots, verbose)
    _say_unchecked_names(outcomes, verbose)
    files = {path for outcome in outcomes for path in outcome.files}
    more = {
        "in the baseline": len(matching.accepted),
        "that the earlier revision had": len(matching.old),
        "suppressed by comments": sum(one.by == COMMENT for one in report.suppressed),
    }
    _say_totals(report.findings, len(files), more)


def _say_passed_over(outcome: Outcome) -> None:
    space, languages = outcome.session.workspace, outcome.session.registry.languages.values()
    # Looking for them takes a walk, which other languages get only if there is nothing else to do.
    for language in [item for item in languages if item.is_fallback or not outcome.results]:
        for folder, reasons in space.passed_over(language.suffixes):
            why = ", ".join(f"{count:,} {reason}" for reason, count in reasons.most_common())
            files = counted(reasons.total(), f"{language.suffixes[0]} file")
            say(f"Passed over all of {display_path(folder)}, with {files}: {why}.")
    if space.paths and not outcome.results and not any(map(space.files.disk.is_folder, space.paths)):
        say(f"Passed over {counted(len(space.paths), 'file')}: excluded by the config.")


def say_left_out(session: Session, verbose: bool = False) -> None:
    """Any of them may use the files that were checked."""
    space = session.workspace
    if paths := [display_path(path) for path in space.listing.left_out if not space.is_excluded(path)]:
        say(f"Left out {counted(len(paths), 'file')} outside the sparse checkout: {_some(paths, verbose)}.")


def _say_unrecognized(session: Session, verbose: bool) -> None:
    """A badly broken program is among them."""
    language = session.options.overrides.language
    if paths := list(map(display_path, session.workspace.unrecognized())):
        say(
            f"Left out {counted(len(paths), 'file')} whose text is not plainly {language}: "
            f"{_some(paths, verbose)}. To check one, name it with --language."
        )


def _some(paths: Sequence[str], verbose: bool) -> str:
    return ", ".join(paths if verbose or len(paths) <= _LISTED else [*paths[:_LISTED], "…"])


def _say_inferred(outcomes: Sequence[Outcome], verbose: bool) -> None:
    inferred = [
        (one.session, result.root) for one in outcomes for result in one.results if result.root.choices
    ]
    if verbose:
        for session, root in inferred:
            say(f"{display_path(root.path)}: inferred {session.map_of(root.path).describe_choices(root)}")
    if inferred:
        advice = "`ddllint init` pins them" if verbose else "-v lists them, `ddllint init` pins them"
        say(f"Inferred {counted(len(inferred), 'context')}; {advice}.")


def _say_generated(roots: Sequence[Root], verbose: bool) -> None:
    paths = sorted({display_path(path) for root in roots for path in root.generated})
    if paths:
        say(
            f"Took {counted(len(paths), 'absent include')} that git ignores as generated: "
            f"{_some(paths, verbose)}."
        )


def _say_unchecked_names(outcomes: Sequence[Outcome], verbose: bool) -> None:
    results = [result for outcome in outcomes for result in outcome.results]
    names = sorted({f"`{name}`" for result in results for name in result.unchecked_names})
    if names:
        what = f"{counted(len(names), 'name')} that an absent generated include may define"
        say(f"Not checked: {what}: {_some(names, verbose)}.")


def _say_totals(findings: Sequence[Finding], files: int, more: Mapping[str, int]) -> None:
    if not files and not findings:
        say("No files to check.")
        return
    counts, groups = Counter(finding.severity for finding in findings), len(group_findings(findings))
    found = ", ".join(counted(counts[severity], severity.value) for severity in Severity if counts[severity])
    found += f" in {counted(groups, 'group')}" if groups < len(findings) else ""
    hidden = ", ".join(f"{count:,} more {where}" for where, count in more.items() if count)
    hidden = hidden and f" ({hidden})"
    say(f"Checked {counted(files, 'file')}: {found or 'no findings'}{hidden}.")


def say_fixable(findings: Sequence[Finding]) -> None:
    safe = sum(1 for finding in findings if finding.fix and finding.fix.safe)
    unsafe = sum(1 for finding in findings if finding.fix and not finding.fix.safe)
    offers = []
    if safe:
        offers.append(f"{safe:,} with --fix")
    if unsafe:
        offers.append(f"{unsafe:,} with --fix --unsafe-fixes")
    if offers:
        say(f"Fixable: {', '.join(offers)}.")
