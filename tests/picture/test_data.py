"""The graph as JSON and GraphML."""

import networkx as nx
from graph_fixtures import edges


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
