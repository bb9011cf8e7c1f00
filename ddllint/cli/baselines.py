"""Holds the findings of a run against its baselines: the one that is given, or that of each config."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.terminal import counted
from ddllint.checking.merging import Outcome
from ddllint.checking.settings import Settings
from ddllint.cli.streams import say
from ddllint.lint.finding import Finding

if TYPE_CHECKING:
    from ddllint.lint.baseline import Baseline

Judged = list[tuple[Finding, Settings]]


def beyond_baselines(found: Judged, outcomes: Sequence[Outcome], given: str | None, update: bool) -> Judged:
    """The findings that no baseline accepts, after the update if one is asked for."""
    opened: dict[str, Baseline] = {}

    def baseline(path: str, must_exist: bool) -> Baseline:
        from ddllint.lint.baseline import Baseline

        return opened.get(path) or opened.setdefault(path, Baseline(path, must_exist))

    chains: dict[Settings, list[Baseline]] = {}
    for outcome in outcomes:
        for settings in outcome.settings:
            paths = [given] if given else outcome.session.workspace.baselines_of(settings.config)
            chains[settings] = [baseline(path, not update) for path in paths]
    if update:
        _update(found, outcomes, given, opened)
    return [pair for pair in found if not any(one.take(pair[0]) for one in chains.get(pair[1], ()))]


def _update(
    found: Judged, outcomes: Sequence[Outcome], given: str | None, opened: dict[str, Baseline]
) -> None:
    checked: dict[str, dict[str, Collection[str]]] = {}
    for outcome in outcomes:
        for settings in outcome.settings:
            checked.setdefault(given or settings.config.baseline or "", {})
        for file in outcome.wanted:
            settings = outcome.settings_of(file)
            checked[given or settings.config.baseline or ""][file] = settings.active
    checked.pop("", None)
    if not checked:
        raise UsageError("--update-baseline needs --baseline FILE, or `baseline` in the config")
    if any(outcome.failures for outcome in outcomes):
        say("The baseline is left as it was, since not every rule ran.")
        return
    for path, files in checked.items():
        opened[path].update([item for item, own in found if (given or own.config.baseline) == path], files)
        name = f" {display_path(path)}" * (len(checked) > 1)
        say(f"The baseline{name} holds {counted(opened[path].counts.total(), 'finding')}.")
