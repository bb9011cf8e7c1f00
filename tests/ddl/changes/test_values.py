"""What counts as a change of value, and which definition is its cause."""

from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddllint.base.sequences import matches
from ddllint.base.source import Source
from ddllint.ddl.changes.diff import diff_programs
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.build import Build
from ddllint.ddl.semantics.loader import Loaded, Target
from ddllint.ddl.syntax.parser import parse

ABSENT, FAILED = "absent", {"$error": True}


def exported(value):
    return ABSENT if value is None else value.exported()


def diff(old, new):
    roots = (Loaded("main.ddl", parse(Source("main.ddl", text.encode()))) for text in (old, new))
    return diff_programs("main.ddl", *(Program(Build(root, [], None, Target())) for root in roots))


def changes(old, new):
    return [(one.path, exported(one.old), exported(one.new)) for one in diff(old, new).changes]


def causes(old, before, after):
    assert before in old
    return {change.path: change.cause.name for change in diff(old, old.replace(before, after)).changes}


def test_form_is_no_change():
    old = "struct S { int a; text b; }; int K = 2; S s = { K, 'x' }; int *p = &s.a;"
    new = '// New.\nint *p = &(&s)->a; S s = { .b = "x", .a = 1+1 };\nint K = 2; struct S { text b; int a; };'
    assert changes(old, new) == []


def test_added_removed_and_null():
    old, new = "int a = 1; int *p = &a; int gone = 2;", "int a = 1; int *p = null; int *q = null;"
    expected = [("#p", {"$ref": "#a"}, None), ("#q", ABSENT, None), ("#gone", 2, ABSENT)]
    assert changes(old, new) == expected


def table(names):
    """Rows that point to each other, and an array of pointers to them."""
    links = {name: f"rows+{at}" for at, name in enumerate(names) if name != "new"}
    rows = ", ".join(f"{{ '{name}', {links.get(name[::-1], 'null')} }}" for name in names)
    pointers = ", ".join(links.values())
    return f"struct R {{ text name; R *next; }}; R[] rows = {{ {rows} }}; R *[] all = {{ {pointers} }};"


@pytest.mark.parametrize("at", [0, 37, 100])
def test_an_inserted_element_is_one_change_though_pointers_move(at):
    names = [f"{number:02}" for number in range(100)]
    old, new = table(names), table([*names[:at], "new", *names[at:]])
    assert changes(old, new) == [(f"#rows[{at}]", ABSENT, {"name": "new", "next": None})]
    assert changes(new, old) == [(f"#rows[{at}]", {"name": "new", "next": None}, ABSENT)]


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
    found = changes(databases("{'prod'}, {'test'}"), databases("{'test'}, {'prod'}", "dbs+0"))
    assert found == [("#dbs[0].name", "prod", "test"), ("#dbs[1].name", "test", "prod")]


def test_a_pointer_into_an_element_shows_the_elements():
    old = "int[][] a = { {1}, {1, 2} }; int *p = a[1]+0; int *[] copy = { p }; int n = *p;"
    expected = [(path, [1, 2], [1], "#a") for path in ("#p", "#copy[0]")]
    assert retargeted(old, old.replace("{ {1}", "{ {5}, {1}")) == expected


def test_an_equal_element_is_no_other_target():
    assert retargeted("int[] a = {1,2,1,2}; int *p = a+2;", "int[] a = {7,7,1,2,1,2}; int *p = a+2;") == []


def test_a_pointer_to_a_name_that_another_constant_has_taken():
    old = "text t1 = 'a'; text t2 = 'b'; text *p = &t2;"
    new = "text t1 = 'x'; text t2 = 'a'; text t3 = 'b'; text *p = &t2;"
    assert [one[:3] for one in retargeted(old, new)] == [("#p", "b", "a")]


def test_a_value_read_beside_such_a_pointer_has_its_own_cause():
    old = databases("{'prod'}, {'test'}") + "int K = 1; int n = ci->port + K;"
    found = diff(old, old.replace("{'prod'}", "{'dev'}, {'prod'}").replace("K = 1", "K = 2")).changes
    assert {one.path: one.cause.name for one in found}["#n"] == "#K"


def test_a_pointer_that_is_turned_elsewhere_is_a_change():
    old = "int[] a = {1,2,3}; int *[] p = { a+0, a+1 };"
    assert changes(old, old.replace("a+1", "a+2")) == [("#p[1]", {"$ref": "#a[1]"}, {"$ref": "#a[2]"})]


def test_an_insertion_beside_an_edit():
    old = "struct S { int a; int b; }; S[] s = { {1,1}, {2,2}, {3,3} };"
    new = old.replace("{2,2}", "{9,9}, {2,5}")
    assert changes(old, new) == [("#s[1]", ABSENT, {"a": 9, "b": 9}), ("#s[2].b", 2, 5)]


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


PROGRAM = """
type Byte = uint16; int K = 1; int Other = 5; int N = 2; int I = 0;
struct S { int a; int b = K; int c = ?Other; Byte d = 300; };
S s = { 7 };  S copy = s;  int sum = copy.b + N;  int[N] row = { 4, 6 };  int pick = row[I];
scope A { S t = null; int seen = Other; }
"""


@pytest.mark.parametrize(
    ("before", "after", "cause", "paths"),
    [
        ("K = 1", "K = 2", "#K", ["#K", "#s.b", "#copy.b", "#sum"]),
        ("b = K", "b = 9", "#S.b", ["#s.b", "#copy.b", "#sum"]),
        ("Other = 5", "Other = 6", "#Other", ["#Other", "#s.c", "#copy.c", "#A#seen"]),
        ("uint16", "uint8", "#Byte", ["#s.d", "#copy.d"]),
        ("{ 7 }", "{ 7, 8 }", "#s", ["#s.b", "#copy.b", "#sum"]),
        ("N = 2", "N = 3", "#N", ["#N", "#sum", "#row[2]"]),
        ("I = 0", "I = 1", "#I", ["#I", "#pick"]),
        ("scope A {", "scope A { int Other = 0;", "#A#Other", ["#A#Other", "#A#seen"]),
        ("int a;", "int z; int a;", "#S", ["#s.z", "#s.a", "#copy.z", "#copy.a", "#A#t.z"]),
    ],
)
def test_the_cause(before, after, cause, paths):
    assert causes(PROGRAM, before, after) == dict.fromkeys(paths, cause)


def test_each_value_has_its_own_cause():
    old = "int x = 1; int y = 2; int[] both = { x, y, 3 }; int last = both[1];"
    found = causes(old, "x = 1; int y = 2", "x = 5; int y = 6")
    assert found == {"#x": "#x", "#y": "#y", "#both[0]": "#x", "#both[1]": "#y", "#last": "#y"}


def test_a_long_chain_of_causes():
    old = "int c0 = 1;" + "".join(f"int c{at + 1} = c{at} + 1;" for at in range(15_000))
    assert set(causes(old, "c0 = 1", "c0 = 2").values()) == {"#c0"}


def test_errors_hide_only_what_they_touch():
    old = "int[] a = { 1, 2, 3 }; int b = 1; int c = 1;"
    new = "int[] a = { 1, 1/0, 4 }; int b = nope; int c = = 1; int d = 1/0;"
    failed = [("#b", 1, FAILED), ("#c", 1, FAILED), ("#d", ABSENT, FAILED)]
    assert changes(old, new) == [("#a[1]", 2, FAILED), ("#a[2]", 3, 4), *failed]
    assert diff(old, new).unevaluated == [("main.ddl", "#d")]
    assert [path for _, path in diff(new, new).unevaluated] == ["#a[1]", "#b", "#c", "#d"]


def test_a_list_that_got_another_type_does_not_blame_that_struct():
    old = "struct A { int a; int b; }; struct B { int b; int a; }; type X = A; X x = { 1, 2 };"
    assert set(causes(old, "X = A", "X = B").values()) == {"#X"}


def test_a_constant_that_got_another_type_is_the_cause():
    old = (
        "struct Text { text a; int n = 1; }; struct Collapse { text a; int n = 2; int m; }; Text x = { 'a' };"
    )
    assert causes(old, "Text x", "Collapse x") == {"#x.n": "#x", "#x.m": "#x"}


def renames(old, new):
    found = diff(old, new).changes
    return [(one.old_path, one.path) for one in found if one.old_path], [
        one.path for one in found if not one.old_path
    ]


def book(words):
    """As a generator writes it: numbered constants, each of which points to the next."""
    lines = [f"Page o{at} = {{ '{word}', &o{at + 1} }};" for at, word in enumerate(words, 1)]
    lines += [f"Page o{len(words) + 1} = {{}};", f"Page *last = &o{len(words)};"]
    return "struct Page { text word; Page *next; };" + " ".join(lines)


def test_renumbered_constants_are_renames_and_pointers_follow_them():
    assert renames(book("ab"), book("xab")) == ([("#o1", "#o2"), ("#o2", "#o3"), ("#o3", "#o4")], ["#o1"])
    words = [f"w{at % 7}" for at in range(300)]
    renamed, others = renames(
        book(words), book([*words[:100], "new", *words[100:200], "edited", *words[201:]])
    )
    assert (len(renamed), others) == (201, ["#o100.next", "#o101", "#o202.word"])


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("int[] a = {1,2}; int *p = a+1;", "int[] b = {1,2}; int *p = b+1;", ([("#a", "#b")], [])),
        ("int a = 1; int b = 2;", "int a = 2; int b = 1;", ([], ["#a", "#b"])),
        ("int p1 = 1; int p2 = 2;", "int p1 = 2; int p2 = 3;", ([], ["#p1", "#p2"])),
        (
            "int o1 = 1; int o2 = 2;",
            "int o1 = 9; int o2 = 1; int o3 = 2;",
            ([("#o1", "#o2"), ("#o2", "#o3")], ["#o1"]),
        ),
    ],
)
def test_what_counts_as_a_rename(old, new, expected):
    assert renames(old, new) == expected


def test_directives_are_followed_and_guesses_are_not():
    old = "struct S { int a; }; S s = { 1 }; int *p = &s.a;"
    assert changes(old, "struct S { int z; /* ddllint: was[a] */ }; S s = { 1 }; int *p = &s.z;") == []
    assert len(changes(old, "struct S { int z; }; S s = { 1 }; int *p = &s.z;")) == 3


def test_long_padding_changes_as_one():
    old = "struct S { int a = 1; }; S[5000] v = { { 7 } };"
    found = diff(old, old.replace("= 1", "= 2").replace("5000", "5002")).changes
    assert [(one.path, one.times) for one in found] == [("#v[1].a", 4999), ("#v[5000]", 2)]


@pytest.mark.parametrize(("before", "after"), [(" int b;", ""), ("struct S", "struct T")])
def test_a_constant_that_a_schema_breaks_is_blamed_on_the_schema(before, after):
    assert set(causes("struct S { int a; int b; }; S v = { 1, 2 };", before, after).values()) == {"#S"}


def test_a_failing_constant_that_comes_or_goes_is_a_change():
    assert changes("", "int z = 1/0;") == [("#z", ABSENT, FAILED)]
    assert changes("int z = 1/0;", "") == [("#z", FAILED, ABSENT)]
