"""Values that are written as in JSON, JavaScript or C give one finding, whose fix writes DDL."""

import pytest

from ddllint.plugin.testing import findings_of, fixed

SCHEMA = """
struct Wait { int low; int high; };
struct Retry { int attempts; Wait wait; };
struct Net { int port; text host; Retry retry; text[] tags; };
scope Prod { scope Db { type Id = int; } }
Net base = { 1, "h", { 2, { 3, 4 } } };
"""

CERTAIN = {
    "strings": ('text[] t = ["a", "b"];', 'text[] t = {"a", "b"};'),
    "one string": ('text[] t = ["a"];', 'text[] t = {"a"};'),
    "empty": ("text[] t = [];", "text[] t = {};"),
    "nested": ("int[][] t = [[1], [2, 3], [4]];", "int[][] t = {{1}, {2, 3}, {4}};"),
    "of structs": ("Wait[] t = [ {1, 2}, // a\n {3} ];", "Wait[] t = { {1, 2}, // a\n {3} };"),
    "in an entry": ('Net n = { .tags = ["a", "b"] };', 'Net n = { .tags = {"a", "b"} };'),
    "with an index": ("int[] u = {1}; int[] t = [1, u[0]];", "int[] u = {1}; int[] t = {1, u[0]};"),
    "in a default": ("struct D { int[] t = [1, 2]; };", "struct D { int[] t = {1, 2}; };"),
}
GUESSED = {
    "maybe an index": ("int[] t = [2];", "int[] t = {2};"),
    "colon": ("Net n = { port: 80 };", "Net n = { .port = 80 };"),
    "json": ('Net n = { "port": 80, "host":"a:b" };', 'Net n = { .port = 80, .host = "a:b" };'),
    "nested json": (
        "Net n = { 'retry' : { attempts: 5 }, port /* p */: 1 };",
        "Net n = { .retry = { .attempts = 5 }, .port /* p */= 1 };",
    ),
    "dot and colon": ("Net n = { .port = 1, .host: 'a' };", "Net n = { .port = 1, .host = 'a' };"),
    "quotes": ('Net n = { "port" = 80 };', "Net n = { .port = 80 };"),
    "colon over a base": ("Net n = base { port: 80 };", "Net n = base { .port = 80 };"),
    "dots in a type": ("Prod.Db.Id[] ids = { 1 };", "Prod#Db#Id[] ids = { 1 };"),
    "dots in an alias": ("type Id = Prod.Db.Id; Id a = 1;", "type Id = Prod#Db#Id; Id a = 1;"),
    "dots in a field": ("struct D { Prod.Db.Id id; }; D d = {1};", "struct D { Prod#Db#Id id; }; D d = {1};"),
    "address": ('ip a = "10.0.0.1";', "ip a = 10.0.0.1;"),
    "path": ("Net n = { .retry.attempts = 5 };", "Net n = { .retry = { .attempts = 5 } };"),
    "paths": (
        "Net n = { .retry.wait.low = 1, // a\n .retry.wait.high = (2), .retry.attempts = 5, .port = 1 };",
        "Net n = { .retry = { .wait = { .low = 1, // a\n .high = (2) }, .attempts = 5 }, .port = 1 };",
    ),
    "path over a base": (
        "Net n = base { .retry.wait.low = 1 };",
        "Net n = base { .retry = base.retry { .wait = base.retry.wait { .low = 1 } } };",
    ),
    "path in a path": (
        "Net n = { .retry.wait = { .low = 1 }, .port = 2 };",
        "Net n = { .retry = { .wait = { .low = 1 } }, .port = 2 };",
    ),
}
WITHOUT_FIX = {
    "paths apart": "Net n = { .retry.attempts = 5, .port = 1, .retry.wait = {} };",
    "path and whole": "Net n = { .retry = { 1, { 2 } }, .retry.attempts = 5 };",
    "path over a list": "Net n = base { .retry = {} } { .retry.attempts = 5 };",
    "path without its first dot": "Net n = { retry.attempts = 5 };",
    "path with a colon": "Net n = { retry.wait.low: 5 };",
    "element": 'Net n = { .tags[0] = "a" };',
    "key that is no name": 'Net n = { "max-age": 1 };',
    "key that is a keyword": "Net n = { type: 1 };",
    "empty key": 'Net n = { "": 1 };',
}


@pytest.mark.parametrize("name", CERTAIN | GUESSED)
def test_one_finding_whose_fix_writes_ddl(name):
    written, meant = (CERTAIN | GUESSED)[name]
    (finding,) = findings_of(SCHEMA + written)
    assert finding.fix.safe == (name in CERTAIN)
    assert fixed(SCHEMA + written, unsafe=True) == SCHEMA + meant
    assert findings_of(SCHEMA + meant) == []


@pytest.mark.parametrize("name", WITHOUT_FIX)
def test_no_fix_loses_a_value_or_invents_a_name(name):
    (finding,) = findings_of(SCHEMA + WITHOUT_FIX[name])
    assert (finding.rule, finding.fix, bool(finding.help)) == ("syntax-error", None, True)


def test_a_path_has_no_fix_that_would_replace_the_default_of_its_field():
    schema = SCHEMA.replace("Retry retry;", "Retry retry = { 7, { 8, 9 } };")
    (finding,) = findings_of(schema + "Net n = { .retry.attempts = 5 };")
    assert finding.help and finding.fix is None
    (finding,) = findings_of(schema + "Net n = base { .retry.attempts = 5 };")
    assert finding.fix


def test_a_json_document_becomes_ddl():
    written = 'Net[] n = [{ "port": 80, "tags": ["a", "b",], "retry": { "attempts": 5 }, }, {}];'
    meant = 'Net[] n = {{ .port = 80, .tags = {"a", "b"}, .retry = { .attempts = 5 } }, {}};'
    assert fixed(SCHEMA + written, unsafe=True) == SCHEMA + meant


def test_the_items_in_square_brackets_are_checked():
    assert [one.rule for one in findings_of("uint8[] t = [1, 300];")] == ["syntax-error", "literal-overflow"]


@pytest.mark.parametrize(
    "value",
    ["{ [0] = 1 }", "{ t[[1]] }", "{ 1 + [2] }", "[1, 2"],
    ids=["designator", "doubled", "operand", "unclosed"],
)
def test_other_square_brackets_are_no_list(value):
    (finding,) = findings_of(f"int[] t = {value};")
    assert "square brackets" not in finding.message
