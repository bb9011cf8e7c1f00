"""`ddllint.load`."""

import pickle
import re

import pytest

import ddllint

SCHEMA = "struct Db { text host; uint16 port = 5432; };\n"


@pytest.fixture
def load(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    return lambda files, name="a.ddl": ddllint.load(project.write(files).folder / name)


CONTEXTS = {
    "inferred prelude": {"a.ddl": 'Db db = { "x" };'},
    "comment": {"a.ddl": '// ddllint: prelude=lib/s.ddl\nDb db = { "x" };'},
    "virtual include": {"a.ddl": 'include <pretext:/s.ddl> Db db = { "x" };'},
    "config": {
        "a.ddl": 'Db db = { "x" };',
        "near.ddl": "struct Db { text other; };",
        "ddllint.toml": '[[context]]\nfiles = ["a.ddl"]\nprelude = ["lib/s.ddl"]',
    },
    "fragment": {"a.ddl": 'Db db = { "x" };', "main.ddl": "include <lib/s.ddl> include <a.ddl>"},
}


@pytest.mark.parametrize("files", CONTEXTS.values(), ids=CONTEXTS)
def test_the_context_is_that_of_check(load, project, files):
    assert load({"lib/s.ddl": SCHEMA, **files}) == {"#db": {"host": "x", "port": 5432}}
    assert not (project.folder / ".ddllint_cache").exists()


WIDE = 'Db db = { "x", 80000 };'
# The files, and the words of the error, or None.
VERDICTS = {
    "warning": ({"a.ddl": WIDE}, "80000"),
    "contract": (
        {"a.ddl": "struct S { int n; // ddllint: must[1..9]\n}; S s = { 10 };"},
        "contract/violated",
    ),
    "suppressed": ({"a.ddl": f"{WIDE} // ddllint: ignore[literal-overflow]"}, None),
    "ignored": ({"a.ddl": WIDE, "ddllint.toml": 'ignore = ["literal-overflow"]'}, None),
    "below fail-on": ({"a.ddl": WIDE, "ddllint.toml": 'fail-on = "error"'}, None),
    "another file's": ({"a.ddl": "int a = 1;", "b.ddl": WIDE}, None),
    "broken config": ({"a.ddl": "", "ddllint.toml": "selct = []"}, "selct"),
    "rule of an absent plugin": ({"a.ddl": "", "ddllint.toml": 'select = ["house/x"]'}, "house/x"),
    "no file": ({}, "no such file"),
}


@pytest.mark.parametrize(("files", "words"), VERDICTS.values(), ids=VERDICTS)
def test_it_raises_whenever_check_fails(load, project, files, words):
    project.write({"s.ddl": SCHEMA, **files})
    assert bool(project.run("check", "a.ddl").returncode) == bool(words)
    if words is None:
        assert load({})
        return
    with pytest.raises(ddllint.EvaluationError) as caught:
        load({})
    assert words in str(pickle.loads(pickle.dumps(caught.value)))


def test_a_baseline_counts(load, project):
    project.write({"a.ddl": "uint8 a = 300;", "ddllint.toml": 'baseline = "b.json"'})
    project.run("check", "--update-baseline")
    assert load({}) == {"#a": 44}


UNKNOWN = {
    "suppressed error": ({"a.ddl": "int a = 1/0; // ddllint: ignore[division-by-zero]"}, "division-by-zero"),
    "never fails": (
        {"a.ddl": "int[] a = {}; int *p = a;", "ddllint.toml": 'fail-on = "never"'},
        "out-of-bounds",
    ),
    "excluded": ({"a.ddl": "int a = b;", "ddllint.toml": 'exclude = ["a.ddl"]'}, "unresolved-name"),
    "absent generated include": (
        {"a.ddl": "include <made.ddl> int a = 1;", "ddllint.toml": 'generated = ["made.ddl"]'},
        "made.ddl",
    ),
}


@pytest.mark.parametrize(("files", "words"), UNKNOWN.values(), ids=UNKNOWN)
def test_it_raises_for_an_unknown_value_though_check_passes(load, project, files, words):
    assert project.write(files).run("check", "a.ddl").returncode == 0
    with pytest.raises(ddllint.EvaluationError, match=words):
        load({})


def test_a_pointer_is_its_targets_own_object(load):
    text = """
    struct Node { Node *next; int[] numbers; };
    Node **indirect = &second;
    Node *second = ring + 1;
    Node[] ring = { { ring + 1, { 7, 8 } }, { ring } };
    Node copy = ring[0];
    Node[2] padded = {};
    Node *last = padded + 1;
    int *number = ring[0].numbers + 1;
    {int, Node} *any = &copy;
    Node *none = null;
    """
    values = load({"a.ddl": text})
    ring = values["#ring"]
    assert values["#indirect"] is values["#second"] is ring[1] is ring[0]["next"]
    assert ring[1]["next"] is ring[0]
    assert values["#any"] is values["#copy"] is not ring[0] and values["#copy"]["next"] is ring[1]
    assert values["#last"] is values["#padded"][1] is not values["#padded"][0]
    assert (values["#number"], values["#none"], type(ring[0])) == (8, None, dict)


def test_a_long_chain_of_pointers_is_not_recursed_along(load):
    rows = ",".join(f"{{ n + {index + 1} }}" for index in range(15_000))
    values = load({"a.ddl": f"struct N {{ N *next; }}; N[] n = {{ {rows}, {{}} }};"})
    node, steps = values["#n"][0], 0
    while node := node["next"]:
        steps += 1
    assert steps == 15_000


KEYS = {
    "typo": "#Night#haeding",
    "not absolute": "Night#heading",
    "no scope": "heading",
    "wrong scope": "#Day#heading",
    "typo and no scope": "haeding",
}


@pytest.mark.parametrize("key", KEYS.values(), ids=KEYS)
def test_a_misspelt_key_gets_a_suggestion(load, key):
    values = load({"a.ddl": "scope Night { int heading = 1; int plain = 2; }"})
    with pytest.raises(KeyError, match="did you mean `#Night#heading`"):
        values[key]
    assert (values.get(key), key in values) == (None, False)


def test_a_fragment_of_several_roots_has_its_own_values_if_they_agree(load):
    files = {name: f"int n = 1; int {name[0]} = 0; include <a.ddl>" for name in ("x.ddl", "y.ddl")}
    values = load({"a.ddl": "struct N { N *next; int n; }; N own = { &own, n };", **files})
    assert (list(values), values["#own"]["next"]["n"]) == (["#own"], 1)
    with pytest.raises(ddllint.EvaluationError, match=r"different values in x\.ddl and in y\.ddl"):
        load({"y.ddl": "int n = 2; include <a.ddl>"})


def test_the_documented_example(load, repository):
    page = (repository / "docs/python.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"(?ms)^```(ddl|py)\n(.*?)^```", page))
    with pytest.raises(KeyError) as caught:
        load({"app.ddl": blocks["ddl"]}, "app.ddl")["Web#bd"]
    assert caught.value.args[0] in page
    exec(blocks["py"], {})
