"""What counts as a change of value, and which definition is its cause.

A case has the two texts of `main.ddl`, and what `diff` shows. `pytest --inline-snapshot=fix` updates that.
"""

from random import Random
from textwrap import dedent

import pytest
from hypothesis import given
from hypothesis import strategies as st
from inline_snapshot import snapshot

from ddllint.base.sequences import matches
from ddllint.base.source import Source
from ddllint.ddl.changes.diff import diff_programs
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.build import Build
from ddllint.ddl.semantics.loader import Loaded, Target
from ddllint.ddl.syntax.parser import parse
from ddllint.report.diff_text import diff_as_text

ABSENT = "absent"


def exported(value):
    return ABSENT if value is None else value.exported()


def program(text):
    source = Source("main.ddl", dedent(text).lstrip().encode())
    return Program(Build(Loaded("main.ddl", parse(source)), [], None, Target()))


def diff(old, new):
    return diff_programs("main.ddl", program(old), program(new))


def shown(old, new):
    """The output of `ddllint diff --show-all`."""
    return diff_as_text(diff(old, new), show_all=True, color=False).removesuffix("\n")


def changes(old, new):
    return [(one.path, exported(one.old), exported(one.new)) for one in diff(old, new).changes]


def causes(old, before, after):
    assert before in old
    return {change.path: change.cause.name for change in diff(old, old.replace(before, after)).changes}


# Values


def test_form_is_no_change():
    old = """
    struct S { int a; text b; };
    int K = 2;
    S s = { K, 'x' };
    int *p = &s.a;
    """
    new = """
    // New.
    int *p = &(&s)->a;
    S s = { .b = "x", .a = 1+1 };
    int K = 2;
    struct S { text b; int a; };
    """
    assert shown(old, new) == ""


def test_added_removed_and_null():
    old = "int a = 1; int *p = &a; int gone = 2;"
    new = "int a = 1; int *p = null; int *q = null;"
    assert shown(old, new) == snapshot("""\
Constants added to main.ddl
  in main.ddl
  + q = null

Constants removed from main.ddl
  in main.ddl
  - gone = 2

Constant p changed at main.ddl:1
  in main.ddl
  ! p: &a -> null
""")


def test_a_field_that_a_directive_renames_is_no_change():
    old = "struct S { int a; }; S s = { 1 }; int *p = &s.a;"
    new = "struct S { int z; /* ddllint: was[a] */ }; S s = { 1 }; int *p = &s.z;"
    assert shown(old, new) == ""


def test_a_rename_of_a_field_is_never_guessed():
    old = "struct S { int a; }; S s = { 1 }; int *p = &s.a;"
    new = "struct S { int z; }; S s = { 1 }; int *p = &s.z;"
    assert shown(old, new) == snapshot("""\
Struct S changed at main.ddl:1
  in main.ddl
  + s.z = 1
  - s.a = 1

Constant p changed at main.ddl:1
  in main.ddl
  ! p: &s.a -> &s.z
""")


def test_long_padding_changes_as_one():
    old = "struct S { int a = 1; }; S[5000] v = { { 7 } };"
    new = "struct S { int a = 2; }; S[5002] v = { { 7 } };"
    assert shown(old, new) == snapshot("""\
Field S.a changed at main.ddl:1
  in main.ddl
  ! v[1].a: 1 -> 2, and 4,998 more like it

Constant v changed at main.ddl:1
  in main.ddl
  + v[5000] = { .a = 2 }, and 1 more like it
""")


# Elements


def table(names):
    """Rows that point to each other, and an array of pointers to them."""
    links = {name: f"rows+{at}" for at, name in enumerate(names) if name != "new"}
    rows = ", ".join(f"{{ '{name}', {links.get(name[::-1], 'null')} }}" for name in names)
    pointers = ", ".join(links.values())
    return f"struct R {{ text name; R *next; }}; R[] rows = {{ {rows} }}; R *[] all = {{ {pointers} }};"


@pytest.mark.parametrize("at", [0, 37, 100], ids=["first", "in the middle", "last"])
def test_an_inserted_element_is_one_change_though_pointers_move(at):
    names = [f"{number:02}" for number in range(100)]
    old, new = table(names), table([*names[:at], "new", *names[at:]])
    assert changes(old, new) == [(f"#rows[{at}]", ABSENT, {"name": "new", "next": None})]
    assert changes(new, old) == [(f"#rows[{at}]", {"name": "new", "next": None}, ABSENT)]


def test_an_insertion_beside_an_edit():
    old = "struct S { int a; int b; }; S[] s = { {1,1}, {2,2}, {3,3} };"
    new = old.replace("{2,2}", "{9,9}, {2,5}")
    assert shown(old, new) == snapshot("""\
Constant s changed at main.ddl:1
  in main.ddl
  + s[1] = { .a = 9, .b = 9 }
  ! s[2].b: 2 -> 5
""")


@given(st.lists(st.integers(0, 3), max_size=30), st.data())
def test_elements_that_repeat_are_aligned_with_few_edits(old, data):
    new = list(old)
    for _ in range(data.draw(st.integers(1, 3))):
        new.insert(data.draw(st.integers(0, len(new))), data.draw(st.integers(0, 3)))
    pairs = matches(old, new)
    assert [at for at, _ in pairs] == list(range(len(old)))
    assert [new[at] for at in sorted({at for _, at in pairs})] == old


def test_many_edits_of_a_long_array():
    old, new = list(range(3000)), [-1 if at % 5 == 0 else at for at in range(3000)]
    assert len(matches(old, [-2, *new])) == 2400
    old = [at % 7 for at in range(3000)]
    assert len(matches(old, [*old[:1000], *[9] * 500, *old[1000:]])) == 3000


def test_hundreds_of_insertions_among_small_numbers():
    random = Random(1)
    old = [random.randrange(10) for _ in range(5000)]
    new = list(old)
    for _ in range(450):
        new.insert(random.randrange(len(new)), random.randrange(10))
    found = changes(*(f"int[] a = {{ {', '.join(map(str, side))} }};" for side in (old, new)))
    assert [before for _, before, _ in found] == [ABSENT] * 450


def test_keys_with_equal_hashes_are_told_apart():
    assert matches([-1, 5], [-2, 5]) == [(1, 1)]


# Pointers


def retargeted(old, new):
    found = [one for one in diff(old, new).changes if one.new_target]
    return [(one.path, exported(one.old_target), exported(one.new_target), one.cause.name) for one in found]


def databases(rows, pointer="dbs+1"):
    return f"struct Db {{ text name; int port; }}; Db[] dbs = {{ {rows} }}; Db *ci = {pointer};"


@pytest.mark.parametrize(
    ("rows", "name"),
    [
        pytest.param("{'dev'}, {'prod'}, {'test'}", "prod", id="a row is put first"),
        pytest.param("{'test'}, {'prod'}", "prod", id="swapped"),
        pytest.param("{'test', 1}, {'prod', 2}", "prod", id="swapped and edited"),
        pytest.param("{'test'}, {'dev'}", "dev", id="one removed and one appended"),
        pytest.param("{'prod'}, {'dev'}, {'test', 1}", "dev", id="inserted before an edited row"),
        pytest.param("{'prod'}, {'staging'}", None, id="edited in place"),
        pytest.param("{'prod'}, {'test'}, {'dev'}", None, id="appended"),
        pytest.param("{'dev'}, {'test'}, {'prod'}", None, id="others moved around it"),
    ],
)
def test_a_pointer_that_keeps_its_index(rows, name):
    found = retargeted(databases("{'prod'}, {'test'}"), databases(rows))
    expected = [("#ci", "test", name, "#dbs")] if name else []
    assert [(path, old["name"], new["name"], cause) for path, old, new, cause in found] == expected


def edited_rows(random, rows):
    rows = list(rows)
    for step in range(random.randint(1, 4)):
        at, other = random.randrange(len(rows)), random.randrange(len(rows))
        match random.choice(["insert", "remove", "swap", "move", "edit"]):
            case "insert":
                rows.insert(at, (f"new{step}", random.randrange(3)))
            case "remove":
                del rows[at]
            case "swap":
                rows[at], rows[other] = rows[other], rows[at]
            case "move":
                rows.insert(other, rows.pop(at))
            case "edit":
                rows[at] = rows[at][0], random.randrange(3)
    return rows


@given(st.integers(0, 2**32))
def test_after_any_edits_of_rows_just_the_pointers_that_reach_another_are_named(seed):
    random = Random(seed)
    old = [(f"db{at}", random.randrange(3)) for at in range(random.randint(5, 9))]
    new = edited_rows(random, old)
    count = min(len(old), len(new))
    pointers = f"Db *[] all = {{ {', '.join(f'dbs+{at}' for at in range(count))} }};"
    texts = (databases(", ".join(f"{{'{name}', {port}}}" for name, port in rows)) for rows in (old, new))
    named = {path for path, *_ in retargeted(*(text + pointers for text in texts))}
    for at, ((was, _), (now, _)) in enumerate(zip(old, new, strict=False)):
        # A new row in the place of a removed one cannot be told from an edited one.
        if was in dict(new) or now in dict(old):
            assert (f"#all[{at}]" in named) == (was != now), (old, new)


def test_a_pointer_that_follows_a_swap_is_no_change():
    old = databases("{'prod'}, {'test'}", "dbs+1")
    new = databases("{'test'}, {'prod'}", "dbs+0")
    assert shown(old, new) == snapshot("""\
Constant dbs changed at main.ddl:1
  in main.ddl
  ! dbs[0].name: "prod" -> "test"
  ! dbs[1].name: "test" -> "prod"
""")


def test_a_pointer_into_an_element_shows_the_elements():
    old = """
    int[][] a = { {1}, {1, 2} };
    int *p = a[1]+0;
    int *[] copy = { p };
    int n = *p;
    """
    new = old.replace("{ {1}", "{ {5}, {1}")
    assert shown(old, new) == snapshot("""\
Constant a changed at main.ddl:1
  in main.ddl
  + a[0] = { 5 }
  ! p = &a[1][0] has another target: { 1, 2 } -> { 1 }
  ! copy[0] = &a[1][0] has another target: { 1, 2 } -> { 1 }
""")


def test_an_equal_element_is_no_other_target():
    old = "int[] a = {1,2,1,2}; int *p = a+2;"
    new = "int[] a = {7,7,1,2,1,2}; int *p = a+2;"
    assert shown(old, new) == snapshot("""\
Constant a changed at main.ddl:1
  in main.ddl
  + a[0] = 7
  + a[1] = 7
""")


def test_a_pointer_to_a_name_that_another_constant_has_taken():
    old = "text t1 = 'a'; text t2 = 'b'; text *p = &t2;"
    new = "text t1 = 'x'; text t2 = 'a'; text t3 = 'b'; text *p = &t2;"
    assert shown(old, new) == snapshot("""\
Constant t2 changed at main.ddl:1
  in main.ddl
  ! p = &t2 has another target: "b" -> "a"

Constants added to main.ddl
  in main.ddl
  + t1 = "x"

Constants renamed in main.ddl
  in main.ddl
  ! t1 is now t2
  ! t2 is now t3
""")


def test_a_value_read_through_such_a_pointer_has_its_own_cause():
    old = databases("{'prod'}, {'test'}") + "int K = 1; int n = ci->port + K;"
    new = old.replace("{'prod'}", "{'dev'}, {'prod'}").replace("K = 1", "K = 2")
    assert shown(old, new) == snapshot("""\
Constant dbs changed at main.ddl:1
  in main.ddl
  + dbs[0] = { .name = "dev", .port = 0 }
  ! ci = &dbs[1] has another target: { .name = "test", .port = 0 } -> { .name = "prod", .port = 0 }

Constant K changed at main.ddl:1
  in main.ddl
  ! K: 1 -> 2
  ! n: 1 -> 2
""")


def test_a_pointer_that_is_turned_elsewhere_is_a_change():
    old = "int[] a = {1,2,3}; int *[] p = { a+0, a+1 };"
    new = old.replace("a+1", "a+2")
    assert shown(old, new) == snapshot("""\
Constant p changed at main.ddl:1
  in main.ddl
  ! p[1]: &a[1] -> &a[2]
""")


# Causes

PROGRAM = """
type Byte = uint16; int K = 1; int Other = 5; int N = 2; int I = 0;
struct S { int a; int b = K; int c = ?Other; Byte d = 300; };
S s = { 7 };  S copy = s;  int sum = copy.b + N;  int[N] row = { 4, 6 };  int pick = row[I];
scope A { S t = null; int seen = Other; }
"""


@pytest.mark.parametrize(
    ("before", "after", "cause", "paths"),
    [
        pytest.param("K = 1", "K = 2", "#K", ["#K", "#s.b", "#copy.b", "#sum"], id="a constant"),
        pytest.param("b = K", "b = 9", "#S.b", ["#s.b", "#copy.b", "#sum"], id="a default"),
        pytest.param(
            "Other = 5", "Other = 6", "#Other", ["#Other", "#s.c", "#copy.c", "#A#seen"], id="a ? name"
        ),
        pytest.param("uint16", "uint8", "#Byte", ["#s.d", "#copy.d"], id="an alias"),
        pytest.param("{ 7 }", "{ 7, 8 }", "#s", ["#s.b", "#copy.b", "#sum"], id="a list"),
        pytest.param("N = 2", "N = 3", "#N", ["#N", "#sum", "#row[2]"], id="a length"),
        pytest.param("I = 0", "I = 1", "#I", ["#I", "#pick"], id="an index"),
        pytest.param(
            "scope A {",
            "scope A { int Other = 0;",
            "#A#Other",
            ["#A#Other", "#A#seen"],
            id="a name that hides another",
        ),
        pytest.param(
            "int a;",
            "int z; int a;",
            "#S",
            ["#s.z", "#s.a", "#copy.z", "#copy.a", "#A#t.z"],
            id="a new field",
        ),
    ],
)
def test_the_cause(before, after, cause, paths):
    assert causes(PROGRAM, before, after) == dict.fromkeys(paths, cause)


def test_each_value_has_its_own_cause():
    old = "int x = 1; int y = 2; int[] both = { x, y, 3 }; int last = both[1];"
    new = old.replace("x = 1; int y = 2", "x = 5; int y = 6")
    assert shown(old, new) == snapshot("""\
Constant x changed at main.ddl:1
  in main.ddl
  ! x: 1 -> 5
  ! both[0]: 1 -> 5

Constant y changed at main.ddl:1
  in main.ddl
  ! y: 2 -> 6
  ! both[1]: 2 -> 6
  ! last: 2 -> 6
""")


@pytest.mark.slow
def test_a_long_chain_of_causes():
    old = "int c0 = 1;" + "".join(f"int c{at + 1} = c{at} + 1;" for at in range(15_000))
    assert set(causes(old, "c0 = 1", "c0 = 2").values()) == {"#c0"}


def test_a_list_that_got_another_type_does_not_blame_that_struct():
    old = """
    struct A { int a; int b; };
    struct B { int b; int a; };
    type X = A;
    X x = { 1, 2 };
    """
    new = old.replace("X = A", "X = B")
    assert shown(old, new) == snapshot("""\
Alias X changed at main.ddl:3
  in main.ddl
  ! x.b: 2 -> 1
  ! x.a: 1 -> 2
""")


def test_a_constant_that_got_another_type_is_the_cause():
    old = """
    struct Text { text a; int n = 1; };
    struct Collapse { text a; int n = 2; int m; };
    Text x = { 'a' };
    """
    new = old.replace("Text x", "Collapse x")
    assert shown(old, new) == snapshot("""\
Constant x changed at main.ddl:3
  in main.ddl
  ! x.n: 1 -> 2
  + x.m = 0
""")


# Renamed constants


def book(words):
    """As a generator writes it: numbered constants, each of which points to the next."""
    lines = [f"Page o{at} = {{ '{word}', &o{at + 1} }};" for at, word in enumerate(words, 1)]
    lines += [f"Page o{len(words) + 1} = {{}};", f"Page *last = &o{len(words)};"]
    return "struct Page { text word; Page *next; };" + " ".join(lines)


def test_renumbered_constants_are_renames_and_pointers_follow_them():
    assert shown(book("ab"), book("xab")) == snapshot("""\
Constants added to main.ddl
  in main.ddl
  + o1 = { .word = "x", .next = &o2 }

Constants renamed in main.ddl
  in main.ddl
  ! o1 is now o2
  ! o2 is now o3
  ! o3 is now o4
""")


def test_an_insertion_and_an_edit_in_a_long_series_that_repeats_its_values():
    words = [f"w{at % 7}" for at in range(300)]
    found = diff(book(words), book([*words[:100], "new", *words[100:200], "edited", *words[201:]])).changes
    assert len([one for one in found if one.old_path]) == 201
    assert [one.path for one in found if not one.old_path] == ["#o100.next", "#o101", "#o202.word"]


def test_a_new_name_for_the_same_value_is_a_rename():
    old = "int[] a = {1,2}; int *p = a+1;"
    new = "int[] b = {1,2}; int *p = b+1;"
    assert shown(old, new) == snapshot("""\
Constants renamed in main.ddl
  in main.ddl
  ! a is now b
""")


def test_exchanged_values_are_no_rename():
    old = "int a = 1; int b = 2;"
    new = "int a = 2; int b = 1;"
    assert shown(old, new) == snapshot("""\
Constant a changed at main.ddl:1
  in main.ddl
  ! a: 1 -> 2

Constant b changed at main.ddl:1
  in main.ddl
  ! b: 2 -> 1
""")


def test_numbers_that_all_went_up_are_no_rename():
    old = "int p1 = 1; int p2 = 2;"
    new = "int p1 = 2; int p2 = 3;"
    assert shown(old, new) == snapshot("""\
Constant p1 changed at main.ddl:1
  in main.ddl
  ! p1: 1 -> 2

Constant p2 changed at main.ddl:1
  in main.ddl
  ! p2: 2 -> 3
""")


def test_numbers_after_an_insertion_are_renamed():
    old = "int o1 = 1; int o2 = 2;"
    new = "int o1 = 9; int o2 = 1; int o3 = 2;"
    assert shown(old, new) == snapshot("""\
Constants added to main.ddl
  in main.ddl
  + o1 = 9

Constants renamed in main.ddl
  in main.ddl
  ! o1 is now o2
  ! o2 is now o3
""")


# Errors


def test_errors_hide_only_what_they_touch():
    old = "int[] a = { 1, 2, 3 }; int b = 1; int c = 1;"
    new = "int[] a = { 1, 1/0, 4 }; int b = nope; int c = = 1; int d = 1/0;"
    assert shown(old, new) == snapshot("""\
Constants added to main.ddl
  in main.ddl
  + d = ?

Constant a changed at main.ddl:1
  in main.ddl
  ! a[1]: 2 -> ?
  ! a[2]: 3 -> 4

Constant b changed at main.ddl:1
  in main.ddl
  ! b: 1 -> ?

Constant c changed at main.ddl:1
  in main.ddl
  ! c: 1 -> ?

Not compared: 1 value that neither side can evaluate.
  main.ddl: d
""")
    assert shown(new, new) == snapshot("""\
Not compared: 4 values that neither side can evaluate.
  main.ddl: a[1]
  main.ddl: b
  main.ddl: c
  main.ddl: d
""")


def test_a_constant_that_a_removed_field_breaks_is_blamed_on_the_struct():
    old = "struct S { int a; int b; }; S v = { 1, 2 };"
    new = old.replace(" int b;", "")
    assert shown(old, new) == snapshot("""\
Struct S changed at main.ddl:1
  in main.ddl
  ! v: { .a = 1, .b = 2 } -> ?
""")


def test_a_constant_that_a_renamed_struct_breaks_is_blamed_on_the_struct():
    old = "struct S { int a; int b; }; S v = { 1, 2 };"
    new = old.replace("struct S", "struct T")
    assert shown(old, new) == snapshot("""\
Struct S was removed at main.ddl:1
  in main.ddl
  ! v: { .a = 1, .b = 2 } -> ?
""")


def test_a_failing_constant_that_comes_is_a_change():
    assert shown("", "int z = 1/0;") == snapshot("""\
Constants added to main.ddl
  in main.ddl
  + z = ?

Not compared: 1 value that neither side can evaluate.
  main.ddl: z
""")


def test_a_failing_constant_that_goes_is_a_change():
    assert shown("int z = 1/0;", "") == snapshot("""\
Constants removed from main.ddl
  in main.ddl
  - z = ?

Not compared: 1 value that neither side can evaluate.
  main.ddl: z
""")
