"""Real logs against the schema, and against what GitHub asks beyond it."""

import copy
import json
import re

import pytest
from sarif_samples import projects, write_log
from titles import cases

PROJECTS = projects()


def assert_fit_for_github(log):
    (run,) = log["runs"]
    rules = run["tool"]["driver"]["rules"]
    assert run["columnKind"] == "unicodeCodePoints"
    assert "automationDetails" not in run
    for rule in rules:
        assert rule["shortDescription"]["text"] and rule["help"]["text"]
        assert 0 < len(rule["fullDescription"]["text"]) <= 1024
    for result in run["results"]:
        assert rules[result["ruleIndex"]]["id"] == result["ruleId"]
        related = result.get("relatedLocations", [])
        links = re.findall(r"\]\((\d+)\)", result["message"]["text"])
        assert links == [str(place["id"]) for place in related]
        for place in result["locations"] + related:
            physical = place["physicalLocation"]
            assert re.fullmatch(r"[\w%.~-][\w%./~-]*", physical["artifactLocation"]["uri"], re.ASCII)
            assert set(physical["region"]) == {"startLine", "startColumn", "endLine", "endColumn"}
    prints = [result["partialFingerprints"]["ddllint/v1"] for result in run["results"]]
    assert len(set(prints)) == len(prints)


@pytest.fixture(scope="module")
def validate(schema):
    """The descriptions of the rules are most of each log, so each is validated only once."""
    validated = []

    def validate(log):
        log = copy.deepcopy(log)
        driver = log["runs"][0]["tool"]["driver"]
        driver["rules"] = [rule for rule in driver["rules"] if rule not in validated]
        schema.validate(log)
        validated.extend(driver["rules"])

    return validate


@pytest.mark.slow
@pytest.mark.parametrize("name", PROJECTS)
def test_bad_examples(name, validate, tmp_path):
    rule, files = PROJECTS[name]
    write_log(rule, files, tmp_path, tmp_path / "log.sarif")
    log = json.loads((tmp_path / "log.sarif").read_bytes())
    validate(log)
    assert_fit_for_github(log)
    assert rule in {result["ruleId"] for result in log["runs"][0]["results"]}


def test_the_corpus(small_corpus, schema):
    log = json.loads(small_corpus.run("check", "--output-format", "sarif").stdout)
    schema.validate(log)
    assert_fit_for_github(log)
    assert len(log["runs"][0]["results"]) == len(small_corpus.findings()) > 0


@cases("options", {"clean": [], "a plugin fails": ["--plugin", "broken.py"]})
def test_a_run_with_no_findings(project, schema, options):
    project.write({"main.ddl": "int a = 1;", "broken.py": "1/0"})
    log = json.loads(project.run("check", "--output-format", "sarif", *options).stdout)
    schema.validate(log)
    assert log["runs"][0]["results"] == []
