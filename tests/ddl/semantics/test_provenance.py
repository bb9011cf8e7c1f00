"""A part's origin and inputs, and the values that it affects."""

import pytest

from ddllint.base.data_path import DataPath
from ddllint.base.source import Source
from ddllint.ddl.semantics.affected import Affected
from ddllint.ddl.semantics.build import Build
from ddllint.ddl.semantics.loader import Loaded, Target
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.provenance import Provenance
from ddllint.ddl.syntax.parser import parse

TEXT = """
struct S { int a = ?X; int b = 2; };
struct Wide { uint a; int c = 9; int *p; };
struct Source { int a; int[] p; };
struct Outer { S s; };
int X = 1;
int N = 3;
int i = 1;
scope A { int X = 5; S s = {}; Outer fixed = {}; Outer late = {{}}; }
S s = { .b = X + 1 };
S copy = s;
S over = s { .a = 7 };
S zero = null { .b = 4 };
Wide wide = s;
Source source = { 1, { 2 } };
Wide decayed = source;
S[N] rows = { { 10, 11 }, { 20, 21 } };
S picked = rows[i];
S *row = rows + i;
S *first = rows;
int through = row->b;
int broken = 1 / (i - 1);
int round = about; int about = round;
"""


@pytest.fixture(scope="module")
def provenance():
    root = Loaded("main.ddl", parse(Source("main.ddl", TEXT.encode())))
    return Provenance(Build(root, [], None, Target()).evaluate())


def part_at(provenance, path):
    name, steps = DataPath.parse(f"#{path}")
    return Part.of(provenance.model.definitions[name]).at(steps)


CHAINS = {
    "s.b": ["written X + 1"],
    "s.a": ["default { .b = X + 1 }", "copy ?X", "written 1"],
    "A#s.a": ["default {}", "copy ?X", "written 5"],
    "A#fixed.s.a": ["default {}", "default s", "copy ?X", "written 1"],
    "A#late.s.a": ["default {}", "copy ?X", "written 5"],
    "copy.b": ["copy s", "written X + 1"],
    "over.a": ["written 7"],
    "over.b": ["copy s", "written X + 1"],
    "zero.a": ["null null"],
    "wide.a": ["conversion s", "default { .b = X + 1 }", "copy ?X", "written 1"],
    "wide.c": ["default s", "written 9"],
    "decayed.p": ["conversion source"],
    "rows[2]": ["padding { { 10, 11 }, { 20, 21 } }"],
    "rows[2].b": ["default { { 10, 11 }, { 20, 21 } }", "written 2"],
    "picked.a": ["copy rows[i]", "written 20"],
    "first": ["written rows"],
    "round": ["copy about", "copy round"],
}


@pytest.mark.parametrize("path", CHAINS)
def test_the_chain_leads_to_the_expression_that_made_the_value(provenance, path):
    chain = provenance.chain(part_at(provenance, path))
    assert [f"{origin.kind} {origin.span.text}" for origin in chain] == CHAINS[path]


def test_a_default_names_what_its_late_names_found(provenance):
    origin = provenance.origin(part_at(provenance, "A#s.a"))
    assert (origin.field.name, origin.bindings["X"].name) == ("#S.a", "#A#X")


INPUTS = {
    "s.b": ["#X"],
    "picked.a": ["#i", "#rows[1].a"],
    "row": ["#i"],
    "first": [],
    "through": ["#row", "#rows[1].b"],
    "broken": ["#i"],
}


@pytest.mark.parametrize("path", INPUTS)
def test_inputs_take_in_indexes_and_pointers_but_no_addresses(provenance, path):
    origin = provenance.origin(part_at(provenance, path))
    assert [part.path for part in provenance.inputs(origin)] == INPUTS[path]


AFFECTED = {
    "A#X": "A#X A#s.a A#late.s.a",
    "X": "X A#fixed.s.a s.a s.b copy.a copy.b over.b wide.a rows[2].a",
    "rows[1].a": "rows[1].a picked.a",
    "rows[0]": "rows[0].a rows[0].b",
    "i": "i picked.a picked.b row through broken",
    "N": "N rows",
    "source.p": "source.p[0]",
}


@pytest.mark.parametrize("path", AFFECTED)
def test_affected_values_are_exact_to_the_field(provenance, path):
    affected = Affected(provenance, [part_at(provenance, path)])
    found = [one[1:] for constant in provenance.model.constants for one in affected.paths(constant)]
    assert found == AFFECTED[path].split()
