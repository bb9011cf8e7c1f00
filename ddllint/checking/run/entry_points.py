"""Finds the `entry-points` that no program has. Only a check of a whole workspace can tell."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ddllint.base.source import Source, Span
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.session import Session
from ddllint.checking.run.settings import Settings
from ddllint.lint.entry_names import DefinedNames, UnmatchedEntryPoint, matching
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram
from ddllint.workspace.paths import is_within


def matched_entry_points(session: Session, root: str, program: BaseProgram) -> list[str]:
    """The patterns of `entry-points`, in the configs of a program's files, that match a name in it."""
    configs = [session.settings_of(source.path, root).config for source in program.sources]
    patterns = sorted({pattern for config in configs for pattern in config.entry_points or ()})
    defined = next(program.facts(DefinedNames), None) if patterns else None
    return [pattern for pattern in patterns if defined and any(matching(pattern, defined.names))]


def unmatched_entry_points(
    session: Session, settings: Iterable[Settings], results: Sequence[RootResult]
) -> Iterator[Finding]:
    if not results or any("" in result.failures for result in results):
        return
    matched = {pattern for result in results for pattern in result.entry_points}
    for one in settings:
        config = one.config
        unmatched = [
            pattern for pattern in dict.fromkeys(config.entry_points or ()) if pattern not in matched
        ]
        stating = next(layer for layer in config.chain if layer.entry_points is config.entry_points)
        # An inherited name may be that of any program under the config that states it.
        folders = [config.root, stating.root]
        if not (unmatched and stating.path and all(_is_checked(session, folder) for folder in folders)):
            continue
        source = session.files.read(stating.path)
        if isinstance(source, Source):
            sources, broken = (
                _sources(session, results),
                _sources(session, [r for r in results if not r.is_whole]),
            )
            facts = [UnmatchedEntryPoint(_place(source, name), name, sources, broken) for name in unmatched]
            yield from one.runner.run(BaseProgram(source, facts), UnmatchedEntryPoint.language, False)[0]


def _is_checked(session: Session, folder: str) -> bool:
    return any(is_within(folder, path) for path in session.paths)


def _sources(session: Session, results: Sequence[RootResult]) -> tuple[Source, ...]:
    read = map(session.files.read, sorted({path for result in results for path in result.files}))
    return tuple(source for source in read if isinstance(source, Source))


def _place(config: Source, pattern: str) -> Span:
    """Where a pattern stands in the config, or else its key. `tomllib` gives no places, so this searches."""
    key = re.search(r"""(?m)^[^#\n]*?(entry-points)["']?\s*=""", config.text)
    start, end = key.span(1) if key else (0, 0)
    string = re.compile(rf"""(["']){re.escape(pattern)}\1""").search(config.text, end)
    return config.span(*string.span()) if string else config.span(start, end)
