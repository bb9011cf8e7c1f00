"""The map reads type names off the text. The engine is the judge of that."""

import json

import pytest

from ddllint.base.source import Source
from ddllint.ddl.contexts.outline import outline
from ddllint.ddl.contexts.usage import usage
from ddllint.ddl.semantics.build import Build
from ddllint.ddl.semantics.loader import Loaded, Target
from ddllint.ddl.syntax.parser import parse


@pytest.mark.parametrize(
    ("text", "types"),
    [
        pytest.param("A a = 1; S#B[n * m] * b = x * y;", "A B", id="constants"),
        pytest.param(
            "struct S { A a; {B,C[2]} *p = null; const ..#D d = E(1); };", "A B C D E", id="fields and casts"
        ),
        pytest.param("type T = {A, S#B} *; type U = C[N];", "A B C", id="aliases"),
        pytest.param(
            '// A a = 1;\ntext t = "B b = 1;"; /* C c; */ int i = { .x = 1, .y = a * b };',
            "",
            id="comments, strings and expressions",
        ),
        pytest.param("A a = 1 B b = 2; C c { x, y }; D d =", "A B C D", id="syntax errors"),
        pytest.param("scope S { } A a", "A", id="an unfinished constant"),
    ],
)
def test_the_types_that_a_text_names(text, types):
    assert usage(Source("", text.encode())).types == types.split()


class NoFiles:
    def include(self, location, name):
        return Loaded(name, None, "missing")


def test_every_type_that_the_engine_misses_is_seen(repository):
    lines = (repository / "tests/ddl/cases/generated.jsonl").read_bytes().splitlines()
    compared = 0
    for text in [case["files"]["main.ddl"] for case in map(json.loads, lines) if "values" in case]:
        source = Source("main.ddl", text.encode("utf-8", "surrogateescape"))
        model = Build(Loaded("main.ddl", parse(source)), [], NoFiles(), Target()).model
        used = {found.short_name for member in model.members for found, _, _ in member.type_uses}
        seen = set(usage(source).types)
        assert seen - set(outline(source).types) == {name.rpartition("#")[2] for name in model.missing_types}
        compared += len(used & seen)
    assert compared > 100
