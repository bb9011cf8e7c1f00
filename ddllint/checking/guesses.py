"""Tells of the map's guesses: beside the findings that rest on one, and where one has a rival."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.lint.finding import Finding, Related, Severity
from ddllint.lint.language import AmbiguousContext, BaseProgram
from ddllint.source import Source, Span, display_path
from ddllint.workspace.paths import may_quote
from ddllint.workspace.roots import PRELUDE, Guess, Rival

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
    doubts = list(_untold_doubts(session, results))
    for rivals in _sets_of_rivals([rival for _, rival in doubts]):
        own = [(result, rival) for result, rival in doubts if {rival.taken.path, rival.other.path} <= rivals]
        roles = {rival.taken.role for _, rival in own}
        users = [
            result
            for result in results
            if any(r.taken.role in roles and {r.taken.path, r.other.path} <= rivals for r, _ in result.trials)
        ]
        taken = Counter(sorted(rival.taken for _, rival in own)).most_common(1)[0][0]
        taken = taken if len(roles) == 1 else Guess(PRELUDE, taken.path)
        fact, runner = _ambiguity(session, taken, rivals, users), session.settings_of(own[0][0].path).runner
        yield from runner.run(BaseProgram(fact.span.source, [fact]), fact.language, any_language=False)[0]


def _untold_doubts(session: Session, results: Sequence[RootResult]) -> Iterator[tuple[RootResult, Rival]]:
    """Where one of two rivals has a slip of its own that this run reports, that is the one thing to say."""
    errors = [f for result in results for f in result.findings if f.severity is Severity.ERROR]
    faulty = {finding.span.source.path for finding in errors}
    garbled = {f.span.source.path for f in errors if session.registry.rules[f.rule].family == "syntax"}
    for result in results:
        for rival, verdict in result.trials:
            told = faulty if verdict.own == result.verdicts[0].own else garbled
            if verdict != result.verdicts[0] and told.isdisjoint([rival.taken.path, rival.other.path]):
                yield result, rival


def _sets_of_rivals(rivals: list[Rival]) -> list[frozenset[str]]:
    """Rivals for one role are joined where they share a file."""
    by_role: dict[str, list[frozenset[str]]] = {}
    for role, *pair in sorted({(rival.taken.role, rival.taken.path, rival.other.path) for rival in rivals}):
        sets = by_role.get(role, [])
        joined = frozenset(pair).union(*(paths for paths in sets if not paths.isdisjoint(pair)))
        by_role[role] = [paths for paths in sets if paths.isdisjoint(pair)] + [joined]
    every = dict.fromkeys(paths for sets in by_role.values() for paths in sets)
    return [paths for paths in every if not any(paths < other for other in every)]


def _ambiguity(
    session: Session, taken: Guess, rivals: frozenset[str], users: list[RootResult]
) -> AmbiguousContext:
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
