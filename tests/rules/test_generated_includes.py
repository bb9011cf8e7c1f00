"""An absent generated include excuses only the names that it is likely to define."""

import pytest
from titles import cases

from ddllint.plugin.testing import assert_findings, findings_of, fixed

CONFIG = {"ddllint.toml": 'generated = ["made.ddl"]'}
HEAD = """include <made.ddl>
int Limit = 3; int MinSize = 1; int PadX = 1; int x = 1; int step1 = 1; int stop4 = 1; text OBJ_PATH = "";
struct Target { int id; }; scope Prod { int port = 1; } struct Box { int width = ?Width; };
"""


def helps(text, **options):
    return [(one.rule, one.help) for one in findings_of(HEAD + text, files=CONFIG, **options)]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        pytest.param("int a = Limt;", "Limit", id="missing-letter"),
        pytest.param("int a = limit;", "Limit", id="case"),
        pytest.param("text a = OJB_PAHT;", "OBJ_PATH", id="two-swaps"),
        pytest.param("Targte a = {};", "Target", id="type"),
        pytest.param("txet a = {};", "text", id="base-type"),
        pytest.param("int a = Prod#prot;", "Prod#port", id="in-a-scope"),
        pytest.param("int a = Prdo#port;", "Prod#port", id="of-a-scope"),
    ],
)
def test_a_typo_of_a_visible_name_is_reported(text, meant):
    assert helps(text) == [("unresolved-name", f"did you mean `{meant}`?")]
    assert meant in fixed(HEAD + text, files=CONFIG, unsafe=True).splitlines()[-1]


@cases(
    "name",
    {
        "a plural": "Deps",
        "another number": "step2",
        "two digits": "step12",
        "the next number": "step4",
        "one letter": "y",
        "another axis": "PadY",
        "Max for Min": "MaxSize",
        "a member of one scope": "Prod#host",
        "a member of another": "Test#port",
    },
)
def test_a_name_of_its_own_is_not(name):
    assert helps(f"int a = {name};") == []


def test_a_qname_is_judged_alike():
    assert helps("Box box = {};") == []
    assert [rule for rule, _ in helps("int Widht = 1; Box box = {};")] == ["unbound-qname"]


def test_an_include_that_is_missing_by_mistake_is_the_one_finding():
    assert_findings("include <made.ddl> // expect: missing-include\nint Limit = 3; int a = Limt;")


def test_a_name_that_resolved_in_the_earlier_revision_is_reported():
    use = "scope A { int a = Timeout; int b = Deps; }"
    found = helps(use, earlier=f"{HEAD} int Timeout = 1; {use}")
    assert found == [("unresolved-name", "the earlier revision defined `Timeout`")]


def test_a_generated_file_that_was_once_committed_still_excuses_its_names(repo):
    repo.commit({"main.ddl": "include <made.ddl>\nint a = Deps;", "made.ddl": "int Deps = 1;"})
    (repo.folder / "made.ddl").unlink()
    repo.write(CONFIG)
    assert repo.places("--against", "HEAD") == []


def test_the_summary_names_the_others_in_a_fresh_clone(repo):
    repo.commit({".gitignore": "made.ddl", "main.ddl": HEAD + "int a = Limt + Deps; Box box = {};"})
    assert repo.places() == ["main.ddl:4:unresolved-name"]
    [line] = [line for line in repo.run("check").stderr.splitlines() if "not checked" in line.lower()]
    assert ("`Deps`" in line, "`?Width`" in line, "Limt" in line) == (True, True, False)
