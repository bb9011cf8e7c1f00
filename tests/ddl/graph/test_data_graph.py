"""The graph of the data itself, and the fields that edges arise in."""

import json

import networkx as nx
import pytest
from titles import cases

from ddllint.picture.styles import RED

MACHINE = """\
struct State { text note; text name; Step[] steps; };
struct Step { int on; State *to; };
struct Size { int w; int h; };
struct Machine { State[] states; State *first; Size size; };
int Key = 7;
Machine m = {
  { { "start", "idle", { { 1, m.states+1 }, { Key, m.states+0 } } },
    { "", "busy", { { .to = m.states+0 } } },
    { "", "spare" } },
  m.states, { Key, 2 } };
text *label = &m.states[1].name;
"""
RULES = """\
struct Target { text name; };
struct Rule { Target*[] src; Target*[] dst; text echo; Target *log = &?Log; };
Target a = { "a" }; Target b = { "b" }; Target Log = {};
Rule r = { .src = { &a, &b }, .dst = { &b }, .echo = a.name };
"""


def vias(graph, kind):
    return {(a, b): edge.get("via") for a, b, edge in graph.edges(data=True) if edge["kind"] == kind}


def of_kind(graph, kind):
    return {name for name, found in graph.nodes(data="kind") if found == kind}


@pytest.fixture
def machine(project):
    return project.write({"m.ddl": MACHINE, "r.ddl": RULES})


def test_structs_that_pointers_touch_are_nodes(machine, load):
    graph = load("m.ddl", "--level", "value")
    assert of_kind(graph, "constant") == {"#Key", "#m", "#label"}
    states, steps = ["#m.states[0]", "#m.states[1]"], [".steps[0]", ".steps[1]"]
    assert of_kind(graph, "value") == {*states, *(states[0] + s for s in steps), states[1] + steps[0]}
    assert {"caption": "idle", "type": "State", "line": 7}.items() <= graph.nodes["#m.states[0]"].items()
    assert vias(graph, "points-to") == {
        ("#m", "#m.states[0]"): ["first"],
        ("#m.states[0].steps[0]", "#m.states[1]"): ["to"],
        ("#m.states[0].steps[1]", "#m.states[0]"): ["to"],
        ("#m.states[1].steps[0]", "#m.states[0]"): ["to"],
        ("#label", "#m.states[1]"): None,
    }
    assert vias(graph, "reads") == {("#m.states[0].steps[1]", "#Key"): ["on"], ("#m", "#Key"): ["w"]}
    assert vias(graph, "contains")["#m.states[0]", "#m.states[0].steps[1]"] == ["steps"]


def test_pointers_from_defaults_copies_and_padding_count(project, load):
    text = "int x = 1; struct S { int *p = &x; }; S[2] padded = { {} }; S[2] copy = padded; S one = {};"
    project.write({"a.ddl": text})
    users = {user for user, _ in vias(load("a.ddl", "--level", "value"), "points-to")}
    assert users == {"#padded[0]", "#padded[1]", "#copy[0]", "#copy[1]", "#one"}


def test_edges_between_definitions_name_their_fields(machine, load):
    graph = load("r.ddl")
    assert vias(graph, "points-to") == {
        ("#r", "#a"): ["src"],
        ("#r", "#b"): ["src", "dst"],
        ("#r", "#Log"): ["log"],
    }
    assert vias(graph, "reads") == {("#r", "#a"): ["echo"]}
    assert vias(graph, "binds") == {("#r", "#Log"): ["log"]}
    assert vias(graph, "has-type")["#Rule.dst", "#Target"] == ["dst"]
    assert vias(graph, "has-type")["#r", "#Rule"] is None
    assert vias(load("m.ddl"), "reads") == {("#m", "#Key"): ["on", "w"]}


def test_merged_edges_and_graphml_keep_the_fields(project, load):
    scopes = "scope A { int x = 1; int y = 2; } scope B { P p = { &A#x, &A#y }; }"
    project.write({"a.ddl": "struct P { int *left; int *right; };" + scopes})
    assert vias(load("a.ddl", "--level", "scope"), "points-to") == {("#B", "#A"): ["left", "right"]}
    project.run("graph", "a.ddl", "--level", "scope", "--output-file", "g.graphml")
    assert vias(nx.read_graphml(project.folder / "g.graphml"), "points-to") == {("#B", "#A"): "left right"}


def test_pictures_label_arrows_with_fields(machine, draw):
    edges = draw("r.ddl").edges
    assert [edges["#r", "points-to", name]["label"] for name in ("#a", "#b")] == ["src", "src, dst"]
    assert '|"src, dst"|' in machine.run("graph", "r.ddl", "--output-format", "mermaid").stdout
    drawing = draw("m.ddl", "--level", "value")
    assert drawing.texts(drawing.nodes["#m.states[1]"]) == ["m.states[1]", 'State "busy"']
    assert ("#m.states[1]", "holds", "#m.states[1].steps[0]") in drawing.edges


def test_a_pointer_out_of_bounds_dangles_in_red(project, load, draw):
    project.write({"a.ddl": "struct N { N *next; }; N[] n = { { n+1 }, { n+5 }, { n-1 } };"})
    graph = load("a.ddl", "--level", "value")
    dangling = {(a, b, *edge["via"]) for a, b, edge in graph.edges(data=True) if edge.get("out_of_bounds")}
    assert dangling == {("#n[1]", "unresolved:#n[5]", "next"), ("#n[2]", "unresolved:#n[-1]", "next")}
    assert [name for name, findings in graph.nodes(data="findings") if findings] == ["#n[1]", "#n[2]"]
    edges = draw("a.ddl", "--level", "value").edges
    assert edges["#n[1]", "points-to", "unresolved:#n[5]"]["color"] == RED
    assert edges["#n[0]", "points-to", "#n[1]"]["color"] != RED


def test_why_tells_what_points_to_a_part(machine):
    answer = json.loads(
        machine.run("why", "m.ddl", "m.states[1]", "--depth", 1, "--output-format", "json").stdout
    )
    pointers = {found["name"]: found["edge"].get("via") for found in answer["affects"]}
    assert pointers == {"#m": ["states"], "#m.states[0].steps[0]": ["to"], "#label": None}
    assert answer["caption"] == "busy"
    path = machine.run("why", "m.ddl", "#m.states[0]", "m.states[1]").stdout
    assert "#m.states[0].steps[0] points-to #m.states[1]  m.ddl:7:31  via to" in path


def test_any_struct_can_be_asked_about_and_other_places_give_their_struct(machine, load):
    spare = load("m.ddl", "--focus", "m.states[2]", "--depth", 1)
    assert of_kind(spare, "value") == {"#m.states[2]"}
    result = machine.run("why", "m.ddl", "m.states[1].name", "m.states[0]")
    assert result.stdout.startswith("#m.states[1] needs") and "which holds it" in result.stderr


@cases(
    ("arguments", "message"),
    {
        "an index out of bounds": (["--focus", "m.states[3]"], "#m.states has 3 elements"),
        "a misspelt field": (["--focus", "m.stats[0]"], "did you mean `states`"),
        "an index into a struct": (["--focus", "m[0]"], "has no elements"),
        "an unknown constant": (["--focus", "n[0]"], "unknown constant `n`"),
        "a part among files": (["--focus", "m.states[0]", "--level", "file"], "part of a value"),
        "a type among values": (["--focus", "Step", "--level", "value"], "not in the graph of values"),
    },
)
def test_a_wrong_path_gets_advice(machine, arguments, message):
    result = machine.run("graph", "m.ddl", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_huge_value_stays_one_node(project, load):
    project.write(
        {"a.ddl": "struct S { S *p = null; }; S[900000] big = { { big+5 } }; S[] few = { { big+7 } };"}
    )
    assert "#big is too large" in project.run("graph", "a.ddl", "--level", "value").stderr
    pointers = vias(load("a.ddl", "--level", "value"), "points-to")
    assert set(pointers) == {("#big", "#big"), ("#few[0]", "#big")}


@pytest.mark.slow
def test_the_parser_table_is_drawn_as_its_kinds_of_struct(corpus, draw, monkeypatch, project):
    monkeypatch.setattr(project, "folder", corpus.folder)
    drawing = draw("tools/CondLangLR1/DDL/DDL.ddl", "--level", "value")
    ends = "group:#lang:value:State#Transition", "points-to", "group:#lang:value:State"
    assert drawing.edges[ends]["label"].startswith("state")
