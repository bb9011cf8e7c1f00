"""Runs the rules on one root, and on the contexts that alternative its own."""

from collections.abc import Iterable

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.entry_points import matched_entry_points
from ddllint.checking.previous_roots import with_former_schemas
from ddllint.checking.results import RootResult, Verdict
from ddllint.checking.session import Loading, Session
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.language import AmbiguousContext, BaseProgram, UnreadableFile
from ddllint.lint.registry import PLUGIN_ERRORS, describe
from ddllint.workspace.files import digest
from ddllint.workspace.roots import Root

# With this many alternatives that differ, more of them would add nothing to the warning.
_DOUBTS_ENOUGH = 8


def check_root(session: Session, root: Root) -> RootResult:
    """A failure of the engine or a plugin is part of the result, so that the run goes on."""
    try:
        with limits.room_to_work():
            if session.history:
                root = with_former_schemas(session, session.history, root)
            return check_loaded(session, session.load(root))
    except UsageError:
        raise
    except PLUGIN_ERRORS as error:
        plugin = session.registry.origins["language", session.language_of(root.path).name]
        failure = f"plugin `{plugin}` failed on {display_path(root.path)}: {describe(error)}"
        return RootResult(root, files=[session.files.real(root.path)], failures={"": failure})


def check_loaded(session: Session, loading: Loading) -> RootResult:
    root, program = loading.root, loading.program
    if session.history:
        session.history.compare(session, root, program)
    findings, failures = _run(session, root, program)
    files = [source.path for source in program.sources]
    result = RootResult(root, findings, files, program.is_whole, failures=failures)
    result.entry_points = matched_entry_points(session, root.path, program)
    rules = session.settings_of(root.path).runner.rules
    if root.alternatives and any(rule.language == AmbiguousContext.language for rule in rules):
        _try_alternatives(session, loading, result)
    loading.questions.update(("config", path) for path in (root.path, *files))
    result.questions = sorted(map(list, loading.questions))
    return result


def _run(session: Session, root: Root, program: BaseProgram) -> tuple[list[Finding], dict[str, str]]:
    """Each file of a program is held to the rules of its own config."""
    language = _language(session, root, program)
    own = session.settings_of(root.path)
    by_file = {source.path: session.settings_of(source.path, root.path) for source in program.sources[1:]}
    findings: list[Finding] = []
    failures: dict[str, str] = {}
    for settings in dict.fromkeys([*by_file.values(), own]):
        found, failed = settings.runner.run(program, language)
        findings += [item for item in found if by_file.get(item.span.source.path, own) is settings]
        failures |= failed
    return (session.history.explain(findings, program) if session.history else findings), failures


def _language(session: Session, root: Root, program: BaseProgram) -> str:
    was_read = next(program.facts(UnreadableFile), None) is None
    return session.language_of(root.path).name if was_read else ""


def _try_alternatives(session: Session, loading: Loading, result: RootResult) -> None:
    root = loading.root
    result.verdicts.append(_verdict(session, root, loading.program, result.findings))
    tried: dict[str, Verdict] = {}
    for alternative in root.alternatives:
        if alternative.content not in tried:
            if sum(verdict != result.verdicts[0] for verdict in tried.values()) >= _DOUBTS_ENOUGH:
                return
            other = session.load(root._replace(context=alternative.context))
            loading.questions.update(other.questions)
            if session.history:
                session.history.compare(session, root, other.program, alternative)
            findings, _ = _run(session, root, other.program)
            tried[alternative.content] = _verdict(session, root, other.program, findings)
        result.verdicts.append(tried[alternative.content])


def _verdict(session: Session, root: Root, program: BaseProgram, findings: list[Finding]) -> Verdict:
    """A schema's own warnings are no evidence, and its errors are compared by their text, not their place."""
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
