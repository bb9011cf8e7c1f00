"""The graph as JSON and GraphML, and the options that narrow it."""

import networkx as nx
import pytest


def edges(graph):
    return {(source, kind, target) for source, target, kind in graph.edges(data="kind")}


def test_json_has_every_node_and_edge_with_places(menu, load):
    graph = load("menu.ddl")
    assert {"kind": "field", "prelude": True, "path": "types.ddl", "line": 1, "column": 20}.items() <= (
        graph.nodes["#Style.color"].items()
    )
    assert edges(graph) >= {
        ("menu.ddl", "includes", "types.ddl"),
        ("#Night", "contains", "#Night#Big"),
        ("#Day#plain", "binds", "#Day#Ink"),
        ("#Day#plain", "reads", "#Day#Ink"),
        ("#Day#plain", "uses-default", "#Style.color"),
        ("#Day#plain", "has-type", "#Style"),
        ("#open", "points-to", "#quit"),
    }


def test_graphml_is_the_same_graph(menu, load):
    menu.run("graph", "broken.ddl", "--output-file", "g.graphml")
    graph = nx.read_graphml(menu.folder / "g.graphml")
    assert edges(graph) == edges(load("broken.ddl"))
    assert graph.nodes["#port"]["findings"] == "literal-overflow"


def test_graphml_takes_text_that_xml_cannot(project):
    project.write({"a.ddl": b"include <\xcf\xf0&.ddl>"}).run("graph", "a.ddl", "--output-file", "g.graphml")
    assert "unresolved:<\\xcf\\xf0&.ddl>" in nx.read_graphml(project.folder / "g.graphml")


def test_only_forbidden_cycles_are_marked_but_all_of_each(menu, load):
    on_cycles = {name for name, cycle in load("broken.ddl").nodes(data="cycle") if cycle}
    assert on_cycles == {"#a", "#b", "#c", "#Node", "#Node.next"}
    assert not any(cycle for _, cycle in load("menu.ddl").nodes(data="cycle"))


@pytest.mark.parametrize(
    ("options", "constants"),
    [
        (["--focus", "Day#plain"], {"#Day#plain", "#Day#Ink", "#quit", "#open"}),
        (["--focus", "Day#plain", "--depth", "1"], {"#Day#plain", "#Day#Ink", "#quit"}),
        (["--focus", "Day#plain", "--edges", "binds"], {"#Day#plain", "#Day#Ink"}),
        (["--focus", "Day", "--depth", "0"], {"#Day#plain", "#Day#Ink"}),
    ],
)
def test_focus(menu, load, options, constants):
    assert {
        name for name, kind in load("menu.ddl", *options).nodes(data="kind") if kind == "constant"
    } == constants


def test_edge_kinds(menu, load):
    assert {kind for _, kind, _ in edges(load("menu.ddl", "--edges", "binds,reads"))} == {"binds", "reads"}


def test_levels(menu, load):
    scopes = load("menu.ddl", "--level", "scope")
    assert set(scopes) == {"menu.ddl", "types.ddl", "#Day", "#Night", "#Night#Big"}
    assert edges(scopes) >= {("#Night#Big", "reads", "#Night"), ("menu.ddl", "points-to", "#Day")}
    files = load("menu.ddl", "--level", "file")
    assert set(files) == {"menu.ddl", "types.ddl"}
    assert files.edges["menu.ddl", "types.ddl", "has-type"]["count"] == 4


def test_a_folder_is_its_files_includes_and_preludes(menu, load):
    menu.write({"sub/x.ddl": "include <y.ddl> include <gone.ddl>", "sub/y.ddl": "include <x.ddl>"})
    graph = load(".")
    assert graph.edges["menu.ddl", "types.ddl", "includes"]["prelude"]
    assert graph.edges["sub/y.ddl", "sub/x.ddl", "includes"]["cycle"]
    assert graph.nodes["broken.ddl"]["findings"]
    assert set(load("sub")) == {"sub/x.ddl", "sub/y.ddl", "unresolved:<gone.ddl>"}


def test_data_is_never_cut(project, load):
    project.write({"a.ddl": "".join(f"int c{i} = {i};" for i in range(400))})
    assert len(load("a.ddl")) == 401


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["menu.ddl", "--depth", "1"], "--depth needs --focus"),
        (["menu.ddl", "--edges", "raeds"], "unknown edge kind `raeds`"),
        (["menu.ddl", "--focus", "nothing"], "unknown name `nothing`"),
        (["menu.ddl", "--output-file", "g.png"], "dot -Tpng"),
        (["menu.ddl", "--output-file", "types.ddl"], "named like a source file"),
        ([".", "--level", "scope"], "needs a file"),
        (["gone.ddl"], "cannot read gone.ddl"),
    ],
)
def test_wrong_usage(menu, arguments, message):
    result = menu.run("graph", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
