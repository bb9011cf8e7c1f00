"""The `gitlab` and `junit` formats, read back by real parsers."""

import json
import os

import jsonschema
import pytest

TEXT = {"type": "string", "minLength": 1}


def _object(**properties):
    return {"type": "object", "required": list(properties), "properties": properties}


# What GitLab requires of a Code Quality report.
CODE_QUALITY = {
    "type": "array",
    "items": _object(
        description=TEXT,
        check_name=TEXT,
        fingerprint=TEXT,
        severity={"enum": ["info", "minor", "major", "critical", "blocker"]},
        location=_object(path=TEXT, lines=_object(begin={"type": "integer", "minimum": 1})),
    ),
}
AWKWARD = "<a b=\"&amp;\">]]> 'é' \x00\x1b[31m\r\n\udcff\ufffe"
SPELT_OUT = "<a b=\"&amp;\">]]> 'é' \\x00\\x1b[31m\\x0d\\x0a\\xff\\u{fffe}"
PLUGIN = f"""
from ddllint.plugin import Rule, hookimpl

class Say(Rule):
    '''It reports the same text twice.'''
    name = "team/say"
    def check(self, program):
        if "crash" in program.source.text:
            raise ValueError("<crashed>")
        for key in "ab":
            yield self.finding(program.source.span(0, 1), {AWKWARD!a}, help={AWKWARD!a}, key=key)

@hookimpl
def ddllint_rules():
    return [Say]
"""


def gitlab(project, *arguments, **options):
    issues = json.loads(project.run("check", "--output-format", "gitlab", *arguments, **options).stdout)
    jsonschema.validate(issues, CODE_QUALITY)
    assert len({issue["fingerprint"] for issue in issues}) == len(issues)
    return issues


def junit(project, *arguments):
    junitparser = pytest.importorskip("junitparser", reason="junitparser is not installed")
    output = project.run("check", "--output-format", "junit", *arguments).stdout
    return junitparser.JUnitXml.fromstring(output.encode())


def test_gitlab_has_every_finding_with_its_path_from_the_repository(project):
    project.write({".git/keep": "", "src/é b.ddl": "\nuint8[] a = { 1000, 1000 };\nint b = 1/0;"})
    found = [(i["check_name"], i["severity"], i["location"]) for i in gitlab(project, cwd="src")]
    at = [{"path": "src/é b.ddl", "lines": {"begin": line, "end": line}} for line in (2, 3)]
    assert found == [*[("literal-overflow", "minor", at[0])] * 2, ("division-by-zero", "major", at[1])]


def test_a_gitlab_fingerprint_survives_moved_lines(project):
    [before] = gitlab(project.write({"a.ddl": "uint8 a = 1000;"}))
    [after] = gitlab(project.write({"a.ddl": "\r\n\r\n  uint8 a = 1000;"}))
    assert before["fingerprint"] == after["fingerprint"]


def test_junit_has_a_suite_for_each_file_and_a_failure_for_each_finding(project):
    suppressed = "int c = 010; // ddllint: ignore[leading-zero]"
    project.write({"a.ddl": "uint8 a = 1000;\nint b = 1/0;", "b.ddl": f"uint8 b = 1000;\n{suppressed}"})
    report = junit(project, "--show-suppressed")
    assert (report.tests, report.failures, report.errors, report.skipped) == (4, 3, 0, 1)
    assert [(suite.name, suite.tests, suite.failures) for suite in report] == [
        ("a.ddl", 2, 2),
        ("b.ddl", 2, 1),
    ]
    first = next(iter(next(iter(report))))
    assert (first.name.startswith("literal-overflow in a ["), first.result[0].type) == (True, "warning")
    assert first.result[0].text.startswith("a.ddl:1:11: ")
    [skipped] = [case.result[0] for suite in report for case in suite if case.is_skipped]
    assert skipped.text.startswith(f"{skipped.message}\nb.ddl:2:9: ")


def test_a_junit_name_survives_moved_lines_and_other_findings(project):
    def names(text):
        return [case.name for suite in junit(project.write({"a.ddl": text})) for case in suite]

    before = names("uint8[] a = { 1000, 2000 };")
    assert names("\r\n\r\n  uint8[] a = { 3000,\r\n1000, 2000 };")[1:] == before


def test_a_clean_run_has_valid_reports(project):
    assert gitlab(project.write({"a.ddl": ""})) == []
    assert [case.is_passed for suite in junit(project) for case in suite] == [True]


def test_users_text_stays_text(project):
    name = "a&b.ddl" if os.name == "nt" else '<a>&"\x01\n.ddl'
    project.write({name: "int a = 1;", "say.py": PLUGIN})
    issues = gitlab(project, "--plugin", "say.py")
    assert [(issue["description"], issue["location"]["path"]) for issue in issues] == [(SPELT_OUT, name)] * 2
    [suite] = junit(project, "--plugin", "say.py")
    assert len({case.name for case in suite}) == 2
    for case in suite:
        assert case.result[0].message == SPELT_OUT
        assert case.result[0].text.endswith(f"\nhelp: {SPELT_OUT}")


def test_a_failed_plugin_is_a_junit_error(project):
    report = junit(project.write({"a.ddl": "int crash = 1;", "say.py": PLUGIN}), "--plugin", "say.py")
    [[case]] = report
    assert report.errors == 1
    assert "<crashed>" in case.result[0].message
    assert "<crashed>" in case.result[0].text
