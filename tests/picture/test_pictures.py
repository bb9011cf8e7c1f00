"""DOT as Graphviz reads it, Mermaid, and SVG."""

import os
import re
import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from titles import cases

from ddllint.picture.styles import AMBER, RED

PLUGIN = """
import networkx as nx
from ddllint.plugin import BaseProgram, Language, hookimpl

class Steps(BaseProgram):
    def build_graph(self):
        graph, span = nx.MultiDiGraph(), self.source.span(0, 1)
        graph.add_node("boil", kind="step", label="boil", span=span)
        graph.add_node("pot", kind="tool", label="pot", span=span)
        graph.add_edge("boil", "pot", kind="takes", span=span)
        return graph

class Recipes(Language):
    name, suffixes = "recipe", (".recipe",)

    def analyze(self, source):
        return Steps(source)

@hookimpl
def ddllint_languages():
    return [Recipes()]
"""


def test_scopes_are_nested_boxes_and_the_legend_names_what_is_drawn(menu, draw):
    drawing = draw("menu.ddl")
    assert drawing.boxes["scope Big"] == {"#Night#Big#size"}
    assert drawing.boxes["scope Night"] == {"#Night#Ink", "#Night#plain", "#Night#Big#size"}
    assert all(words in drawing.heading for words in ("constant", "scope", "points to", "binds"))
    assert "cycle" not in drawing.heading


def test_preludes_are_folded_unless_asked_for(menu, draw):
    assert {"types.ddl", "#Style"} & set(draw("menu.ddl").nodes) == {"types.ddl"}
    assert "#Style" in draw("menu.ddl", "--focus", "Style.color").nodes
    drawing = draw("menu.ddl", "--show-preludes")
    assert drawing.texts(drawing.nodes["#Style"]) == ["Style", "color: int = ?Ink", "size: int = 12"]


def test_a_virtual_include_is_folded_like_a_prelude(menu, draw):
    menu.write({"v.ddl": "include <pretext:/types.ddl> int Ink = 1; Style s = {};"})
    assert set(draw("v.ddl", "--include-map", "pretext:/=.").nodes) == {"v.ddl", "types.ddl", "#Ink", "#s"}


def test_what_is_wrong_is_red(menu, draw):
    drawing = draw("broken.ddl")
    red = {name for name, node in drawing.nodes.items() if node["color"] == RED}
    assert red == {"#a", "#b", "#c", "#Node", "#list", "unresolved:missing", "unresolved:?V"}
    assert drawing.nodes["#port"]["color"] == AMBER
    assert drawing.edges["#c", "reads", "#b"]["color"] == RED
    assert drawing.edges["#List", "has-type", "#List"]["color"] != RED
    assert ("#c", "reads", "unresolved:missing") in drawing.edges


def test_a_fragment_is_drawn_with_its_neighbours_only(project, draw):
    project.write(
        {"root.ddl": "int near = 1; int far = 2; include <part.ddl>", "part.ddl": "int own = near;"}
    )
    assert set(draw("part.ddl").nodes) == {"root.ddl", "part.ddl", "#own", "#near"}


def test_a_large_graph_is_folded_and_keeps_what_is_red(project, draw):
    project.write(
        {"a.ddl": "int hub = 1; uint8 bad = 999;" + "".join(f"uint c{i} = hub;" for i in range(500))}
    )
    assert "--focus" in project.run("graph", "a.ddl").stderr
    drawing = draw("a.ddl")
    assert sorted(drawing.texts(node)[0] for node in drawing.nodes.values()) == ["500 × uint", "bad", "hub"]
    assert "--focus" in drawing.heading
    assert project.run("graph", "a.ddl", "--max-nodes", 0).stdout.count(" -> ") == 500


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"int[{i + 1}] c{i} = {{}};" for i in range(300)),
        "".join(f"scope S{i} {{ int a = 1; int b = a; }}" for i in range(300)),
        "".join(f"int c{i} = gone{i};" for i in range(300)),
        "scope S {" * 400 + "int a = 1;" + "}" * 400,
        "",
    ],
    ids=["types", "scopes", "errors", "nesting", "empty"],
)
def test_no_shape_of_program_outgrows_the_limit(project, draw, text):
    project.write({"a.ddl": text})
    drawing = draw("a.ddl", "--max-nodes", 40)
    assert bool(text) <= len(drawing.nodes) <= 40


def test_a_focus_on_a_long_chain_keeps_the_nearest(project, draw):
    project.write({"a.ddl": "int c0 = 0;" + "".join(f"int c{i + 1} = c{i};" for i in range(400))})
    nodes = draw("a.ddl", "--focus", "c200", "--max-nodes", 20).nodes
    assert {"#c195", "#c200", "#c205"} <= set(nodes) and len(nodes) <= 20


def test_another_language_gets_styles_of_its_own(project, draw):
    project.write({"tea.recipe": "x", "recipes.py": PLUGIN})
    drawing = draw("tea.recipe", "--plugin", "recipes.py")
    assert drawing.nodes["boil"]["fillcolor"] != drawing.nodes["pot"]["fillcolor"]
    assert all(kind in drawing.heading for kind in ("step", "tool", "takes"))
    assert "boil takes pot" in project.run("why", "tea.recipe", "pot", "--plugin", "recipes.py").stdout


@cases("command", {"eval": ["eval"], "bindings": ["bindings"], "graph": ["graph", "--level", "value"]})
def test_a_command_that_needs_values_says_that_a_language_has_none(project, command):
    project.write({"tea.recipe": "x", "recipes.py": PLUGIN})
    result = project.run(*command, "tea.recipe", "--plugin", "recipes.py")
    assert (result.returncode, result.stdout) == (2, "")
    assert "needs a program with values" in result.stderr


@pytest.mark.parametrize("engine", ["pygraphviz", "dot"])
def test_text_stays_text_in_svg(menu, awkward, engine, no_graphviz):
    if engine == "pygraphviz":
        pytest.importorskip("pygraphviz")
    elif shutil.which("dot") is None:
        pytest.skip("Graphviz's dot is not on PATH")
    env = {"PYTHONPATH": no_graphviz["PYTHONPATH"]} if engine == "dot" else {}
    result = menu.run("graph", "a&b; Я.ddl", "--output-format", "svg", env=env)
    texts = {element.text for element in ElementTree.fromstring(result.stdout).iter()}
    assert texts >= {f'text = "{awkward}"', "a&b; Я.ddl", 'text = "\\xcf\\xf0"'}
    assert result.stderr == ""


def test_without_graphviz_it_says_what_to_install(menu, no_graphviz):
    env = no_graphviz
    result = menu.run("graph", "menu.ddl", "--output-file", "g.svg", env=env)
    assert result.returncode == 2 and "`viz` extra" in result.stderr and "`dot`" in result.stderr
    assert menu.run("graph", "menu.ddl", env=env).stdout.startswith("digraph")


def test_mermaid_has_boxes_and_spells_marks_as_entities(menu, awkward):
    menu.run("graph", "menu.ddl", "--output-file", "g.mmd")
    assert re.search(r'subgraph \w+ \["scope Night"\]\n(.*\n){2} {4}subgraph', menu.read("g.mmd"))
    text = menu.run("graph", "a&b; Я.ddl", "--output-format", "mermaid").stdout
    assert "</script>" not in text and "\\" not in text
    assert awkward in re.sub(r"#(\d+);", lambda entity: chr(int(entity[1])), text)


ALL_FORMATS = """
from ddllint.cli.main import main
for name in "dot", "mermaid", "json", "graphml", "html":
    assert main(["graph", "broken.ddl", "--output-format", name, "--max-nodes", "6"]) < 2
"""


@pytest.mark.slow
def test_output_does_not_depend_on_hashing(menu):
    def output(seed):
        env = {**os.environ, "PYTHONHASHSEED": seed}
        return subprocess.check_output([sys.executable, "-c", ALL_FORMATS], cwd=menu.folder, env=env)

    assert output("1") == output("2") != b""


@pytest.mark.slow
@cases(
    ("path", "node"),
    {
        "a build": ("tools/vmake/sample/default.vm.ddl", "#ld1"),
        "nested scopes": ("tools/DDLShow/files/inc/scope.ddl", "#Scope#S1#S2#S3#j4"),
        "a book": ("vtools/Book/docs/test.book.ddl", "#Page1#table1"),
        "a large build": ("Target/WIN32utf8/prep.vm.ddl", "tools/vmake/src/vmake.ddl"),
    },
)
def test_real_files(corpus, draw, monkeypatch, project, path, node):
    monkeypatch.setattr(project, "folder", corpus.folder)
    drawing = draw(path)
    assert node in drawing.nodes and len(drawing.nodes) <= 150


@cases("is_absolute", {"relative": False, "absolute": True})
def test_dot_is_taken_only_from_absolute_folders_of_path(menu, no_graphviz, is_absolute):
    menu.write({"dot": "no program", "dot.exe": "no program"})
    (menu.folder / "dot").chmod(0o755)
    env = no_graphviz | {"PATH": str(menu.folder) if is_absolute else "."}
    result = menu.run("graph", "menu.ddl", "--output-format", "svg", env=env)
    assert result.returncode == 2
    assert ("cannot run" if is_absolute else "SVG needs Graphviz") in result.stderr
