"""Tells of the map's guesses: beside the findings that rest on one, and where one has an alternative."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ddllint.base.source import Source, Span, display_path
from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.lint.finding import Finding, Related, Severity
from ddllint.lint.language import AmbiguousContext, BaseProgram
from ddllint.workspace.paths import may_quote
from ddllint.workspace.roots import PRELUDE, Alternative, Guess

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
    """One finding for each set of alternatives between which some root's findings differ."""
    doubts = list(_untold_doubts(session, results))
    for alternatives in _sets_of_alternatives([alternative for _, alternative in doubts]):
        own = [
            (result, alternative)
            for result, alternative in doubts
            if {alternative.taken.path, alternative.other.path} <= alternatives
        ]
        roles = {alternative.taken.role for _, alternative in own}
        users = [
            result
            for result in results
            if any(
                r.taken.role in roles and {r.taken.path, r.other.path} <= alternatives
                for r, _ in result.trials
            )
        ]
        taken = Counter(sorted(alternative.taken for _, alternative in own)).most_common(1)[0][0]
        taken = taken if len(roles) == 1 else Guess(PRELUDE, taken.path)
        fact, runner = (
            _ambiguity(session, taken, alternatives, users),
            session.settings_of(own[0][0].path).runner,
        )
        yield from runner.run(BaseProgram(fact.span.source, [fact]), fact.language, any_language=False)[0]


def _untold_doubts(
    session: Session, results: Sequence[RootResult]
) -> Iterator[tuple[RootResult, Alternative]]:
    """The ambiguities worth reporting: not those where this run reports an error in one of the schemas."""
    errors = [f for result in results for f in result.findings if f.severity is Severity.ERROR]
    faulty = {finding.span.source.path for finding in errors}
    garbled = {f.span.source.path for f in errors if session.registry.rules[f.rule].family == "syntax"}
    for result in results:
        for alternative, verdict in result.trials:
            told = faulty if verdict.own == result.verdicts[0].own else garbled
            if verdict != result.verdicts[0] and told.isdisjoint(
                [alternative.taken.path, alternative.other.path]
            ):
                yield result, alternative


def _sets_of_alternatives(alternatives: list[Alternative]) -> list[frozenset[str]]:
    """Alternatives for one role are joined where they share a file."""
    by_role: dict[str, list[frozenset[str]]] = {}
    for role, *pair in sorted(
        {
            (alternative.taken.role, alternative.taken.path, alternative.other.path)
            for alternative in alternatives
        }
    ):
        sets = by_role.get(role, [])
        joined = frozenset(pair).union(*(paths for paths in sets if not paths.isdisjoint(pair)))
        by_role[role] = [paths for paths in sets if paths.isdisjoint(pair)] + [joined]
    every = dict.fromkeys(paths for sets in by_role.values() for paths in sets)
    return [paths for paths in every if not any(paths < other for other in every)]


def _ambiguity(
    session: Session, taken: Guess, alternatives: frozenset[str], users: list[RootResult]
) -> AmbiguousContext:
    failing = dict.fromkeys([taken.path, *sorted(alternatives)], 0)
    for user in users:
        verdicts = {guess.path: user.verdicts[0] for guess in user.root.guesses}
        verdicts |= {alternative.other.path: verdict for alternative, verdict in user.trials}
        for path in alternatives.intersection(verdicts):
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
