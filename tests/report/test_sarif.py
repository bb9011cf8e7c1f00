import base64
import gzip
import json
import random
import subprocess
import sys

import pytest

from ddllint.plugin import Edit, Finding, Fix, Related, Report, Rule, Severity, Source
from ddllint.report import sarif_log
from ddllint.report.sarif import Sarif

SOURCE = Source("/repository/a.ddl", b"x" * 6000)


class Wordy(Rule):
    __doc__ = "word " * 400
    name = "test/wordy"
    family = "test"


def run_of(project, *arguments, **options):
    return json.loads(project.run("check", "--output-format", "sarif", *arguments, **options).stdout)["runs"][
        0
    ]


def rendered(*findings):
    return json.loads(Sarif().render(Report(findings, [Wordy], [], "/repository")))["runs"][0]


def finding(at=0, message="wrong", severity=Severity.WARNING, **more):
    return Finding(Wordy.name, severity, message, SOURCE.span(at, at + 1), **more)


def place(location):
    physical = location["physicalLocation"]
    corners = (physical["region"][key] for key in ("startLine", "startColumn", "endLine", "endColumn"))
    return physical["artifactLocation"]["uri"], *corners


def steps(flow):
    return [place(step["location"])[:2] for step in flow["threadFlows"][0]["locations"]]


def test_one_run_prints_text_and_writes_sarif(project):
    project.write(
        {"a.ddl": "scope S { uint8 a = 1000; }", "ddllint.toml": 'severity.literal-overflow = "note"'}
    )
    said = project.run("check", "--output-format", "sarif", "--output-file", "out/log.sarif")
    (result,) = json.loads(project.read("out/log.sarif"))["runs"][0]["results"]
    assert "note[literal-overflow]" in said.stdout
    assert result["level"] == "note"
    assert result["locations"][0]["logicalLocations"] == [{"fullyQualifiedName": "#S#a", "name": "a"}]


def test_paths_are_encoded_real_and_from_the_git_root(project):
    project.write({".git/HEAD": "", "sub/ddllint.toml": "", "sub/a b/é#:.ddl": "uint8 a = 1000;"})
    (project.folder / "sub/link.ddl").symlink_to("a b/é#:.ddl")
    (result,) = run_of(project, "link.ddl", cwd="sub")["results"]
    assert place(result["locations"][0])[0] == "sub/a%20b/%C3%A9%23%3A.ddl"


def test_columns_count_code_points_and_not_the_mark(project):
    project.write({"a.ddl": "\ufefftext t = '😀'; uint8 a = 1000;\ruint8 b = 1000;"})
    places = [place(result["locations"][0])[1:] for result in run_of(project)["results"]]
    assert places == [(1, 1, 1, 1), (1, 25, 1, 29), (2, 11, 2, 15)]


def test_an_empty_file_has_a_region():
    empty = Finding(Wordy.name, Severity.ERROR, "empty", Source("/repository/a.ddl", b"").span(0, 0))
    assert place(rendered(empty)["results"][0]["locations"][0]) == ("a.ddl", 1, 1, 1, 1)


def test_a_finding_outside_the_repository_stands_at_its_include(project):
    project.write({".git/HEAD": "", "a.ddl": "\ninclude <../far.ddl>", "../far.ddl": "int a = 1/0;"})
    (result,) = run_of(project)["results"]
    assert place(result["locations"][0])[:2] == ("a.ddl", 2)
    assert place(result["relatedLocations"][0])[:2] == ("../far.ddl", 1)


def test_flows_for_a_cycle_and_its_includes(project):
    project.write({"a.ddl": "include <b.ddl>", "b.ddl": "include <c.ddl>", "c.ddl": "int x = y;\nint y = x;"})
    cycle, includes = run_of(project)["results"][0]["codeFlows"]
    assert steps(cycle) == [("c.ddl", 1), ("c.ddl", 2)]
    assert steps(includes) == [("a.ddl", 1), ("b.ddl", 1), ("c.ddl", 1)]


def test_the_flow_of_a_binding(project):
    project.write({"a.ddl": "struct S { int a = ?X; };\nS s = {};"})
    assert steps(run_of(project)["results"][0]["codeFlows"][0]) == [("a.ddl", 2), ("a.ddl", 1)]


def test_fingerprints_survive_moved_lines_and_distinguish_identical_findings(project):
    def prints(text):
        return [result["partialFingerprints"] for result in run_of(project.write({"a.ddl": text}))["results"]]

    first, second = prints("uint8[] a = { 1000, 1000 };")
    assert first != second
    assert list(first) == ["ddllint/v1"]
    assert prints("int z = 0;\r\n  uint8[] a = {\r\n1000,\r\n1000 };") == [first, second]


def test_suppressed_findings_are_left_out(project):
    project.write({"a.ddl": "uint8 a = 1000; // ddllint: ignore[literal-overflow]"})
    assert run_of(project)["results"] == []


def test_a_failure_is_a_notification(project):
    project.write({"a.ddl": "uint8 a = 1000;", "broken.py": "1/0"})
    run = run_of(project, "--plugin", "broken.py")
    (invocation,) = run["invocations"]
    (note,) = invocation["toolExecutionNotifications"]
    assert (invocation["executionSuccessful"], note["level"], len(run["results"])) == (False, "error", 1)
    assert "broken.py" in note["message"]["text"]


def test_messages_are_escaped_and_places_unique():
    other = Related(SOURCE.span(1, 2), r"a[0] \ {x}")
    (result,) = rendered(finding(message="{0} [a](1) \x1b \udcff", related=(other, other)))["results"]
    assert result["message"]["text"].split("\n") == [
        r"{{0}} [a]\(1) \x1b \xff",
        r"note: [a\[0\] \\ {{x}}](1)",
    ]
    assert len(result["relatedLocations"]) == 1


def test_rule_metadata():
    (rule,) = rendered()["tool"]["driver"]["rules"]
    assert len(rule["fullDescription"]["text"]) == 1024
    assert rule["properties"] == {"tags": ["ddl", "test"], "precision": "high", "problem.severity": "warning"}


def test_a_fix_of_text(project):
    project.write({"a.ddl": "int a = 0x10;"})
    (fix,) = run_of(project)["results"][0]["fixes"]
    (replacement,) = fix["artifactChanges"][0]["replacements"]
    assert replacement["deletedRegion"] == {"startLine": 1, "startColumn": 9, "endLine": 1, "endColumn": 13}
    assert (replacement["insertedContent"], fix["properties"]) == ({"text": "10h"}, {"safe": True})


def applied(result, data):
    (replacement,) = result["fixes"][0]["artifactChanges"][0]["replacements"]
    start, length = (replacement["deletedRegion"][key] for key in ("byteOffset", "byteLength"))
    inserted = base64.b64decode(replacement.get("insertedContent", {}).get("binary", ""))
    return data[:start] + inserted + data[start + length :]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_fix_of_the_encoding(project, encoding):
    text = "text t = 'да';\n"
    (result,) = run_of(project.write({"a.ddl": text.encode(encoding)}))["results"]
    assert applied(result, text.encode(encoding)) == text.encode()


def test_a_fix_with_bytes_that_are_not_utf8():
    (result,) = rendered(finding(fix=Fix("Repair", (Edit(SOURCE.span(0, 1), "\udcff"),))))["results"]
    assert applied(result, SOURCE.data) == b"\xff" + SOURCE.data[1:]


def test_too_many_places():
    places = tuple(Related(SOURCE.span(at, at), "step") for at in range(2000))
    (result,) = rendered(finding(related=places, flow=places))["results"]
    flow = result["codeFlows"][0]["threadFlows"][0]["locations"]
    assert (len(result["relatedLocations"]), len(flow)) == (99, 100)
    assert result["message"]["text"].endswith("and 1,901 more")
    assert place(flow[-1]["location"])[2] == 2000


def test_too_many_results_keeps_the_most_severe(capsys):
    run = rendered(*map(finding, range(5100)), finding(5500, severity=Severity.ERROR))
    (invocation,) = run["invocations"]
    assert (len(run["results"]), run["results"][-1]["level"]) == (5000, "error")
    assert invocation["executionSuccessful"]
    assert "5,000 most severe of 5,101" in invocation["toolExecutionNotifications"][0]["message"]["text"]
    assert "5,000 most severe of 5,101" in capsys.readouterr().err


def test_too_many_bytes_keeps_the_most_severe(monkeypatch):
    monkeypatch.setattr(sarif_log, "_MOST_BYTES", 50_000)
    noise = random.Random(1)
    findings = [finding(at, noise.randbytes(500).hex()) for at in range(200)]
    run = rendered(*findings, finding(300, severity=Severity.ERROR))
    assert 25_000 < len(gzip.compress(json.dumps(run).encode())) < 50_000
    assert run["results"][-1]["level"] == "error"
    assert run["invocations"][0]["toolExecutionNotifications"]


def test_other_formats_do_not_import_sarif_om(project):
    project.write({"a.ddl": "int a = 1;"})
    code = (
        "import sys; from ddllint.cli.main import main; main(['check']); sys.exit('sarif_om' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=project.folder).returncode == 0
