"""A test harness for rules. Sources go through the same code as `ddllint check`.

Expected findings stand beside the line that has them, with a part of the message if wanted:

    Box box = { .widht = 3 };  // expect: ignored-initializer "no field `widht`"
"""

import posixpath
import re
import tempfile
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from ddllint.checking.editing.fixing import fix
from ddllint.checking.revisions.base_revision import BaseRevision
from ddllint.checking.revisions.comparison import Comparison
from ddllint.checking.run.check import check
from ddllint.checking.run.session import Options, Session
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding
from ddllint.lint.language import ANY_LANGUAGE
from ddllint.lint.registry import Registry
from ddllint.lint.rule import EARLIER, RuleClass, examples
from ddllint.lint.selection import Selection
from ddllint.workspace.revision import EarlierText

__all__ = ["assert_examples", "assert_findings", "findings_of", "fixed"]

_WORKSPACE = "ddllint-test"
_MARK = re.compile(r"(?://|/\*|#|--)\s*expect:(.*)")
_EXPECTED = re.compile(r'([\w-][\w./-]*)(?:\s+"([^"]*)")?')


def findings_of(
    source: str,
    *rules: RuleClass,
    name: str = "main.ddl",
    files: Mapping[str, str] | None = None,
    earlier: str | None = None,
) -> list[Finding]:
    """What the default rules and `rules` find. `files` lie beside the source, and may include a config.

    `earlier` is what the source was in the revision of `--against`.
    """
    with _subject(source, rules, name, files, earlier) as subject:
        outcome = check(subject)
    assert not outcome.failures, "\n".join(outcome.failures)
    return outcome.findings


def assert_findings(
    source: str,
    *rules: RuleClass,
    name: str = "main.ddl",
    files: Mapping[str, str] | None = None,
    earlier: str | None = None,
) -> list[Finding]:
    """Check that the findings are exactly those of the `expect:` comments, and return them."""
    found = findings_of(source, *rules, name=name, files=files, earlier=earlier)
    left, problems = list(found), []
    for file, text in {**(files or {}), name: source}.items():
        for line, rule, words in _expectations(text):
            here = [
                f
                for f in left
                if (f.line, f.rule) == (line, rule) and _file_of(f) == posixpath.normpath(file)
            ]
            match = next((finding for finding in here if words in _wording(finding)), None)
            if match is None:
                problems.append(f"missing: {file}:{line}: {rule} {words}")
            else:
                left.remove(match)
    problems += [f"unexpected: {_file_of(f)}:{f.line}: {f.rule} {_wording(f)!r}" for f in left]
    assert not problems, "\n".join(problems)
    return found


def fixed(
    source: str,
    *rules: RuleClass,
    name: str = "main.ddl",
    files: Mapping[str, str] | None = None,
    unsafe: bool = False,
    earlier: str | None = None,
) -> str:
    """The source after `--fix`. It is linted again, to check that no fix is left over."""
    with _subject(source, rules, name, files, earlier) as subject:
        session = subject.session
        path = session.files.real(session.paths[0])
        fixing = fix(subject, unsafe, path)
    again = [
        f for f in fixing.outcome.findings if f.fix and (unsafe or f.fix.safe) and f.span.source.path == path
    ]
    assert not again, f"the fix does not settle: {again[0]}"
    edited = fixing.edited_files.get(path)
    return edited.data.decode("utf-8", "surrogateescape") if edited else textwrap.dedent(source)


def assert_examples(rule: RuleClass) -> None:
    """Check the rule's docstring: each `bad` block has its finding, and each `good` one has none."""
    blocks = examples(rule)
    assert {block.is_bad for block in blocks} == {True, False}, f"{rule.name} needs a bad and a good example"
    languages = Registry().languages
    for block in blocks:
        wanted = rule.language if rule.language != ANY_LANGUAGE else "ddl"
        language = languages.get(block.language) or languages.get(wanted)
        assert language, f"the language `{wanted}` is unknown; install the plugin that offers it"
        found = findings_of(
            block.text, rule, name="main" + language.suffixes[0], files=block.files, earlier=block.earlier
        )
        if block.is_bad:
            assert rule.name in {finding.rule for finding in found}, f"{rule.name} misses:\n{block.text}"
        else:
            assert not found, f"the good example of {rule.name} has {found[0]}"


def _file_of(finding: Finding) -> str:
    """The name that the finding's file was given under."""
    return Path(finding.span.source.path).as_posix().rpartition(f"/{_WORKSPACE}/")[2]


def _wording(finding: Finding) -> str:
    parts = finding.message, finding.label, finding.help, *(place.message for place in finding.places)
    return "\n".join(filter(None, parts))


def _expectations(text: str) -> Iterator[tuple[int, str, str]]:
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if mark := _MARK.search(line):
            yield from ((number, rule, words) for rule, words in _EXPECTED.findall(mark[1]))


@contextmanager
def _subject(
    source: str, rules: Sequence[RuleClass], name: str, files: Mapping[str, str] | None, earlier: str | None
) -> Iterator[Subject]:
    registry = Registry()
    registry.rules.load_all()
    for rule in rules:
        registry.rules.loaded.pop(getattr(rule, "name", ""), None)
        registry.add_rule(rule, rule.__module__)
    assert not registry.failures, "\n".join(registry.failures)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch).resolve() / _WORKSPACE
        (folder / ".git").mkdir(parents=True)  # Makes it a workspace of its own, wherever it lies.
        for file, text in {**(files or {}), name: source}.items():
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(textwrap.dedent(text).encode("utf-8", "surrogateescape"))
        selection = Selection(extend_select=[rule.name for rule in rules])
        options = Options(selection=selection, comparing=earlier is not None)
        session = Session(options, [str(folder / name), str(folder)], registry=registry)
        if earlier is None:
            yield Subject(session)
        else:
            data = textwrap.dedent(earlier).encode("utf-8", "surrogateescape")
            disk = EarlierText(session.files.real(session.paths[0]), data)
            yield Comparison(session, BaseRevision(EARLIER, disk, session))
