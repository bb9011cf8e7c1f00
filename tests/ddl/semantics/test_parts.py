"""Reading a value through `Part`."""

import pytest
from titles import cases

from ddllint.base.data_path import DataPath
from ddllint.base.source import Source
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.build import Build
from ddllint.ddl.semantics.loader import Loaded, Target
from ddllint.ddl.syntax.parser import parse

TEXT = """
struct Row { int n = 7; Row *next; };
struct Table { Row[] rows; text name; };
Table t = { { { 1, t.rows+1 }, { .next = null }, { 1/0 } }, 'first' } { .name = 'last' };
"""


@pytest.fixture(scope="module")
def table():
    root = Loaded("main.ddl", parse(Source("main.ddl", TEXT.encode())))
    return Program(Build(root, [], None, Target())).part("#t")


def test_walk_gives_each_part_before_its_own_and_follows_no_pointer(table):
    rows = [f".rows[{index}]{field}" for index in range(3) for field in ("", ".n", ".next")]
    assert [part.path for part in table.walk()] == [f"#t{path}" for path in ("", ".rows", *rows, ".name")]
    assert [part.path for part in table.walk() if part.failed] == ["#t.rows[2].n"]


def test_walk_enters_only_what_it_is_asked_to(table):
    assert [part.path for part in table.walk(lambda part: part is table)] == ["#t", "#t.rows", "#t.name"]


def test_field(table):
    assert table.at("rows[0].n").field.name == "#Row.n"
    assert table.field is None and table.at("rows[0]").field is None


@cases("path", {"as text": "rows[1].n", "with a leading dot": ".rows[1].n", "as steps": ("rows", 1, "n")})
def test_at(table, path):
    part = table.at(path)
    assert (part.path, part.value, part.is_written) == ("#t.rows[1].n", 7, False)
    assert part.span.text == "{ .next = null }"


def test_the_span_is_that_of_the_item_that_takes_effect(table):
    assert table.at("name").span.text == "'last'"
    assert table.at("rows").at("[0].n").span.text == "1"
    assert table.at("") is table


@cases(
    ("path", "message"),
    {
        "past the end": ("rows[3]", "has 3 elements"),
        "a negative index": (("rows", -1), "has 3 elements"),
        "a misspelt field": ("rowz", "`rows`"),
        "an index into a struct": ("[0]", "no elements"),
        "a field of a text": ("name.x", "no fields"),
        "an index that is no number": ("rows[x]", "has no part `[x]`"),
    },
)
def test_at_says_why_there_is_no_such_part(table, path, message):
    with pytest.raises(KeyError) as raised:
        table.at(path)
    assert message in raised.value.args[0]


def test_every_path_parses_back(table):
    for part in table.walk():
        assert DataPath.parse(part.path) == part.data_path
        assert table.at(part.data_path.steps).positions == part.positions
