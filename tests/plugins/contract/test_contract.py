import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from titles import cases

import ddllint
from ddllint.lint.registry import Registry
from ddllint.plugin.testing import assert_examples, assert_findings, findings_of, fixed
from ddllint_contract import ddllint_rules

PLAN = """\
// ddllint: needs[Plan Main]
// ddllint: closed
int Low = 1; int High = 2;
struct Step {
  ulen at;          // ddllint: must[index]
  text name;        // ddllint: must[unique]
  int level = Low;  // ddllint: must[one-of(Low, High)]
};
struct Plan {
  Step *first;      // ddllint: must[not-null]
  uint room = 4;    // ddllint: must[1..8]
  Step[] steps;     // ddllint: must[length(1..room)]
};
"""
MAIN = 'Plan Main = { Main.steps, 2, { {0, "a"}, {1, "b", High} } };\n'


def planned(data, **files):
    return findings_of("include <plan.ddl>\n" + data, files={"plan.ddl": PLAN, **files})


def field(type, contract, value):
    return f"struct S {{\n {type} f; // ddllint: must[{contract}]\n}};\nS s = {{ {value} }};"


@pytest.mark.parametrize("rule", ddllint_rules("ddl"))
def test_examples(rule):
    assert_examples(rule)


def test_valid_data_and_the_schema_alone_pass():
    assert planned(MAIN) == findings_of(PLAN) == []


@cases(
    ("old", "new", "marked", "message", "line"),
    {
        "index": ("{1,", "{5,", "5", "`Main.steps[1].at` is 5, but must be its index, 1", 5),
        "unique": (
            '"b"',
            '"a"',
            '"a"',
            '`Main.steps[1].name` is "a", like `Main.steps[0].name`, but must be unique',
            6,
        ),
        "one-of": ("High", "3", "3", "`Main.steps[1].level` is 3, but must be `Low` (1) or `High` (2)", 7),
        "not-null": ("Main.steps", "null", "null", "`Main.first` must not be null", 10),
        "a range": (" 2,", " 9,", "9", "`Main.room` is 9, but must be at most 8", 11),
        "a length": (
            " 2,",
            " 1,",
            "{ {0",
            "`Main.steps` has 2 elements, but must have at most `room` (1)",
            12,
        ),
    },
)
def test_one_violation_is_one_finding_in_the_data(old, new, marked, message, line):
    (finding,) = planned(MAIN.replace(old, new))
    assert (finding.rule, finding.message) == ("contract/violated", message)
    assert finding.path.endswith("main.ddl") and finding.span.text.startswith(marked)
    assert finding.related[0].span.path.endswith("plan.ddl") and finding.related[0].span.line == line


@cases(
    ("data", "marked", "label"),
    {
        "a default": ("S s = {};", "{}", "default"),
        "null": ("S s = null;", "null", "`null`"),
        "a copy": ("struct T { int f; }; T t = {}; S s = t;", "t", "copy"),
        "a nested default": ("struct O { S inner; }; O o = {};", "{}", "default"),
        "the rest of a large array": ("S[900000] many = { {1} };", "{ {1} }", "default"),
        "a large null array": ("S[900000] many = null;", "null", "`null`"),
        "an override": ("int zero = 0; S good = {1}; S s = good { .f = zero };", "zero", None),
    },
)
def test_whatever_supplies_a_value(data, marked, label):
    (finding,) = findings_of("struct S { int f = 0; /* ddllint: must[1..] */ };\n" + data)
    assert (finding.line, finding.span.text) == (2, marked)
    assert label in finding.label if label else finding.label is None


@cases(
    "copy",
    {
        "a constant": "S copy = bad;",
        "through lists": "S[] list = { {1}, bad }; S[] again = list; S last = again[1];",
        "through a pointer": "S *at = &bad; S copy = (*at) { .g = 1 } { .g = 2 };",
        "a field": "S copy = { bad.f };",
        "through another struct": "struct T { int g; int f; }; T between = bad; S copy = between;",
        "a default": "struct O { S s = bad; }; O[2] o = {};",
        "a ? name": "struct O { S s = ?bad; }; scope A { O o = {}; }",
    },
)
def test_copies_of_a_wrong_value_are_no_further_mistakes(copy):
    (finding,) = findings_of("struct S { int f; /* ddllint: must[1..] */ int g; }; S bad = { 0 };\n" + copy)
    assert (finding.line, finding.span.text) == (1, "0")


def test_a_value_that_is_wrong_only_in_its_copy_is_traced_to_where_it_is_written():
    (finding,) = findings_of("""
        struct Client { text name; /* ddllint: must[unique] */ };
        Client ann = { "ann" }; Client bob = { 'ann' };
        Client[] clients = { ann, bob };
    """)
    assert [place.text for place in (finding.span, *(r.span for r in finding.related[1:]))] == [
        "bob",
        "'ann'",
        "ann",
    ]


def test_a_late_default_is_checked_where_it_binds():
    assert_findings("""
        struct S { int f = ?F; /* ddllint: must[1..] */ };
        scope A { int F = 1; S s = {}; }
        scope B { int F = 0; S s = {}; }  // expect: contract/violated "the default is given"
    """)


@cases(
    ("type", "contract", "good", "bad"),
    {
        "a range": ("int", "-2..2", ["-2", "2"], ["-3", "3"]),
        "an upper limit": ("int", "..0FFh", ["255", "-9"], ["256"]),
        "a lower limit": ("int", " 10b .. ", ["2"], ["1"]),
        "two conditions": ("int", "1..5, one-of(0, 1, 6)", ["1"], ["0", "2", "6", "7"]),
        "one of some texts": (
            "text",
            r"""one-of("a,b", 'x]..', "\"", null)""",
            ['"a,b"', '"x].."', "'\"'", '""'],
            ['"a"'],
        ),
        "one of some addresses": (
            "ip",
            "one-of(127.0.0.1, 0FFh.0.0.0)",
            ["127.0.0.1", "255.0.0.0"],
            ["null"],
        ),
        "a text's length in bytes": ("text", "length(1..2)", ['"ab"', '"я"'], ['""', '"яя"']),
        "an array's length": ("int[]", "length(2)", ["{1, 2}"], ["{1}", "{1, 2, 3}"]),
        "an array of pointers": ("S *[]", "length(1..), not-null", ["{&s}"], ["{}", "{&s, null}"]),
        "nested arrays of pointers": ("{S, int} *[][]", "not-null", ["{}", "{{&s}, {}}"], ["{{&s}, {null}}"]),
        "a fixed array of pointers": ("S *[2]", "not-null", ["{&s, &s}"], ["{&s}", "null"]),
    },
)
def test_conditions(type, contract, good, bad):
    for value in good + bad:
        rules = [finding.rule for finding in findings_of(field(type, contract, value))]
        assert rules == ["contract/violated"] * (value in bad), value


def test_an_alias_holds_all_its_uses():
    assert_findings("""
        type Level = int;  // ddllint: must[0..3]
        type Levels = Level[];
        type Again = Level;
        struct S { Again level; int free; Levels[] more; Level *at; };
        Level top = 4;               // expect: contract/violated "`top` is 4"
        int plain = 5;
        int pointed = 6;             // expect: contract/violated
        {Level, int[]} *any = &all;
        int[] all = { 7 };
        S s = { 8,                   // expect: contract/violated "`s.level`"
                9, {{ 3, 10 }},      // expect: contract/violated "`s.more[0][1]`"
                &pointed };
        Level *again = &top;
    """)


def test_index_and_unique_apply_to_one_array():
    assert_findings("""
        type Id = ulen;  // ddllint: must[index, unique]
        struct S { Id id; Id[] others; };
        S alone = { 7, { 3, 3 } };
        S[][] rows = { { {0}, {1} }, { {0}, {1} } };
        S[] copies = { rows[0][0], rows[1][0] };  // expect: contract/violated "its index, 1"
    """)
    source = "struct S { int i; /* ddllint: must[index] */ }; S[] a = { {0}, {%d} };"
    assert (fixed(source % 2), fixed(source % 2, unsafe=True)) == (source % 2, source % 1)


def test_a_sibling_comes_before_a_constant_and_names_are_found_from_the_struct():
    assert_findings("""
        int top = 100; scope Limits { int least = 1; }
        struct S { const int Most = 9;
          int top;  // ddllint: must[..Most]
          int a;    // ddllint: must[Limits#least..top]
          int b;    // ddllint: must[..#top]
        };
        S good = { 5, 5, 100 };
        S bad = { 5, 6 };  // expect: contract/violated "at most `top` (5)"
    """)


@cases(
    "struct",
    {
        "above a note": "struct S { int a;\n // ddllint: must[1..]\n // A note.\n int f; };",
        "after a note": "struct S { int a;\n int f; // A note. // ddllint: must[1..]\n int b; };",
        "after the struct": "struct S { int a; int f; }; // ddllint: must[1..]",
        "before the field": "struct S { /* ddllint: must[1..] */ int f; int a; };",
        "before the default": "struct S { int a; int f /* ddllint: must[1..] */ = 0; };",
        "inside the default": "struct S { int f =\n 0 // ddllint: must[1..]\n; };",
        "two, below a field that is commented out": (
            "struct S {\r\n // int old; // ddllint: must[5..]\r\n"
            " int f; // ddllint: must[..1] must[1..]\r\n};"
        ),
    },
)
def test_where_a_contract_may_stand(struct):
    assert [f.message for f in findings_of(struct + "\nS s = {};")] == ["`s.f` is 0, but must be at least 1"]


def test_a_value_that_failed_breaks_nothing_and_hides_nothing():
    assert_findings("""
        int Most = 1 / 0;  // expect: division-by-zero
        struct S {
          int room;
          int a;     // ddllint: must[1..room]
          int b;     // ddllint: must[one-of(1, Most), unique]
          S *p;      // ddllint: must[not-null]
        };
        S[] s = { { nope, 9, 2, s + 9 },   // expect: unresolved-name pointer-out-of-bounds
                  { 1, "x", "y", 5 },      // expect: type-mismatch type-mismatch type-mismatch
                  { 1, 2, "z", s } };      // expect: type-mismatch contract/violated "`s[2].a`"
        S broken = { 0, 0 +, 0 };          // expect: syntax-error
    """)


@cases(
    ("type", "contract", "words"),
    {
        "a misspelt condition": ("int", "uniqe", "did you mean `unique`?"),
        "an expression": ("int", "f > 0", "is not a condition"),
        "a sum as a limit": ("int", "1..2+3", "is not an integer"),
        "a range without limits": ("int", "..", "is not a range"),
        "a trailing comma": ("int", "1..2,", "something is missing"),
        "no choices": ("int", "one-of()", "empty"),
        "unclosed": ("int", "one-of(1", "do not match"),
        "no condition": ("int", "", "miswritten"),
        "an empty range": ("int", "8..1", "is empty"),
        "a choice that does not fit": ("uint8", "one-of(1, 256)", "impossible"),
        "a negative length": ("int[]", "length(..-1)", "impossible"),
        "two lengths": ("int[]", "length(1, 2)", "one range"),
        "a misspelt constant": ("int", "1..Mots", "did you mean `Most`?"),
        "a text as a limit": ("int", "1..Name", "is `text`, not an integer"),
        "a number for a text": ("text", "one-of(1)", "is not text"),
        **{f"{one} on a text": ("text", one, "does not suit") for one in ("1..2", "index", "not-null")},
        **{
            f"{one} on an array": ("int[]", one, "does not suit")
            for one in ("1..2", "unique", "not-null", "one-of(1)")
        },
        "length on a number": ("int", "length(1..)", "does not suit"),
    },
)
def test_an_invalid_contract_is_reported_once(type, contract, words):
    schema = 'int Most = 1; text Name = "";\n' + field(type, contract, "")
    files = {"schema.ddl": schema, "other.ddl": "include <schema.ddl>"}
    (finding,) = findings_of("scope A { include <schema.ddl> } scope B { include <schema.ddl> }", files=files)
    assert (finding.rule, finding.line) == ("contract/invalid", 3)
    assert words in f"{finding.message} {finding.help}"


@cases(
    "source",
    {
        "on a constant": "int a = 1; // ddllint: must[1..]",
        "on a struct": "// ddllint: must[1..]\nstruct S { int a; };",
        "after the last field": "struct S { int a;\n // ddllint: must[1..]\n};\ntype T = int;",
        "no brackets": "struct S { int a; /* ddllint: must 1.. */ };",
        "unclosed": "struct S { int a; /* ddllint: must[1.. */ };",
        "needs without a type": "// ddllint: needs[Main]",
        "needs with an unknown type": "// ddllint: needs[Nothing Main]",
        "needs with an unknown length": "// ddllint: needs[int[x] Main]",
        "closed with an argument": "// ddllint: closed[S]",
    },
)
def test_a_misplaced_or_malformed_contract_is_reported_once(source):
    assert [finding.rule for finding in findings_of(source)] == ["contract/invalid"]


@given(
    st.sampled_from(["must", "needs"]),
    st.sampled_from(["int", "text", "ip", "S *[]", "int[2]"]),
    st.lists(
        st.sampled_from([*"(),[]*#.'\"- 1gSя", "..", "length", "one-of", "index", "null", "int", "9" * 5000])
    ),
)
def test_no_contract_makes_the_plugin_fail(directive, type, words):
    source = f"struct S {{ int g; {type} f; // ddllint: {directive}[{''.join(words)}]\n}}; S[2] s = {{}};"
    assert {finding.rule for finding in findings_of(source)} <= {"contract/invalid", "contract/violated"}


@cases(
    ("data", "marked", "words"),
    {
        "no data": ("", "", "has no `Plan Main`"),
        "misspelt": (MAIN.replace("Main", "Mian"), "Mian", "did you mean `Main` for `Mian`?"),
        "in a scope": (f"scope A {{ {MAIN} }}", "Main", "did you mean `Main` for `A#Main`?"),
        "of another type": ("int Main = 1;", "Main", "`Main` is `int`, but its reader needs `Plan`"),
    },
)
def test_a_missing_constant(data, marked, words):
    (finding,) = planned(data)
    assert (finding.rule, finding.span.text) == ("contract/missing-constant", marked)
    assert finding.path.endswith("main.ddl") and words in f"{finding.message} {finding.help}"


def test_a_needed_constant_may_be_anywhere_in_the_program():
    assert planned("include <part.ddl>", **{"part.ddl": "type P = Plan; " + MAIN.replace("Plan", "P")}) == []
    assert planned("include <made.ddl>", **{"ddllint.toml": 'generated = ["made.ddl"]'}) == []


def test_each_root_needs_its_own(project):
    project.write({"plan.ddl": PLAN, "a.ddl": "include <plan.ddl>", "b.ddl": "// ddllint: prelude=plan.ddl"})
    assert project.places() == ["a.ddl:1:contract/missing-constant", "b.ddl:1:contract/missing-constant"]


def test_needs_takes_any_type():
    schema = "// ddllint: needs[sint v, text[] names, S#T *[Two] p]\nint Two = 2; struct S { type T = ip; };"
    data = "include <s.ddl> int v = 1; text[] names = {}; ip *[%d] p = {};"
    assert findings_of(data % 2, files={"s.ddl": schema}) == []
    assert len(findings_of(data % 3, files={"s.ddl": schema})) == 1


def test_a_closed_schema_takes_in_what_it_includes():
    files = {
        "schema.ddl": "// ddllint: closed\ninclude <more.ddl>",
        "more.ddl": "struct Known {};",
        "part.ddl": "scope A { struct InPart {}; }  // expect: contract/foreign-struct",
    }
    source = "include <schema.ddl> include <part.ddl> type Fine = Known;\n"
    assert_findings(source + "struct Inline {} x = {};  // expect: contract/foreign-struct", files=files)


def test_a_closed_vmake_schema_gives_one_finding():
    links = "".join(f"struct {name} {{ Target *[] src; Target *[] dst; }};" for name in ("Rule", "Dep"))
    files = {"vmake.ddl": "// ddllint: closed\nstruct Target { text file; };" + links}
    assert_findings("include <vmake.ddl> struct Mine {};  // expect: contract/foreign-struct", files=files)


def test_a_violation_can_be_suppressed_and_leaves_the_values(tmp_path):
    source = field("int", "1..", "0")
    assert findings_of(source + " // ddllint: ignore[contract/violated]") == []
    (tmp_path / "a.ddl").write_text(source)
    assert ddllint.evaluate(tmp_path / "a.ddl") == {"#s": {"f": 0}}


def test_hover_and_mentions(tmp_path):
    (tmp_path / "a.ddl").write_text("""
        // ddllint: needs[S Main]
        scope A { int least = 1; }
        type Small = int;  // ddllint: must[A#least..]
        struct S { int top; Small f; /* ddllint: must[..top] */ };
        S Main = { 1, 1 };
    """)
    program, registry = ddllint.analyze(tmp_path / "a.ddl")._program, Registry()
    assert registry.hover(program, "#S.top") == registry.hover(program, "#Main") == []
    lines = ["// ddllint: must[..top]", "// ddllint: must[A#least..] (from Small)"]
    assert registry.hover(program, "#S.f") == lines
    mentions = {mention.span.text: mention.name for mention in registry.mentions(program)}
    assert mentions == {"A": "#A", "least": "#A#least", "top": "#S.top", "S": "#S", "Main": "#Main"}


def test_a_workspace_without_contracts_imports_none_of_the_work(project):
    project.write({"a.ddl": "struct S { int a; }; S s = {}; // ddllint: ignore[other/rule]"})
    command = [sys.executable, "-X", "importtime", "-m", "ddllint", "check"]
    imports = subprocess.run(command, cwd=project.folder, capture_output=True, text=True, check=True).stderr
    assert "ddllint_contract.rules" in imports
    assert "ddllint_contract.reading" not in imports


def test_a_schema_in_two_scopes_is_met_by_the_type_of_either():
    files = {"s.ddl": "// ddllint: needs[S Main]\nstruct S {};"}
    both = "scope A { include <s.ddl> } scope B { include <s.ddl> }\n"
    assert findings_of(both + "A#S Main = {};", files=files) == []
    assert findings_of(both + "B#S Main = {};", files=files) == []
    assert [f.rule for f in findings_of(both + "int Main = 1;", files=files)] == ["contract/missing-constant"]


@cases(
    "head",
    {
        "included directly": "include <units.ddl> include <base.ddl> include <s.ddl>",
        "through another file": "include <all.ddl>",
    },
)
def test_the_files_that_a_closed_schema_takes_types_from_are_not_its_users(head):
    files = {
        "units.ddl": "struct Unit {};",
        "base.ddl": "struct Point { Unit unit; }; struct Spare {};",
        "s.ddl": "// ddllint: closed\nstruct S { Point at; Hook *hook; };",
        "all.ddl": "include <units.ddl> include <base.ddl> include <s.ddl>",
        "more.ddl": "struct More {};",
    }
    found = findings_of(head + " include <more.ddl> struct Hook {};", files=files)
    assert sorted(f.span.text for f in found if f.rule == "contract/foreign-struct") == ["Hook", "More"]


@pytest.mark.parametrize(("old", "new"), [("int Low", "int Lwo"), ("struct Plan", "struct Plna")])
def test_a_misspelt_definition_is_not_reported_again_for_the_contracts_that_name_it(old, new):
    schema = PLAN.replace(old, new) + "type Plans = Plan[];"
    assert {finding.rule for finding in planned(MAIN, **{"plan.ddl": schema})} == {"unresolved-name"}


PORT = "type Port = int; // ddllint: must[1..9]\nint[] row = {0}; int one = 0; int *at = &one;\n"


@cases(
    ("pointer", "is_violated"),
    {
        "an array of ports": ("{Port[],text} *p = &row;", True),
        "a pointer to a port": ("{text,Port*} *p = &at;", True),
        "a port, in a list": ("{int[],Port} *[] p = { &one };", True),
        "an array of plain numbers": ("{Port,int[]} *p = &row;", False),
        "a plain number": ("{Port[],int} *p = &one;", False),
        "a pointer to a plain number": ("{Port[],int*} *p = &at;", False),
    },
)
def test_each_member_of_a_pointer_has_the_contracts_of_its_own_aliases(pointer, is_violated):
    assert [finding.rule for finding in findings_of(PORT + pointer)] == ["contract/violated"] * is_violated


@cases(
    ("comment", "config", "expected"),
    {
        "not suppressed": ("", "", "base.ddl:2"),
        "on its line": ("// ddllint: ignore[contract/violated]", "", "d.ddl:2"),
        "in its file": ("// ddllint: ignore-file[contract]", "", "d.ddl:2"),
        "in the config": ("", '[per-file-ignores]\n"base.ddl" = ["contract"]', "d.ddl:2"),
    },
)
def test_the_first_copy_of_a_suppressed_violation_is_reported(project, comment, config, expected):
    base = "struct S { int n; /* ddllint: must[1..9] */ };\nS Base = {0}; " + comment
    data = "include <base.ddl>\nS real = Base;\nS again = real;\nS fine = Base { .n = 1 };"
    project.write({"ddllint.toml": config, "base.ddl": base, "d.ddl": data})
    assert project.places() == project.places("d.ddl") == [f"{expected}:contract/violated"]


def test_a_violation_does_not_hide_an_unused_suppression():
    source = field("int", "1..8", 9) + "\nint other = 1; // ddllint: ignore[leading-zero]"
    assert {finding.rule for finding in findings_of(source)} == {"contract/violated", "unused-suppression"}


def test_the_suppression_of_a_contract_that_is_not_enforced_is_not_unused():
    source = field("int", "1..x", 9) + " // ddllint: ignore[contract/violated]"
    assert [finding.rule for finding in findings_of(source)] == ["contract/invalid"]
