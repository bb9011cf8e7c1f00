"""The cycles of a graph, and the options that narrow it."""

from graph_fixtures import edges
from titles import cases


def test_only_forbidden_cycles_are_marked_but_all_of_each(menu, load):
    on_cycles = {name for name, cycle in load("broken.ddl").nodes(data="cycle") if cycle}
    assert on_cycles == {"#a", "#b", "#c", "#Node", "#Node.next"}
    assert not any(cycle for _, cycle in load("menu.ddl").nodes(data="cycle"))


@cases(
    ("options", "constants"),
    {
        "a constant": (["--focus", "Day#plain"], {"#Day#plain", "#Day#Ink", "#quit", "#open"}),
        "a depth": (["--focus", "Day#plain", "--depth", "1"], {"#Day#plain", "#Day#Ink", "#quit"}),
        "one kind of edge": (["--focus", "Day#plain", "--edges", "binds"], {"#Day#plain", "#Day#Ink"}),
        "a scope": (["--focus", "Day", "--depth", "0"], {"#Day#plain", "#Day#Ink"}),
    },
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
