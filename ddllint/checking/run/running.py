"""Runs the rules on one root, and again with each alternative to what was inferred for it."""

from collections.abc import Iterable

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.run.ambiguity import depends_on_context, traits_of
from ddllint.checking.run.entry_points import matched_entry_points
from ddllint.checking.run.results import RootResult, Verdict
from ddllint.checking.run.session import Loading, Session
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.language import BaseProgram, UnreadableFile
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.lint.runner import Runner
from ddllint.workspace.files import digest
from ddllint.workspace.roots import AMBIGUITIES, Alternative, Root

# With this many alternatives that differ, more of them would add nothing to the warning.
_MAX_AMBIGUITIES = 8


def check_root(subject: Subject, root: Root) -> RootResult:
    """A failure of the engine or a plugin is part of the result, so that the run goes on."""
    session = subject.session
    try:
        with limits.room_to_work():
            root = subject.before_loading(root)
            return check_loaded(subject, session.load(root))
    except UsageError:
        raise
    except PLUGIN_ERRORS as error:
        plugin = session.registry.origins["language", session.language_of(root.path).name]
        failure = f"plugin `{plugin}` failed on {display_path(root.path)}: {describe(error)}"
        return RootResult(root, files=[session.files.real(root.path)], failures={"": failure})


def check_loaded(subject: Subject, loading: Loading) -> RootResult:
    session, root, program = subject.session, loading.root, loading.program
    findings, failures = _run(subject, root, program)
    files = [source.path for source in program.sources]
    result = RootResult(root, findings, files, program.is_whole, failures=failures)
    result.has_errors = _has_errors(session, root, program, findings)
    result.entry_points = matched_entry_points(session, root.path, program)
    result.unchecked_names = _unchecked_names(program, findings)
    rules = session.settings_of(root.path).runner.rules_of(AMBIGUITIES)
    if root.alternatives and any(rule.language == AMBIGUITIES for rule in rules):
        _try_alternatives(subject, loading, result)
    # Shifted data fits any stale copy of its schema, and pinning that copy would be bad advice.
    if root.fallbacks and not any(traits.compares for traits in traits_of(session, findings).values()):
        result.passing_fallback = _passing_fallback(session, loading, findings)
    loading.questions.update(("config", path) for path in (root.path, *files))
    result.questions = sorted(map(list, loading.questions))
    return result


def _unchecked_names(program: BaseProgram, findings: list[Finding]) -> list[str]:
    unknown = program.unchecked_names()
    if not unknown:
        return []
    reported = set()
    for finding in findings:
        if finding.severity is Severity.ERROR:
            reported.add((finding.span.source, finding.span.start))
            reported.update((step.span.source, step.span.start) for step in finding.flow)
    return sorted({span.text for span in unknown if (span.source, span.start) not in reported})


def _has_errors(session: Session, root: Root, program: BaseProgram, findings: list[Finding]) -> bool:
    """Whether the program has an error that may hide other findings, even one whose rule is not selected."""
    registry, unselected = session.registry, session.settings_of(root.path).unselected_errors
    names = {finding.rule for finding in findings}
    found = [registry.rules[name] for name in names]
    errors = [rule for rule in found if rule.severity is Severity.ERROR and rule.fatal is not False]
    # A shift hides findings too: the list's values fill other fields than those they were written for.
    if any(rule.hides_findings for rule in errors) or any(rule.compares for rule in found):
        return True
    language = _language(session, root, program)
    fatal = [rule.name for rule in unselected.rules_of(language) if rule.fatal]
    return any(Runner(registry, fatal, None, unselected.options).run(program, language))


def _run(
    subject: Subject, root: Root, program: BaseProgram, alternative: Alternative | None = None
) -> tuple[list[Finding], dict[str, str]]:
    """The findings, and the failures by rule. `alternative` is the one that `program` was loaded with."""
    subject.before_rules(root, program, alternative)
    findings, failures = _run_rules(subject.session, root, program)
    return subject.after_rules(root, program, findings), failures


def _run_rules(session: Session, root: Root, program: BaseProgram) -> tuple[list[Finding], dict[str, str]]:
    """Each file of a program is checked by the rules of its own config."""
    language = _language(session, root, program)
    own = session.settings_of(root.path)
    by_file = {source.path: session.settings_of(source.path, root.path) for source in program.sources[1:]}
    findings: list[Finding] = []
    failures: dict[str, str] = {}
    for settings in dict.fromkeys([*by_file.values(), own]):
        found, failed = settings.runner.run(program, language)
        findings += [item for item in found if by_file.get(item.span.source.path, own) is settings]
        failures |= failed
    return findings, failures


def _language(session: Session, root: Root, program: BaseProgram) -> str:
    was_read = next(program.facts(UnreadableFile), None) is None
    return session.language_of(root.path).name if was_read else ""


def _try_alternatives(subject: Subject, loading: Loading, result: RootResult) -> None:
    session, root = subject.session, loading.root
    result.verdicts.append(_verdict(session, root, loading.program, result.findings))
    tried: dict[str, Verdict] = {}
    for alternative in root.alternatives:
        if alternative.content not in tried:
            if sum(verdict != result.verdicts[0] for verdict in tried.values()) >= _MAX_AMBIGUITIES:
                return
            other = session.load(root._replace(context=alternative.context))
            loading.questions.update(other.questions)
            findings, _ = _run(subject, root, other.program, alternative)
            tried[alternative.content] = _verdict(session, root, other.program, findings)
        result.verdicts.append(tried[alternative.content])


def _passing_fallback(session: Session, loading: Loading, findings: list[Finding]) -> int | None:
    """The position of the first other schema with which the root passes, if it fails with the inferred one.

    A root with errors passes if none is left. A root with only warnings passes if none of those is left.
    """
    root, rules = loading.root, traits_of(session, findings)
    severities = {one.severity for one in findings if depends_on_context(one, root, rules)} - {Severity.NOTE}
    if not severities:
        return None
    bad = {Severity.ERROR} if Severity.ERROR in severities else {Severity.ERROR, Severity.WARNING}
    tried = set()
    for position, fallback in enumerate(root.fallbacks):
        if fallback.content not in tried:
            tried.add(fallback.content)
            other = session.load(root._replace(context=fallback.context))
            loading.questions.update(other.questions)
            found, failures = _run_rules(session, root, other.program)
            rules |= traits_of(session, found)
            # The warnings in a schema say nothing of how the data fits it.
            left = [f for f in found if f.severity is Severity.ERROR or depends_on_context(f, root, rules)]
            if not failures and bad.isdisjoint(finding.severity for finding in left):
                return position
    return None


def _verdict(session: Session, root: Root, program: BaseProgram, findings: list[Finding]) -> Verdict:
    """A summary of a root's findings with one candidate schema, to compare with those with another.

    Two copies of a schema should come out equal. So warnings in the schema are left out, and its errors count
    by their text, since their places differ.
    """
    hidden, _ = session.settings_of(root.path).unselected_errors.run(
        program, _language(session, root, program)
    )
    found = [*findings, *hidden]
    own = [finding for finding in found if finding.span.source.path in root.own_files]
    errors = [f for f in found if f.severity is Severity.ERROR and f.span.source.path not in root.own_files]
    return Verdict(
        _digest((finding.rule, finding.span.source.path, finding.span.start) for finding in own),
        _digest((finding.rule, finding.span.text) for finding in errors),
        any(finding.severity is not Severity.NOTE for finding in [*own, *errors]),
    )


def _digest(marks: Iterable[tuple[object, ...]]) -> str:
    return digest(ascii(sorted(set(marks))).encode())
