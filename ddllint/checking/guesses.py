"""Tells of the map's guesses: beside the findings that rest on one, and where one has a rival."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.lint.finding import Finding, Related
from ddllint.lint.language import AmbiguousContext, BaseProgram
from ddllint.source import Source, Span, display_path
from ddllint.workspace.paths import may_quote
from ddllint.workspace.roots import PRELUDE

# The families whose findings hold in any context.
_OF_THE_TEXT = ("syntax", "files", "suppressions")


def with_guesses(session: Session, result: RootResult) -> list[Finding]:
    """A root's findings, each with the files that were inferred for it."""
    root, rules = result.root, session.registry.rules
    if not root.guesses or not result.findings:
        return result.findings
    notes = tuple(
        Related(
            _start(session, guess.path),
            "this rests on the inferred "
            + ("prelude" if guess.role == PRELUDE else f"file for `{guess.role}`"),
        )
        for guess in root.guesses
    )
    return [
        replace(finding, related=(*finding.related, *notes))
        if finding.span.source.path in root.own_files and rules[finding.rule].family not in _OF_THE_TEXT
        else finding
        for finding in result.findings
    ]


def ambiguities(session: Session, results: Sequence[RootResult]) -> Iterator[Finding]:
    """One finding for each set of rivals between which some root's findings differ."""
    for rivals in _sets_of_rivals(results):
        users = [result for result in results if any(r.taken.path in rivals for r in result.root.rivals)]
        users = [result for result in users if result.verdicts]
        fact = _ambiguity(session, rivals, users)
        runner = session.settings_of(next(user.path for user in users if user.doubts)).runner
        yield from runner.run(BaseProgram(fact.span.source, [fact]), fact.language, any_language=False)[0]


def _sets_of_rivals(results: Sequence[RootResult]) -> list[set[str]]:
    sets: list[set[str]] = []
    for pair in sorted({(r.taken.path, r.other.path) for result in results for r in result.doubts}):
        joined = set(pair).union(*(paths for paths in sets if not paths.isdisjoint(pair)))
        sets = [paths for paths in sets if paths.isdisjoint(pair)] + [joined]
    return sets


def _ambiguity(session: Session, rivals: set[str], users: list[RootResult]) -> AmbiguousContext:
    doubted = [rival.taken for user in users for rival in user.doubts if rival.taken.path in rivals]
    taken = Counter(sorted(doubted)).most_common(1)[0][0]
    failing = dict.fromkeys([taken.path, *sorted(rivals)], 0)
    for user in users:
        verdicts = {guess.path: user.verdicts[0] for guess in user.root.guesses}
        verdicts |= {rival.other.path: verdict for rival, verdict in user.trials}
        for path in rivals.intersection(verdicts):
            failing[path] += verdicts[path].fails
    config = session.settings_of(users[0].path).config
    return AmbiguousContext(
        _start(session, taken.path),
        tuple(_start(session, user.path) for user in users),
        tuple((_start(session, path), count) for path, count in failing.items()),
        None if taken.role == PRELUDE else (taken.role, display_path(taken.folder, config.root)),
    )


def _start(session: Session, path: str) -> Span:
    source = session.files.read(path)
    is_ours = isinstance(source, Source) and may_quote(source.path, session.workspace.trusted)
    return (source if isinstance(source, Source) and is_ours else Source(path, b"")).span(0, 0)
