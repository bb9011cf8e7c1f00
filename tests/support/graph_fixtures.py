"""Small programs, and ways to read back what `ddllint graph` wrote."""

import importlib.util
import json
import shutil
import subprocess
import sys

import networkx as nx
import pytest

TYPES = """\
struct Style { int color = ?Ink; int size = 12; };
struct Item { Style *style; Item *next = null; };
"""
MENU = """\
scope Day { int Ink = 1; Style plain = {}; }
scope Night { int Ink = 2; Style plain = {}; scope Big { int size = plain.size * 2; } }
Item open = { &Night#plain, &quit };
Item quit = { &Day#plain, &open };
int alone = 7;
"""
BROKEN = """\
int a = b + 1; int b = a + c; int c = b + missing;
struct Node { Node next; };
struct List { List *next; int v = ?V; };
List list = {};
uint8 port = 1000;
int fine = 3;
"""
AWKWARD = r"""</script>"\N &amp; ]Я\ """.strip()


@pytest.fixture
def menu(project):
    """Has menu.ddl, whose prelude is to be inferred, broken.ddl, and a file of awkward text."""
    awkward = f"text t = '{AWKWARD}';\ntext u = '{{{{script}}}}'; // <!--<script>\n".encode()
    files = {"types.ddl": TYPES, "menu.ddl": MENU, "broken.ddl": BROKEN}
    return project.write({**files, "a&b; Я.ddl": awkward + b"text raw = '\xcf\xf0';"})


@pytest.fixture
def awkward():
    return AWKWARD


@pytest.fixture
def no_graphviz(tmp_path):
    """The environment of a base install."""
    (tmp_path / "pygraphviz.py").write_text("raise ImportError")
    return {"PYTHONPATH": str(tmp_path), "PATH": ""}


def edges(graph):
    return {(source, kind, target) for source, target, kind in graph.edges(data="kind")}


@pytest.fixture
def load(project):
    def load(*arguments):
        result = project.run("graph", *arguments, "--output-format", "json")
        return nx.node_link_graph(json.loads(result.stdout), edges="edges")

    return load


# In a process of its own, so that a crash of Graphviz fails one test alone.
_PYGRAPHVIZ = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
sys.stdout.buffer.write(graph.draw(format="json", prog="dot"))
"""


def _laid_out(dot):
    has_dot = shutil.which("dot")
    command = ["dot", "-Tjson"] if has_dot else [sys.executable, "-c", _PYGRAPHVIZ]
    result = subprocess.run(command, input=dot.encode(), capture_output=True, check=True)
    # The font library inside pygraphviz makes remarks of its own.
    assert not (has_dot and result.stderr)
    return result.stdout


class Drawing:
    """DOT as Graphviz itself understood it."""

    def __init__(self, dot):
        self.data = json.loads(_laid_out(dot))
        objects = self.data.get("objects", [])
        self.nodes = {item["name"]: item for item in objects if not item["name"].startswith("cluster")}
        self.boxes = {
            self.texts(item)[0]: {objects[index]["name"] for index in item["nodes"]}
            for item in objects
            if item["name"].startswith("cluster")
        }
        self.edges = {
            (objects[edge["tail"]]["name"], edge["class"], objects[edge["head"]]["name"]): edge
            for edge in self.data.get("edges", [])
            if edge["style"] != "invis"
        }
        self.heading = " ".join(self.texts(self.data))

    @staticmethod
    def texts(item):
        return [step["text"] for step in item["_ldraw_"] if step["op"] == "T"]


@pytest.fixture
def draw(project):
    if not (shutil.which("dot") or importlib.util.find_spec("pygraphviz")):
        pytest.skip("Graphviz is not installed")
    return lambda *arguments: Drawing(project.run("graph", *arguments).stdout)
