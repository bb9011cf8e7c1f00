import pickle

import networkx as nx
import pytest
from titles import cases

import ddllint
from ddllint.lint.registry import Registry
from ddllint.plugin import Rule, Severity

PROGRAM = """
include <types.ddl>
scope A { int X = 2; S s = {}; }
int *p = &A#s.a;
int v = *p;
"""


def test_the_graph_has_the_designed_nodes_and_edges(project, monkeypatch):
    monkeypatch.chdir(project.folder)
    project.write({"main.ddl": PROGRAM, "types.ddl": "type N = int; struct S { N a = ?X; };"})
    graph = ddllint.analyze("main.ddl").graph
    assert isinstance(graph, nx.MultiDiGraph)
    assert dict(graph.nodes(data="kind")) == {
        **{
            "main.ddl": "file",
            "types.ddl": "file",
            "#A": "scope",
            "#S": "struct",
            "#S.a": "field",
            "#N": "alias",
        },
        **dict.fromkeys(["#A#X", "#A#s", "#p", "#v"], "constant"),
    }
    edges = set(graph.edges(data="kind"))
    assert edges >= {
        ("main.ddl", "types.ddl", "includes"),
        ("#A", "#A#s", "contains"),
        ("#S", "#S.a", "contains"),
        ("#S.a", "#N", "has-type"),
        ("#A#s", "#S.a", "uses-default"),
        ("#A#s", "#A#X", "binds"),
        ("#p", "#A#s", "points-to"),
        ("#v", "#p", "reads"),
        ("#v", "#A#s", "reads"),
    }
    assert ("#p", "#A#s", "reads") not in edges
    assert all(span.line >= 1 for _, _, span in graph.edges(data="span"))


def test_a_name_that_an_absent_include_may_define_still_dangles(project):
    graph = ddllint.analyze(
        project.write({"main.ddl": "int z = y; include <gone.ddl>"}).folder / "main.ddl"
    ).graph
    assert list(graph.successors("#z")) == ["unresolved:y"]


def test_preludes_virtual_includes_and_targets(project):
    project.write({"main.ddl": "include <lib:/b.ddl> A a = -1; B b = -1;", "a.ddl": "type A = uint;"})
    project.write({"lib/b.ddl": "type B = ulen;"})
    folder = project.folder
    options = {"prelude": [folder / "a.ddl"], "include_map": {"lib:/": folder / "lib"}}
    assert ddllint.evaluate(folder / "main.ddl", **options) == {"#a": 2**32 - 1, "#b": 2**64 - 1}
    assert ddllint.evaluate(folder / "main.ddl", **options, int_bits=64, ulen_bits=32) == {
        "#a": 2**64 - 1,
        "#b": 2**32 - 1,
    }


def test_nothing_is_inferred_or_configured(project):
    project.write({"main.ddl": "// ddllint: prelude=a.ddl\nA a = 1;", "a.ddl": "type A = int;"})
    with pytest.raises(ddllint.EvaluationError) as caught:
        ddllint.evaluate(project.folder / "main.ddl")
    assert [finding.rule for finding in pickle.loads(pickle.dumps(caught.value)).findings] == [
        "unresolved-name"
    ]


def test_a_suppression_quiets_analyze_but_cannot_make_a_program_valid(project):
    project.write({"main.ddl": "int a = 1/0; // ddllint: ignore[division-by-zero]\nint b = 2;"})
    analysis = ddllint.analyze(project.folder / "main.ddl")
    assert (analysis.findings, analysis.values) == ([], {"#b": 2})
    with pytest.raises(ddllint.EvaluationError):
        ddllint.evaluate(project.folder / "main.ddl")


def test_bytes_that_are_not_utf8_are_kept(project):
    project.write({"main.ddl": b'text t = "\xcf\xf0"; text u = "\xd0" + "\xb0";'})
    assert ddllint.evaluate(project.folder / "main.ddl") == {"#t": "\udccf\udcf0", "#u": "а"}


def test_absent_files_are_findings(project):
    project.write({"main.ddl": "A a = 1;"})
    assert [f.rule for f in ddllint.analyze(project.folder / "none.ddl").findings] == ["unreadable-file"]
    assert [f.rule for f in ddllint.analyze(project.folder / "main.ddl", prelude=["none.ddl"]).findings] == [
        "missing-include"
    ]


@cases("is_fatal", {"by default": None, "not fatal": False, "fatal": True})
def test_an_error_of_a_plugin_stops_evaluate_only_if_its_rule_is_fatal(tmp_path, monkeypatch, is_fatal):
    class Always(Rule):
        name = "acme/always"
        severity = Severity.ERROR
        fatal = is_fatal

        def check(self, program):
            yield self.finding(program.source.span(0, 0), "always")

    registry = Registry()
    registry.add_rule(Always, "acme")
    monkeypatch.setattr("ddllint.api._registry", lambda: registry)
    (tmp_path / "a.ddl").write_text("int a = 1;")
    if is_fatal:
        with pytest.raises(ddllint.EvaluationError, match="always"):
            ddllint.evaluate(tmp_path / "a.ddl")
    else:
        assert ddllint.evaluate(tmp_path / "a.ddl") == {"#a": 1}
