"""Notes on each finding which files were inferred for its root, and reports choices that may be wrong."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from ddllint.base.source import Source, Span, display_path
from ddllint.base.terminal import counted
from ddllint.checking.run.results import RootResult, Traits
from ddllint.checking.run.session import Session
from ddllint.lint.finding import Finding, Related, Severity
from ddllint.lint.language import BaseProgram
from ddllint.workspace.paths import may_quote
from ddllint.workspace.roots import AMBIGUITIES, Alternative, Choice, Root

# The families whose findings do not depend on the context.
_CONTEXT_FREE = ("syntax", "files", "suppressions")


def traits_of(session: Session, findings: Iterable[Finding]) -> dict[str, Traits]:
    names = {finding.rule for finding in findings}
    rules = [session.registry.rules[name] for name in names]
    return {rule.name: Traits(rule.family, rule.unanimous, rule.compares) for rule in rules}


def with_inference_notes(session: Session, result: RootResult) -> list[Finding]:
    """A root's findings, each with the files that were inferred for it."""
    root, rules = result.root, result.traits
    if not root.choices or not result.findings:
        return result.findings
    describe = session.map_of(root.path).describe_file
    notes = [
        Related(_start(session, choice.path), f"this depends on the inferred {describe(choice)}")
        for choice in root.choices
    ]
    return [
        finding._with_notes(*notes)
        if finding.span.source.path in root.own_files and rules[finding.rule].family not in _CONTEXT_FREE
        else finding
        for finding in result.findings
    ]


def depends_on_context(finding: Finding, root: Root, rules: Mapping[str, Traits]) -> bool:
    """Whether a finding is in the root's own files, and another schema might take it away."""
    rule = rules[finding.rule]
    is_own = finding.span.source.path in root.own_files
    return is_own and rule.family not in _CONTEXT_FREE and not rule.compares


def with_passing_fallbacks(
    session: Session, results: Sequence[RootResult], findings: list[Finding]
) -> tuple[list[Finding], dict[Hashable, str]]:
    """Where roots fail with the inferred file and pass with another, their first finding says so.

    That advice is also returned alone, by the finding's identity.
    """
    users: dict[tuple[Choice, Choice], list[tuple[Root, Alternative]]] = {}
    for result in results:
        if result.passing_fallback is not None:
            fallback = result.root.fallbacks[result.passing_fallback]
            users.setdefault((fallback.taken, fallback.other), []).append((result.root, fallback))
    if not users:
        return findings, {}
    by_file: dict[str, list[int]] = {}
    for position, finding in enumerate(findings):
        by_file.setdefault(finding.span.source.path, []).append(position)
    findings, rules, advice = list(findings), traits_of(session, findings), dict[Hashable, str]()
    for own in users.values():
        # Errors come first. Each place is a finding's position, and the number of its root in `own`.
        places = []
        for number, (root, _) in enumerate(own):
            positions = [position for path in root.own_files for position in by_file.get(path, ())]
            for position in positions:
                if depends_on_context(findings[position], root, rules):
                    places.append((findings[position].severity is not Severity.ERROR, position, number))
        if places:
            _, position, number = min(places)
            others = len({place[2] for place in places}) - 1
            (root, fallback), finding = own[number], findings[position]
            advice[finding.identity] = text = _fallback_advice(session, root, fallback, others)
            findings[position] = _with_fallback(session, finding, fallback.other.path, text)
    return findings, advice


def _fallback_advice(session: Session, root: Root, fallback: Alternative, others: int) -> str:
    root_map, path = session.map_of(root.path), fallback.other.path
    users = display_path(root.path) + (f" and {counted(others, 'other file')} fit" if others else " fits")
    return (
        f"{users} {display_path(path)}: if that is the real {root_map.describe_file(fallback.other)}, "
        f"say so with {root_map.how_to_pin(root, fallback)}"
    )


def _with_fallback(session: Session, finding: Finding, path: str, advice: str) -> Finding:
    related = Related(_start(session, path), "the data fits another schema, the file")
    help = (
        f"{finding.help} {advice}"
        if (finding.help or "").endswith("?")
        else "; ".join(filter(None, [finding.help, advice]))
    )
    return replace(finding, help=help, related=(*finding.related, related))


def ambiguities(session: Session, results: Sequence[RootResult]) -> Iterator[Finding]:
    """One finding for each set of candidate files between which some root's findings differ."""
    differing = list(_differing_alternatives(results))
    for paths in _candidate_sets(one for _, one in differing):
        own = [(result, one) for result, one in differing if _is_among(one, paths)]
        roles = {one.taken.role for _, one in own}
        users = []
        for result in results:
            if any(one.taken.role in roles and _is_among(one, paths) for one, _ in result.trials):
                users.append(result)
        taken = Counter(sorted(one.taken for _, one in own)).most_common(1)[0][0]
        # Files that have several roles are reported as files, and not as the folder of one role.
        program = _ambiguity(session, taken if len(roles) == 1 else taken._replace(folder=""), paths, users)
        yield from session.settings_of(own[0][0].path).runner.run(program, AMBIGUITIES, any_language=False)[0]


def _is_among(alternative: Alternative, paths: frozenset[str]) -> bool:
    return alternative.taken.path in paths and alternative.other.path in paths


def _differing_alternatives(results: Sequence[RootResult]) -> Iterator[tuple[RootResult, Alternative]]:
    """The candidate schemas with which a root has other findings than with the inferred one.

    If one of the two schemas has an error that explains the difference, that error is reported and is enough.
    """
    invalid, unparsable = set(), set()
    for result in results:
        for finding in result.findings:
            if finding.severity is Severity.ERROR:
                invalid.add(finding.span.source.path)
                if result.traits[finding.rule].family == "syntax":
                    unparsable.add(finding.span.source.path)
    for result in results:
        for one, verdict in result.trials:
            reported = invalid if verdict.own == result.verdicts[0].own else unparsable
            if verdict != result.verdicts[0] and reported.isdisjoint([one.taken.path, one.other.path]):
                yield result, one


def _candidate_sets(alternatives: Iterable[Alternative]) -> list[frozenset[str]]:
    """The sets of files that could be the same schema. The pairs `a, b` and `b, c` become `a, b, c`."""
    by_role: dict[str, list[frozenset[str]]] = {}
    for role, *pair in sorted({(one.taken.role, one.taken.path, one.other.path) for one in alternatives}):
        sets = by_role.get(role, [])
        joined = frozenset(pair).union(*(paths for paths in sets if not paths.isdisjoint(pair)))
        by_role[role] = [paths for paths in sets if paths.isdisjoint(pair)] + [joined]
    every = dict.fromkeys(paths for sets in by_role.values() for paths in sets)
    return [paths for paths in every if not any(paths < other for other in every)]


def _ambiguity(
    session: Session, taken: Choice, paths: frozenset[str], users: list[RootResult]
) -> BaseProgram:
    """A program that holds only the language's fact about the ambiguity, for the rules to report."""
    failing = dict.fromkeys([taken.path, *sorted(paths)], 0)
    for user in users:
        verdicts = {choice.path: user.verdicts[0] for choice in user.root.choices}
        verdicts |= {one.other.path: verdict for one, verdict in user.trials}
        for path in paths.intersection(verdicts):
            failing[path] += verdicts[path].fails
    candidates = [(_start(session, path), count) for path, count in failing.items()]
    starts, first = [_start(session, user.path) for user in users], users[0].path
    fact = session.map_of(first).ambiguity(taken, starts, candidates, session.settings_of(first).config)
    return BaseProgram(candidates[0][0].source, [fact])


def _start(session: Session, path: str) -> Span:
    """The start of a file, without its text if that may not be quoted."""
    source = session.files.read(path)
    if not isinstance(source, Source) or not may_quote(source.path, session.workspace.trusted):
        source = Source(path, b"")
    return source.span(0, 0)
