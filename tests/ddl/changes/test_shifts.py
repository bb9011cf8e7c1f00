"""`shifted-initializer` and its fix, on two texts of one file.

`pytest --inline-snapshot=fix` updates the snapshots.
"""

import os
import re
from random import Random

import pytest
from evolving import World, assert_kept
from hypothesis import given, settings
from hypothesis import strategies as st
from inline_snapshot import snapshot

import ddllint
from ddllint.plugin.testing import findings_of, fixed

ABC = "int a; int b; int c;"
WITHOUT_A = "int b; int c; /* ddllint: dropped[a] */"
WITHOUT_B = "int a; int c; /* ddllint: dropped[b] */"


def case(title, *values):
    return pytest.param(*values, id=title)


def program(fields, data):
    return f"struct S {{ {fields} }};\n{data}"


def shifts(old, new):
    return [found for found in findings_of(new, earlier=old) if found.rule == "shifted-initializer"]


def migrated(before, after, data, edited=None):
    """The data after the fix, when the fields of `S` change. A second run must leave it alone."""
    old = program(before, data)
    new = fixed(program(after, edited or data), earlier=old, unsafe=True)
    assert not [found for found in shifts(old, new) if found.fix]
    return new.partition("\n")[2]


@settings(max_examples=20 * int(os.environ.get("DDLLINT_SEEDS", "1")))
@given(st.integers(0, 2**32))
def test_any_edit_of_fields_and_then_the_fix_keeps_the_values(tmp_path_factory, seed):
    world = World(Random(seed))
    old = world.schema() + world.data
    world.edit()
    edited = world.schema() + world.data
    new = fixed(edited, earlier=old, unsafe=True)
    assert not findings_of(new, earlier=old)
    assert set(re.findall(r"/[/*] c\d+", edited)) <= set(re.findall(r"/[/*] c\d+", new))
    file, values = tmp_path_factory.getbasetemp() / "evolving.ddl", []
    for text in old, new:
        file.write_text(text)
        values.append(ddllint.evaluate(file))
    assert_kept(*values, world.fates.get)


def test_the_finding_names_both_fields():
    old = "struct Target { text file; };\nTarget a1 = { 'a1' };\n"
    (found,) = findings_of(old.replace("text file", "text desc; text file"), earlier=old)
    assert found.message == "`'a1'` now fills `desc` of `Target`; it filled `file`, in `a1`"
    assert (found.line, found.column, found.fix.safe) == (2, 15, False)


@pytest.mark.parametrize(
    ("after", "data", "expected"),
    [
        case("a field in front", "text t; " + ABC, "S s = { 1, 2 };", snapshot('S s = { "", 1, 2 };')),
        case(
            "a pointer in the middle",
            "int a; S *p; int b; int c;",
            "S s = {1,2}; S t = {1};",
            snapshot("S s = {1,null,2}; S t = {1};"),
        ),
        case(
            "a default as padding",
            "int a; int n = 5; int b; int c;",
            "S s = { 1, (2) };",
            snapshot("S s = { 1, 5, (2) };"),
        ),
        case(
            "reversed",
            "int c; int b; int a;",
            "S[] s = { {1,2,3}, {1}, {} };",
            snapshot("S[] s = { {3,2,1}, {0, 0, 1}, {} };"),
        ),
        case(
            "swapped",
            "int b; int a; int c;",
            "S[] s = { {1,2}, {2,1}, {1,1} };",
            snapshot("S[] s = { {2,1}, {1,2}, {1,1} };"),
        ),
        case(
            "dropped from a list and its override",
            WITHOUT_B,
            "S s = { 1, 2, 3 } { .b = 4, .c = 5 };",
            snapshot("S s = { 1, 3 } { .c = 5 };"),
        ),
        case(
            "dropped from a default",
            WITHOUT_A,
            "struct T { S s = { 1, 2 }; };",
            snapshot("struct T { S s = { 2 }; };"),
        ),
        case(
            "a late default needs names",
            "int n = ?N; " + ABC,
            "int N = 1; S s = { 1, 2 };",
            snapshot("int N = 1; S s = { .a = 1, .b = 2 };"),
        ),
        case(
            "a named default",
            "int n = N; " + ABC,
            "int N = 1; S s = { 2 };",
            snapshot("int N = 1; S s = { N, 2 };"),
        ),
        case(
            "a default that a scope hides",
            "int n = N; " + ABC,
            "int N = 1; scope A { int N = 2; S s = { 3 }; }",
            snapshot("int N = 1; scope A { int N = 2; S s = { .a = 3 }; }"),
        ),
        case(
            "renamed in reads",
            "int a; int z; int c;",
            "S s = { .b = 1 }; S *p = &s; int[s.b] x = { s.b + p->b + (*p).b };",
            snapshot("S s = { .z = 1 }; S *p = &s; int[s.z] x = { s.z + p->z + (*p).z };"),
        ),
        case(
            "renamed behind a polymorphic pointer",
            "int a; int z; int c;",
            "struct T { int b; }; S s = {}; T t = {}; {S,T} *p = &s; {S,T} *q = &t; int x = p->b + q->b;",
            snapshot(
                "struct T { int b; }; S s = {}; T t = {}; {S,T} *p = &s; {S,T} *q = &t; int x = p->z + q->b;"
            ),
        ),
        case(
            "renamed in a conversion",
            "int a; int z; int c;",
            "struct T { int b; }; T t = { 1 }; S s = t;",
            snapshot("struct T { int b; }; T t = { 1 }; S s = t { .z = t.b };"),
        ),
    ],
)
def test_the_fix(after, data, expected):
    assert migrated(ABC, after, data) == expected


@pytest.mark.parametrize("source", ["t", "*p", "(*p)", "all[0]"])
def test_a_migrated_conversion_drops_nothing(source):
    data = f"struct T {{ int b; }}; T t = {{ 1 }}; T *p = &t; T[] all = {{ t }}; S s = {source};"
    after = "int a; int z; int c;"
    assert [found.rule for found in findings_of(program(after, data))] == ["dropped-field"]
    assert not findings_of(program(after, migrated(ABC, after, data)))


@pytest.mark.parametrize("line_end", ["\n", "\r\n"], ids=["LF", "CRLF"])
@pytest.mark.parametrize(
    ("after", "expected"),
    [
        case(
            "reversed", "int c; int b; int a;", "{\n  3 , // three\n  // about two\n  2 ,\n  /* one */ 1\n }"
        ),
        case(
            "added",
            "int a; ip i; int b; int c;",
            "{\n  /* one */ 1 ,\n  {} ,\n  // about two\n  2 ,\n  3 // three\n }",
        ),
        case("dropped", WITHOUT_B, "{\n  /* one */ 1 ,\n  // about two\n  3 // three\n }"),
    ],
)
def test_comments_go_with_their_items(after, expected, line_end):
    data = "S s = {\n  /* one */ 1 ,\n  // about two\n  2 ,\n  3 // three\n };".replace("\n", line_end)
    assert migrated(ABC, after, data) == f"S s = {expected};".replace("\n", line_end)


@pytest.mark.parametrize(
    ("after", "data", "edited"),
    [
        case("appended", ABC + " int d;", "S s = { 1, 2, 3 };", None),
        case("renamed in place", "int a; int z; int c;", "S s = { 1, 2, 3 };", None),
        case("no positional item", "int n; " + ABC, "S s = { .b = 1 }; S t = {}; S u = null;", None),
        case("updated by hand", "int n; " + ABC, "S s = { 1, 2 };", "S s = { 9, 1, 2 };"),
        case("named, and a new list", "int n; " + ABC, "S s = { 1 };", "S s = { .a = 1 }; S fresh = { 1 };"),
        case(
            "rows updated by hand",
            "int n; " + ABC,
            "S[] s = { {1}, {5, 1} };",
            "S[] s = { {5, 1}, {7, 5, 1} };",
        ),
        case(
            "swapped by hand beside a new row",
            "int b; int a; int c;",
            "S[] s = { {1,2}, {2,1} };",
            "S[] s = { {4,4}, {2,1}, {1,2} };",
        ),
    ],
)
def test_what_is_right_or_updated_is_left_alone(after, data, edited):
    assert not shifts(program(ABC, data), program(after, edited or data))


def test_untouched_lists_are_found_among_edited_ones():
    data, edited = "S[] s = { {1}, {2}, {3} };", "S[] s = { {8, 9}, {1}, /* moved */ { 3 }, {7, 2} };"
    expected = "S[] s = { {8, 9}, {0, 1}, /* moved */ { 0, 3 }, {7, 2} };"
    assert migrated(ABC, "int n; " + ABC, data, edited) == expected


def test_an_edit_in_a_nested_list_does_not_update_the_list_around_it():
    before, data, edited = "int a; int[] b;", "S s = { 1, {2} };", "S s = { 1, {2, 3} };"
    assert migrated(before, "text t; " + before, data, edited) == 'S s = { "", 1, {2, 3} };'


def test_a_renamed_struct_and_constant_are_followed():
    old, new = "struct S { int a; }; S s = { 1 };", "struct R { text t; int a; }; R s = { 1 };"
    assert len(shifts(old, new)) == 1
    assert len(shifts(old, "struct S { text t; int a; }; S other = { 1 };")) == 1


@pytest.mark.parametrize(
    ("after", "data", "reason"),
    [
        case("a read of a dropped field", WITHOUT_B, "S s = {}; int x = s.b;", "is gone"),
        case(
            "a conversion of a dropped field",
            WITHOUT_B,
            "struct T { int a; int b; int c; }; S s = {}; T t = s;",
            "is gone",
        ),
        case("a number for a pointer", "int a; S *b; int c;", "S s = { 1, 2, 3 };", "cannot hold this value"),
    ],
)
def test_a_meaning_that_cannot_be_kept_is_reported(after, data, reason):
    (found,) = shifts(program(ABC, data), program(after, data))
    assert "cannot be kept" in found.help
    assert reason in found.help
    assert migrated(ABC, after, data) == data


def test_the_errors_that_a_shift_caused_stay_and_are_explained():
    data = "S s = { 4, 'x' };\nint q = 8 / s.a;\ntext t = 1 + {};"
    old, new = program("int a; text b;", data), program("int n; int a = 0; text b;", data)
    found = {finding.rule: finding for finding in findings_of(new, earlier=old)}
    assert "explains the error `type-mismatch`" in found["shifted-initializer"].related[-1].message
    assert "follows from a change of `S`" in found["type-mismatch"].related[-1].message
    assert not any("`S`" in note.message for note in found["syntax-error"].related)
    data = "S s = { 4 };\nint q = 8 / s.a;"
    _, error = findings_of(program("int n; int a;", data), earlier=program("int a;", data))
    assert "may follow from a change of `S`" in error.related[-1].message


def test_a_guess_about_a_misread_list_is_not_made():
    types = "struct A { int size; }; struct B { int side; }; "
    old = types + "struct S { A a; }; S s = { { .size = 1 } };"
    new = fixed(old.replace("A a;", "B b; A a;"), earlier=old, unsafe=True)
    assert new.endswith("S s = { {}, { .size = 1 } };")


@pytest.mark.parametrize(
    ("after", "data", "edited", "item"),
    [
        case("the last item", "int n; " + ABC, "S s = { 1, 2 };", "S s = { 1, 5 };", "1"),
        case("the first item", "int n; " + ABC, "S s = { 1, 2 };", "S s = { 5, 2 };", "2"),
        case("equal neighbours", "int n; " + ABC, "S s = { 1, 1, 2 };", "S s = { 1, 1, 5 };", "1"),
        case(
            "a swapped row", "int b; int a; int c;", "S[] s = { {1, 2, 3} };", "S[] s = { {1, 2, 4} };", "1"
        ),
        case("a dropped field", WITHOUT_A, "S s = { 1, 2 };", "S s = { 1, 5 };", "1"),
    ],
)
def test_an_edit_of_one_item_does_not_hide_the_shift_of_another(after, data, edited, item):
    (found,) = shifts(program(ABC, data), program(after, edited))
    assert found.message.startswith(f"`{item}` now fills")
    assert "another item was edited" in found.help
    assert migrated(ABC, after, data, edited) == edited


@pytest.mark.parametrize(
    ("after", "data", "edited"),
    [
        case("swapped and edited", "int b; int a; int c;", "S s = { 1, 2, 3 };", "S s = { 2, 1, 4 };"),
        case(
            "both swapped values replaced", "int b; int a; int c;", "S s = { 1, 2, 3 };", "S s = { 7, 8, 3 };"
        ),
        case("one of two equal values", "int b; int a; int c;", "S s = { 1, 1 };", "S s = { 5, 1 };"),
        case("padded with an equal value", "int n; " + ABC, "S s = { 1, 2, 0 };", "S s = { 1, 1, 2 };"),
    ],
)
def test_a_list_that_was_updated_and_edited_is_left_alone(after, data, edited):
    assert not shifts(program(ABC, data), program(after, edited))


def test_a_field_that_is_renamed_and_moved_keeps_its_values():
    before, data = "int a; text file;", "S s = { 1, 'x' }; S t = { .file = 'y' };"
    assert migrated(before, "text file_name; int a;", data) == "S s = { 'x', 1 }; S t = { .file_name = 'y' };"
    assert migrated(before, "text desc; int a;", data) == data
    dropped = program("int a; /* ddllint: dropped[file] */", data)
    assert all("deletes" in found.help for found in shifts(program(before, data), dropped))


@pytest.mark.parametrize(
    ("before", "after", "data", "expected"),
    [
        case(
            "renamed and wrapped",
            "text path;",
            "text[] paths;",
            'S s = { "obj" };',
            snapshot('S s = { { "obj" } };'),
        ),
        case(
            "a read of a wrapped field",
            "text path;",
            "text[] path;",
            'S s = {"obj"}; text t = s.path;',
            snapshot('S s = {{"obj"}}; text t = s.path[0];'),
        ),
        case(
            "a pointer to a wrapped field",
            "text a;",
            "text[] z;",
            "S s = { .a = 'x' }; text *p = &s.a;",
            snapshot("S s = { .z = { 'x' } }; text *p = &s.z[0];"),
        ),
        case(
            "renamed and unwrapped",
            "text[] list; int n;",
            "text body; int n;",
            'S s = { { "Intro" }, 1 };',
            snapshot('S s = { "Intro", 1 };'),
        ),
        case(
            "a read of an unwrapped field",
            "int[] a;",
            "int a;",
            "S s = { { 1 /* one */ } }; int n = s.a[0];",
            snapshot("S s = { 1 /* one */  }; int n = s.a;"),
        ),
        case(
            "renamed with another type",
            "text host;",
            "ip host_ip;",
            "S s = { 1.2.3.4 }; S t = { .host = 1.2.3.5 };",
            snapshot("S s = { 1.2.3.4 }; S t = { .host_ip = 1.2.3.5 };"),
        ),
        case(
            "renamed and swapped",
            "int min; int max;",
            "int max_value; /* ddllint: was[max] */ int min_value; /* ddllint: was[min] */",
            "S s = { .min = 1, .max = 2 };",
            snapshot("S s = { .min_value = 1, .max_value = 2 };"),
        ),
        case(
            "two names change places",
            "int a; int b;",
            "int b; /* ddllint: was[a] */ int a; /* ddllint: was[b] */",
            "S s = { .a = 1 }; int n = s.a;",
            snapshot("S s = { .b = 1 }; int n = s.b;"),
        ),
        case(
            "replaced by another field",
            "int a; int b;",
            "int a; int z; /* ddllint: dropped[b] */",
            "S s = { 1, 2 }; S t = { .b = 3 };",
            snapshot("S s = { 1 }; S t = {};"),
        ),
        case(
            "another default",
            "int a; int b = 1;",
            "int n; int a; int b = 2;",
            "S s = { 7 }; int twice = 2 * s.b;",
            snapshot("S s = { 0, 7 }; int twice = 2 * s.b;"),
        ),
    ],
)
def test_renamed_and_retyped_fields(before, after, data, expected):
    assert migrated(before, after, data) == expected


@pytest.mark.parametrize(
    ("before", "after", "data"),
    [
        case(
            "abbreviations that have moved",
            "text name; int w; int h;",
            "int width; int height; text name;",
            'S s = { "n", 3, 4 }; S t = { "m" };',
        ),
        case(
            "another default",
            "text name; int age;",
            "text name; int retries = 3;",
            "S s = { .age = 30 }; S t = { .age = 31 };",
        ),
        case("two candidates", ABC, "int a; int x; int y; int c;", "S s = { 1, 2, 3 }; S t = { .b = 2 };"),
        case("another type", ABC, "int a; text z; int c;", "S s = { 1, 2, 3 };"),
        case("two lost and one gained", ABC, "int a; int z;", "S s = { 1, 2, 3 };"),
        case(
            "a similar name beside a lost field", "int size; int n;", "int size_in_bytes;", "S s = { 1, 2 };"
        ),
    ],
)
def test_an_unclear_pairing_touches_nothing_and_asks_once(before, after, data):
    (found,) = shifts(program(before, data), program(after, data))
    assert found.message.startswith("cannot tell what became of `S.")
    assert "was[" in found.help and "dropped[" in found.help
    assert migrated(before, after, data) == data


@pytest.mark.parametrize(
    ("before", "after", "stuck"),
    [
        case("two elements for one", "text[] list; int n;", "text list; int n;", '{ { "a", "b" }, 1 }'),
        case("too large", "int n;", "int m; uint8 n;", "{ 1000 }"),
        case("a sum for a text", "int n;", "text n;", "{ 1 + 2 }"),
        case("too long", "int[] n;", "int[1] n;", "{ { 1, 2 } }"),
    ],
)
def test_a_value_that_cannot_be_converted_stays(before, after, stuck):
    data = f"S s = {stuck};"
    (found,) = shifts(program(before, data), program(after, data))
    assert "cannot hold this value" in found.help
    assert migrated(before, after, data) == data


def test_the_other_lists_are_migrated_beside_one_that_cannot_be():
    data = "S[] s = { { { 1, 2 } }, { { 3 } } };"
    assert migrated("int[] a;", "int a;", data) == "S[] s = { { { 1, 2 } }, { 3 } };"


COLORS = "C red = {255}; C green = {0,255}; C blue = {0,0,255};"
A, B = "struct A { text file; };", "struct B { text desc; text file; };"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        case(
            "a renamed struct",
            "struct Item { text name; }; struct Menu { text name; Item[] items; };"
            'Menu m = { "File", { {"Open"} } };',
            "struct Entry { text name; }; struct Menu { text name; Entry[] entries; };"
            'Menu m = { "File", { {"Open"} } };',
            'Menu m = { "File", { {"Open"} } };',
        ),
        case(
            "constants moved into a scope",
            f"struct C {{ int r; int g; int b; }}; {COLORS}",
            f"struct C {{ int a; int r; int g; int b; }}; scope In {{ {COLORS} }}",
            "scope In { C red = {0, 255}; C green = {0,0,255}; C blue = {0,0,0,255}; }",
        ),
        case(
            "a struct becomes an alias",
            f'{A} A v = {{ "a" }};',
            f'{B} type A = B; A v = {{ "a" }};',
            'A v = { "", "a" };',
        ),
        case(
            "an alias points elsewhere",
            f'{A} {B} type T = A; T v = {{ "a" }};',
            f'{A} {B} type T = B; T v = {{ "a" }};',
            'T v = { "", "a" };',
        ),
        case(
            "a constant has another type",
            f'{A} {B} A v = {{ "a" }};',
            f'{A} {B} B v = {{ "a" }};',
            'B v = { "", "a" };',
        ),
        case(
            "a field has another type",
            f'{A} {B} struct H {{ A x; }}; H v = {{ {{ "a" }} }};',
            f'{A} {B} struct H {{ B x; }}; H v = {{ {{ "a" }} }};',
            'H v = { { "", "a" } };',
        ),
        case(
            "a renamed scope",
            f'scope One {{ {A} A v = {{ "a" }}; }}',
            'scope Two { struct A { text desc; text file; }; A v = { "a" }; }',
            'A v = { "", "a" }; }',
        ),
        case(
            "renamed constants as items",
            "struct S { int a; int b; }; int K = 1; int L = 2; S s = { K, L };",
            "struct S { int n; int a; int b; }; int M = 1; int N = 2; S s = { M, N };",
            "S s = { 0, M, N };",
        ),
        case(
            "an item's constant has changed",
            "struct S { int a; int b; }; int K = 1; S s = { K, K + 1 }; S t = { 4, 5 };",
            "struct S { int n; int a; int b; }; int K = 8; S s = { K, K + 1 }; S t = { 4, 5 };",
            "S s = { 0, K, K + 1 }; S t = { 0, 4, 5 };",
        ),
    ],
)
def test_a_struct_is_paired_by_the_data_that_fills_it(old, new, expected):
    result = fixed(new, earlier=old, unsafe=True)
    assert result.endswith(expected)
    assert not findings_of(result, earlier=old)


@pytest.mark.parametrize(
    ("after", "data", "edited", "expected"),
    [
        case(
            "reordered rows",
            "int n; " + ABC,
            "S[] s = { {1,2}, {3,4} };",
            "S[] s = { {3,4}, {1,2} };",
            snapshot("S[] s = { {0,3,4}, {0,1,2} };"),
        ),
        case(
            "respelt numbers",
            "int n; " + ABC,
            "S s = { 10, 6 };",
            "S s = { 0Ah, 2*3 };",
            snapshot("S s = { 0, 0Ah, 2*3 };"),
        ),
        case(
            "names taken out",
            "int n; " + ABC,
            "S s = { .b = 2, .a = 1 };",
            "S s = { 1, 2 };",
            snapshot("S s = { 0, 1, 2 };"),
        ),
    ],
)
def test_detection_goes_by_values(after, data, edited, expected):
    assert migrated(ABC, after, data, edited) == expected


@pytest.mark.parametrize(
    ("after", "edited"),
    [
        pytest.param("int y; int x; " + ABC, "S s = { 9, 1, 2 };", id="with a new value"),
        pytest.param("int y; int x; " + ABC, "S s = { 0, 1, 2 };", id="padded for one of two fields"),
        pytest.param("int x; int a; text y; int b; int c;", "S s = { 0, 1, 2 };", id="padded only in front"),
        pytest.param("int c; /* ddllint: dropped[a, b] */", "S s = { 2 };", id="without one of two values"),
    ],
)
def test_a_list_that_is_half_migrated_by_hand_has_no_fix(after, edited):
    data = "S s = { 1, 2 };"
    assert len(shifts(program(ABC, data), program(after, edited))) == 1
    assert migrated(ABC, after, data, edited) == edited


def test_a_suppression_stays_with_its_value():
    data = "S s = {\n 1000, // ddllint: ignore[literal-overflow]\n 2\n};"
    old, new = program("uint8 n; int m;", data), program("int m; uint8 n;", data)
    assert fixed(new, earlier=old) == new
    assert fixed(new, earlier=old, unsafe=True).endswith(
        " 2,\n 1000 // ddllint: ignore[literal-overflow]\n};"
    )


def test_directives_that_stay_are_not_followed_again():
    fields = "int b; /* ddllint: was[a] */ int a; /* ddllint: was[b] dropped[d] */ int c;"
    assert migrated(fields, "int n; " + fields, "S s = { 1, 2, 3 };") == "S s = { 0, 1, 2, 3 };"


@pytest.mark.parametrize(
    "schema",
    [
        case("above", "// ddllint: dropped[b]\nstruct S { int a; int z; };"),
        case("after", "struct S { int a; int z; }; // ddllint: dropped[b]"),
        case("after the brace", "struct S { // ddllint: dropped[b]\n int a; int z; };"),
        case("after the last line", "struct S {\n int a; int z;\n}; // ddllint: dropped[b]"),
        case("inside", "struct S\n {\n int a; int z;\n // ddllint: dropped[b]\n };"),
    ],
)
def test_where_dropped_may_stand(schema):
    new = fixed(
        f"{schema}\nS s = {{ 1, 2 }};", earlier=program("int a; int b;", "S s = { 1, 2 };"), unsafe=True
    )
    assert new.endswith("S s = { 1 };")


def test_a_suppressed_list_is_left_while_the_others_are_migrated():
    data = "S s = { 1 }; // ddllint: ignore[shifted-initializer]\nS t = { 2 }; int n = s.a;"
    assert migrated(ABC, "int n; " + ABC, data) == data.replace("{ 2 }", "{ 0, 2 }")


@pytest.mark.parametrize(
    "read", ["int k = s.b;", "struct T { int b; }; T t = s;"], ids=["a read", "a conversion"]
)
@pytest.mark.parametrize("value", ["{ 1, 2, 3 }", "{ .b = 2 }"], ids=["positional", "named"])
def test_a_value_that_is_still_read_is_not_deleted(value, read):
    data = f"S s = {value}; {read}"
    assert migrated(ABC, WITHOUT_B, data) == data


def test_a_field_that_moves_into_a_nested_struct_keeps_its_values():
    old = "struct P { int x; }; struct A { P p; int y; }; A a = { {1}, 2 };"
    new = "struct P { int x; int y; }; struct A { P p; }; A a = { {1}, 2 };"
    assert fixed(new, earlier=old, unsafe=True) == new
    assert shifts(old, new)[0].message == "cannot tell what became of `A.y`"


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        case("in the other place", "int src; int dst;", "int destination; int source;", "{ .src = 1 }"),
        case("in its own place", "int src; int dst;", "int source; int destination;", "{ .source = 1 }"),
    ],
)
def test_an_abbreviation_speaks_against_a_pairing_by_position(before, after, expected):
    assert migrated(before, after, "S s = { .src = 1 };") == f"S s = {expected};"


def test_an_array_that_stands_for_a_pointer_is_wrapped():
    assert migrated("int *p;", "int *[] p;", "int[] k = {1}; S s = {k};") == "int[] k = {1}; S s = {{k}};"


def test_a_constant_that_is_given_another_struct_is_reported_at_its_list():
    types = "struct Exe { text echo; text exe; }; struct Cmd { text echo; ip host; };\n"
    (found,) = shifts(types + "Exe a = { 'e', 1.2.3.4 };", types + "Cmd a = { 'e', 1.2.3.4 };")
    assert (found.line, found.fix) == (2, None)


def test_a_null_is_wrapped_when_its_field_moves_past_the_end_of_the_list():
    new = migrated("text a; int b;", "int n; int b; text[] a;", "S s = { null, 2 };")
    assert new == "S s = { 0, 2, { null } };"


@pytest.mark.parametrize(
    ("fields", "data", "is_shifted"),
    [
        case("swapped and updated", "X *b; X *a;", "X o1 = {'B'}; X o2 = {'A'}; S s = { &o1, &o2 };", False),
        case("swapped and stale", "X *b; X *a;", "X o1 = {'B'}; X o2 = {'A'}; S s = { &o2, &o1 };", True),
        case(
            "added and updated",
            "X *n; X *a; X *b;",
            "X o1 = {'N'}; X o2 = {'A'}; X o3 = {'B'}; S s = { &o1, &o2, &o3 };",
            False,
        ),
        case(
            "added and stale",
            "X *n; X *a; X *b;",
            "X o1 = {'N'}; X o2 = {'A'}; X o3 = {'B'}; S s = { &o2, &o3 };",
            True,
        ),
    ],
)
def test_a_pointer_is_known_by_its_target_when_constants_are_renumbered(fields, data, is_shifted):
    target = "struct X { text v; };"
    old = program("X *a; X *b;", f"{target} X o1 = {{'A'}}; X o2 = {{'B'}}; S s = {{ &o1, &o2 }};")
    new = program(fields, f"{target} {data}")
    assert bool(shifts(old, new)) == is_shifted
    assert (fixed(new, earlier=old, unsafe=True) != new) == is_shifted


def series(*rows):
    """Numbered constants, and a list that points to them all."""
    pointers = ", ".join(f"&o{at}" for at in range(len(rows)))
    return f"S*[] all = {{ {pointers} }};" + "".join(f"S o{at} = {{{row}}};" for at, row in enumerate(rows))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        case("migrated after a new one", "1,0 0,1 5,6", "8,9 0,1 1,0 6,5", "8,9 0,1 1,0 6,5"),
        case("migrated after a repeated one", "1,0 0,1 5,6", "1,0 0,1 1,0 6,5", "1,0 0,1 1,0 6,5"),
        case("migrated without the first", "8,9 1,0 0,1 5,6", "0,1 1,0 6,5", "0,1 1,0 6,5"),
        case("stale after a new one", "1,2 2,1 5,6", "7,7 1,2 2,1 5,6", "7,7 2,1 1,2 6,5"),
        case("stale and shuffled", "1,2 3,4 5,6 7,8 9,10", "9,10 3,4 1,2 7,8 5,6", "10,9 4,3 2,1 8,7 6,5"),
    ],
)
def test_renumbered_constants_are_known_by_their_order_where_values_repeat(old, new, expected):
    before, after, wanted = (series(*rows.split()) for rows in (old, new, expected))
    assert migrated("int a; int b;", "int b; int a;", before, after) == wanted


def test_an_entry_that_names_a_new_field_stays_with_it():
    after = "text title; /* ddllint: was[name] */ text file_name;"
    old = "S s = { .name = 'm' };"
    assert migrated("text name;", after, old, "S s = { .file_name = 'm' };") == "S s = { .file_name = 'm' };"
    both = "S s = { .title = 'm', .file_name = 'm' };"
    assert migrated("text name;", after, old, both.replace("title", "name")) == both


def test_an_edited_row_beside_a_new_one_is_reported_before_and_after_the_others_are_migrated():
    old = program("text t; int a; int b;", "S[] s = { {'x', 1, 2}, {'y', 3, 4} };")
    new = program("text t; int n; int a; int b;", "S[] s = { {'z', 7, 8}, {'X', 1, 2}, {'y', 3, 4} };")
    assert [(one.data_path, bool(one.fix)) for one in shifts(old, new)] == [("s[1]", False), ("s[2]", True)]
    assert [one.data_path for one in shifts(old, fixed(new, earlier=old, unsafe=True))] == ["s[1]"]


def test_equal_values_in_other_spellings_may_change_places():
    data = "S s = { 'x', \"x\" };"
    assert shifts(program("text a; text b;", data), program("text b; text a;", data)) == []
