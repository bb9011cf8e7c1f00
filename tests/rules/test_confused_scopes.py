"""`confused-scopes`, against the recorded verdicts of CCore's reader and in the forms that they lack."""

import json
from pathlib import Path

import pytest

from ddllint.ddl.contexts.context import Context
from ddllint.ddl.contexts.loading import SourceLoader
from ddllint.plugin import facts
from ddllint.plugin.testing import assert_findings, findings_of
from ddllint.workspace.files import Files

SCHEMA = "struct S { int k = ?Q; };\n"
PROD = "scope Prod { int Q = 1; scope Web { S s = {}; } }\n"


def verdict(text, path):
    program = SourceLoader(Files({path: text.encode()}), Context()).program(path)
    found = list(program.facts(facts.ConfusedScopes))
    if not found:
        return "same"
    return "crash" if any(fact.values is None for fact in found) else "differs"


def test_it_predicts_every_recorded_verdict(tmp_path):
    lines = Path(__file__).with_name("reader-scopes.jsonl").read_bytes().splitlines()
    path = str(tmp_path.resolve() / "main.ddl")
    verdicts = [(case["reader"], verdict(case["text"], path)) for case in map(json.loads, lines)]
    assert len(verdicts) == 300
    assert [(recorded, found) for recorded, found in verdicts if recorded != found] == []


def test_it_names_both_blocks_the_loaded_value_and_the_way_out():
    [found] = findings_of(SCHEMA + PROD + "scope Test { int Q = 2; scope Web { S s = {}; } }")
    assert found.message == (
        "the reader confuses scope `Test#Web` with `Prod#Web`, "
        "and loads 1 instead of 2 for `S.k` in `Test#Web#s`"
    )
    assert [(place.span.line, place.span.text) for place in found.related] == [(3, "Web"), (2, "Web")]
    assert "rename" in found.help


def test_a_nested_scope_that_is_opened_twice_crashes_it():
    [found] = findings_of(SCHEMA + "int Q = 1; scope A { scope B { S s = {}; } scope B { S t = {}; } }")
    assert ("crashes" in found.message, "join the two blocks" in found.help) == (True, True)


@pytest.mark.parametrize(
    "later",
    [
        pytest.param("scope Test { int Q = 2; scope Www { S s = {}; } }", id="renamed"),
        pytest.param("scope Test { int Q = 2; scope Web { S s = { Q }; } }", id="field-written"),
        pytest.param("scope Test { int Q = 1; scope Web { S s = {}; } }", id="equal-values"),
        pytest.param("scope Web { int Q = 2; S s = {}; } scope Web { S t = {}; }", id="top-level"),
    ],
)
def test_each_way_out_works(later):
    assert findings_of(SCHEMA + PROD + later) == []


def test_pointers_included_blocks_and_defaults_in_defaults_count():
    assert_findings(
        """
        struct S { int *k = & ?Q; };  struct T { S[] all = { {}, { & ?R } }; };  int R = 0;
        scope Prod { int Q = 1; include <web.ddl> }
        scope Test { int Q = 1; include <web.ddl> }
        """,
        files={
            "web.ddl": 'scope Web { T t = {}; } // expect: confused-scopes "&Prod#Q" confused-scopes "T.all"'
        },
    )
