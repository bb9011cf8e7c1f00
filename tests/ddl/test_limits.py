"""Runaway input meets a limit; input that is merely long does not."""

from contextlib import suppress

import pytest

import ddllint
from ddllint.ddl.semantics.definitions import Pointer
from ddllint.plugin.testing import findings_of

MANY = 100_000
LONG = 5_000


def doubling(first, step, last=""):
    return first + "".join(step.format(this=i + 1, last=i) for i in range(60)) + last


RUNAWAYS = {
    "array": "int[4000000000] a = {};",
    "nested array": "int[100000][100000] a = null;",
    "arrays together": "".join(f"int[6000000] a{i} = {{}};" for i in range(50)),
    "text": doubling('text t0 = "ab";', "text t{this} = t{last} + t{last};"),
    "struct": doubling("struct S0 { int a; };", "struct S{this} {{ S{last} a; S{last} b; }};", "S60 s = {};"),
    "null": doubling("struct S0 { int a; };", "struct S{this} {{ S{last} a = null; S{last} b = null; }};"),
    "alias": doubling("type T0 = int;", "type T{this} = T{last}[2];", "T60 t = {};"),
    "parentheses": "int a = " + "(" * MANY + "1" + ")" * MANY + ";",
    "braces": "int[] a = " + "{" * MANY + "}" * MANY + ";",
    "signs": "int a = " + "-" * MANY + "1;",
    "scopes": "scope A {" * MANY + "}" * MANY,
    "stars": "int" + "*" * MANY + " a = null;",
    "digits": "int a = " + "1" * 20_000 + ";",
    "struct depth": "".join(f"struct S{i} {{ S{i + 1} a; }};" for i in range(600))
    + "struct S600 {}; S0 s = {};",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_is_one_finding(name):
    assert [finding.rule for finding in findings_of(RUNAWAYS[name])] == ["limit-exceeded"]


def test_only_small_values_are_written_out_beside_a_runaway(project):
    values = ddllint.analyze(project.write({"main.ddl": RUNAWAYS["text"]}).folder / "main.ddl").values
    assert ("#t3" in values, "#t22" in values) == (True, False)


def test_includes_that_double():
    files = {
        f"{i}.ddl": f"scope A {{ include <{i + 1}.ddl> }} scope B {{ include <{i + 1}.ddl> }}"
        for i in range(60)
    }
    found = findings_of("include <0.ddl>", files={**files, "60.ddl": "int a = 1;"})
    assert [finding.rule for finding in found] == ["limit-exceeded"]


def test_a_file_that_is_too_large(project):
    project.write({"main.ddl": "include <big.ddl>\nint a = b;"})
    with open(project.folder / "big.ddl", "wb") as file:
        file.truncate(65 << 20)
    assert project.places() == ["main.ddl:1:limit-exceeded"]
    assert [finding.rule for finding in ddllint.analyze(project.folder / "big.ddl").findings] == [
        "limit-exceeded"
    ]


LONG_BUT_VALID = {
    "sum": "int x = " + "+".join(["1"] * LONG) + ";",
    "constants": "".join(f"int a{i} = a{i + 1} + 1;" for i in range(LONG)) + f"int a{LONG} = 0; int x = a0;",
    "aliases": "".join(f"type T{i} = T{i + 1};" for i in range(LONG)) + f"type T{LONG} = int; T0 x = {LONG};",
    "arrows": f"struct N {{ N *n; int v; }}; N a = {{ &a, {LONG} }}; int x = a.n" + "->n" * LONG + "->v;",
    "overrides": "struct S { int a; }; S s = {}" + "{ .a = 1 }" * LONG + f"{{ .a = {LONG} }}; int x = s.a;",
    "nesting": "int x = " + "(" * 499 + str(LONG) + ")" * 499 + ";",
}


@pytest.mark.parametrize("name", LONG_BUT_VALID)
def test_length_needs_no_stack(name, project):
    project.write({"main.ddl": LONG_BUT_VALID[name]})
    assert ddllint.evaluate(project.folder / "main.ddl")["#x"] == LONG


@pytest.mark.parametrize("step", ["->next", "[0].next", "[first.next->next->zero].next"])
def test_a_walk_through_later_constants_takes_each_step_a_few_times(step, project, monkeypatch):
    steps = 300
    links = "".join(f"N n{i} = {{ &n{i + 1}, {i} }};" for i in range(steps + 1))
    text = f"struct N {{ N *next; int v; int zero; }}; int x = (&n0){step * steps}->v; N first = {{ &n0 }};"
    project.write({"main.ddl": f"{text} {links} N n{steps + 1} = null;"})
    made, make = [], Pointer.__init__
    with suppress(TypeError):  # The compiled build cannot be watched, but its result is checked.
        monkeypatch.setattr(Pointer, "__init__", lambda *parts: made.append(1) or make(*parts))
    assert ddllint.evaluate(project.folder / "main.ddl")["#x"] == steps
    assert len(made) < 40 * steps


def test_a_walk_that_comes_round_to_its_own_constant_is_a_cycle():
    found = findings_of("struct N { N *next; }; N a = { b.next->next->next }; N b = { &c }; N c = { &a };")
    assert [finding.rule for finding in found] == ["constant-cycle"]


def test_a_long_chain_of_includes(project):
    project.write({f"{i}.ddl": f"include <{i + 1}.ddl> int a{i} = a{i + 1} + 1;" for i in range(1500)})
    project.write({"1500.ddl": "int a1500 = 0;"})
    assert ddllint.evaluate(project.folder / "0.ddl")["#a0"] == 1500


def test_a_long_cycle_is_one_finding():
    (finding,) = findings_of("".join(f"int a{i} = a{(i + 1) % LONG};" for i in range(LONG)))
    assert (finding.rule, len(finding.flow)) == ("constant-cycle", LONG)
