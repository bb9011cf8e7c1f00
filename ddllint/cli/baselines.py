"""The options of `ddllint check` for baselines, and the two that write them."""

from __future__ import annotations

import argparse
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.terminal import counted
from ddllint.checking.baselines.matching import Baselines, Matching, with_settings
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.settings import Settings
from ddllint.cli.streams import say

if TYPE_CHECKING:
    from ddllint.lint.baseline import Baseline

_RUN_FAILED = "The baseline is left as it was, since a part of the run has failed."


def add_baseline_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("baseline").add_argument
    add("--baseline", metavar="FILE", help="report only findings that are not in this file")
    add("--no-baseline", action="store_true", help="report and fix what the config's baseline accepts, too")
    add("--update-baseline", action="store_true", help="accept the present findings into the baseline")
    add("--prune-baseline", action="store_true", help="remove the entries whose findings are gone")


def baselines_from(args: argparse.Namespace) -> Baselines:
    return Baselines(args.baseline, must_exist=not args.update_baseline, enabled=not args.no_baseline)


def update(outcomes: Sequence[Outcome], baselines: Baselines) -> None:
    """Accept every finding. The entries of files and rules that were not checked stay."""
    from ddllint.checking.baselines.stale_entries import Coverage

    def own(settings: Settings) -> Baseline | None:
        path = baselines.given or settings.config.baseline
        return baselines.open(path) if path else None

    targets = {settings: own(settings) for outcome in outcomes for settings in outcome.settings}
    checked: dict[Baseline, dict[str, Collection[str]]] = {one: {} for one in targets.values() if one}
    if not checked:
        raise UsageError("--update-baseline needs --baseline FILE, or `baseline` in the config")
    if any(outcome.failures for outcome in outcomes):
        say(_RUN_FAILED)
        return
    for file, settings in ((path, one.settings_of(path)) for one in outcomes for path in one.wanted):
        if target := targets[settings]:
            checked[target][file] = settings.active
    found, coverages = with_settings(outcomes), [Coverage(outcome, baselines) for outcome in outcomes]
    for baseline, files in checked.items():
        findings = [finding for finding, settings in found if targets.get(settings) is baseline]
        baseline.update(findings, files, lambda path: all(one.is_deleted(path) for one in coverages))
        say(f"The {_name(baseline, checked)} holds {counted(baseline.counts.total(), 'finding')}.")


def prune(outcomes: Sequence[Outcome], baselines: Baselines, matching: Matching) -> None:
    """Remove the stale entries, and accept nothing new."""
    from ddllint.checking.baselines.stale_entries import stale_entries

    if not matching.unmatched:
        raise UsageError("--prune-baseline needs --baseline FILE, or `baseline` in the config")
    if any(outcome.failures for outcome in outcomes):
        say(_RUN_FAILED)
        return
    stale = stale_entries(outcomes, baselines, matching)
    for baseline, entries in stale.by_baseline.items():
        if entries:
            baseline.save(baseline.counts - entries)
        name = _name(baseline, stale.by_baseline)
        left = counted(baseline.counts.total(), "finding")
        say(f"Removed {_entries(entries.total(), 'stale')} from the {name}, which holds {left}.")
    _say_uncertain(stale.uncertain)


def say_stale(outcomes: Sequence[Outcome], baselines: Baselines, matching: Matching) -> None:
    if not any(matching.unmatched.values()):
        return
    from ddllint.checking.baselines.stale_entries import stale_entries

    stale = stale_entries(outcomes, baselines, matching)
    if count := stale.total:
        pronoun = "it" if count == 1 else "them"
        say(f"The baseline has {_entries(count, 'stale')}; --prune-baseline removes {pronoun}.")
    _say_uncertain(stale.uncertain)


def _name(baseline: Baseline, among: Collection[Baseline]) -> str:
    return f"baseline {display_path(baseline.path)}" if len(among) > 1 else "baseline"


def _say_uncertain(count: int) -> None:
    if count:
        findings = "its finding" if count == 1 else "their findings"
        say(f"Kept {_entries(count, 'unmatched')} in the baseline, since an error may hide {findings}.")


def _entries(count: int, adjective: str) -> str:
    return f"{count:,} {adjective} {'entry' if count == 1 else 'entries'}"
