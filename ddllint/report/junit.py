"""Findings as a JUnit XML report: a test suite for each file, and a failed test for each finding."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from ddllint.base.terminal import printable
from ddllint.lint.finding import Finding
from ddllint.lint.output import OutputFormat, Report
from ddllint.report.places import Repository

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_OWN_SUITE = "ddllint"
# The attribute of a suite that counts each kind of element in it.
_COUNTED = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}


class JUnit(OutputFormat):
    name = "junit"
    shows_suppressed = True

    def render(self, report: Report) -> str:
        from xml.etree.ElementTree import Element, indent, tostring

        suites = _Suites(Element("testsuites", name=_OWN_SUITE))
        repository = Repository(report.repository)
        for failure in report.failures:
            _add_result(suites.add_case(_OWN_SUITE, "run"), "error", failure.splitlines(), message=failure)
        for finding in report.findings:
            case = _finding_case(suites, finding, repository)
            lines = repository.lines(finding)
            _add_result(case, "failure", lines, message=finding.message, type=finding.severity.value)
        for hidden in report.suppressed:
            case = _finding_case(suites, hidden.finding, repository)
            lines = repository.lines(hidden.finding)
            _add_result(case, "skipped", [hidden.described, *lines], message=hidden.described)
        if not len(suites.root):  # Some CI systems take a report with no test for a failure.
            suites.add_case(_OWN_SUITE, "no findings")
        for element in suites.root, *suites.root:
            element.attrib |= {name: str(len(element.findall(f".//{tag}"))) for name, tag in _COUNTED.items()}
        indent(suites.root)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(suites.root, "unicode")}\n'


class _Suites:
    def __init__(self, root: Element) -> None:
        self.root = root
        self._by_name: dict[str, Element] = {}
        self._cases: Counter[tuple[str, str]] = Counter()

    def add_case(self, suite: str, name: str, **attributes: str) -> Element:
        """Equal names are numbered, since a CI system may show only one test of a name."""
        if suite not in self._by_name:
            self._by_name[suite] = _add(self.root, "testsuite", name=suite)
        self._cases[suite, name] += 1
        number = self._cases[suite, name]
        if number > 1:
            name += f" ({number})"
        return _add(self._by_name[suite], "testcase", name=name, classname=suite, **attributes)


def _finding_case(suites: _Suites, finding: Finding, repository: Repository) -> Element:
    """A CI system follows a test by its name, so that has the finding's fingerprint and not its line."""
    from ddllint.lint.fingerprint import fingerprint

    name = finding.rule
    if finding.definition:  # The scopes are left out, since those of a fragment differ from root to root.
        name += f" in {finding.definition.rpartition('#')[2]}"
    name += f" [{fingerprint(finding, repository.root)[:8]}]"
    path = repository.path(finding.span)
    return suites.add_case(path, name, file=path, line=str(finding.line))


def _add_result(case: Element, tag: str, lines: list[str], **attributes: str) -> None:
    """GitLab shows the text of a result, and other systems its `message`."""
    _add(case, tag, **attributes).text = "\n".join(map(printable, lines))


def _add(parent: Element, tag: str, **attributes: str) -> Element:
    """XML has no way to write most control characters, so they are spelt out as they are on a terminal."""
    child = parent.makeelement(tag, {key: printable(text) for key, text in attributes.items()})
    parent.append(child)
    return child
