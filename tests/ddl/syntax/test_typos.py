"""A typo is reported once, where it was made, and with the fix that it deserves."""

import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings
from programs import damaged_programs, token_soup
from sampling import scaled, thinned
from titles import cases

from ddllint.base.source import Source
from ddllint.ddl.syntax.nodes import children
from ddllint.ddl.syntax.parser import parse
from ddllint.ddl.syntax.tokens import Tokens
from ddllint.plugin.testing import assert_findings, findings_of, fixed

FILES = {"t.ddl": "struct Point { int x; int y; };\n"}
ROW = "struct Row { int n; int[] list; };\n"
USER = "int user = t[1][1].n;\n"


def table(lines, row, between):
    """A valid program with two long lists of rows, in one style."""
    rows = between.join([row] * 20)
    return ROW + lines.replace("ROWS", rows) + USER


TABLES = {
    "braces end lines": table(
        "Row[][] t = {\n  {\n    ROWS\n  },\n  {\n    ROWS\n  }\n};\n", "{ 1, { 2, 3 } }", ",\n    "
    ),
    "braces start lines": table(
        "Row[][] t =\n {\n  {\n   ROWS\n  },\n  {\n   ROWS\n  }\n };\n",
        "{ 1 ,\n         {\n          2,\n          3\n         }\n   }",
        ",\n   ",
    ),
    "tabs, CRLF and leading commas": table(
        "Row[][] t = {\r\n\t{\r\n\t\tROWS\r\n\t}\r\n\t,{\r\n\t\tROWS\r\n\t}\r\n};\r\n", "{1,{2}}", "\r\n\t\t,"
    ),
    "blocks": "".join(
        f"scope A{i} {{\n  struct S {{\n    int a;\n  }};\n  scope B {{\n    S s = {{ 1 }};\n  }}\n}}\n"
        f"int x{i} = A{i}#B#s.a;\n"
        for i in range(4)
    ),
}


@pytest.mark.parametrize("times", [0, 2], ids=["dropped", "doubled"])
@pytest.mark.parametrize("style", TABLES)
def test_every_unmatched_brace_is_reported_at_its_line(style, times):
    text, astray = TABLES[style], []
    assert not findings_of(text)
    braces = [at for at, char in enumerate(text) if char in "{}"]
    for at in thinned(braces[:14] + braces[14:-14:7] + braces[-14:], 3):
        source = Source("main.ddl", (text[:at] + text[at] * times + text[at + 1 :]).encode())
        lines = [source.position(problem.start)[0] for problem in parse(source).problems]
        # A brace that stood alone leaves an empty line, and the next one shows it.
        if len(lines) != 1 or abs(lines[0] - source.position(at)[0]) > 1:
            astray.append((source.position(at), lines))
    assert not astray


def test_a_missing_brace_hides_no_other_mistake():
    assert_findings("""
        scope A {
          int[][] rows = {
            { 1, 2 },
            { 3, 4 ,       // expect: syntax-error "this `{` is never closed"
            { 5, 6 }
          };
          int[][] more = {
            { 1, 2 },
            3, 4 },        // expect: syntax-error
            { 5, 6 }
          };
          int zero = 1/0;  // expect: division-by-zero
        }
        int a = A#rows[9][9] + nope;  // expect: unresolved-name
    """)


@cases(
    ("typo", "meant"),
    {
        "semicolons in a list": ("int[] a = { 1; 2; 3 };", "int[] a = { 1, 2, 3 };"),
        "semicolons in nested lists": (
            "int[][] a = {\n {1};\n {2; 3};\n};",
            "int[][] a = {\n {1},\n {2, 3}\n};",
        ),
        "semicolons between named items": (
            "include <t.ddl> Point p = { .x = 1; .y = 2; };",
            "include <t.ddl> Point p = { .x = 1, .y = 2 };",
        ),
        "no semicolon after a struct": ("struct S { int a; } S s = {};", "struct S { int a; }; S s = {};"),
        "a comma between definitions": ("int a = 1, int b = a;", "int a = 1; int b = a;"),
        "a misspelt include": ("inclue <t.ddl>\nPoint p = {};", "include <t.ddl>\nPoint p = {};"),
        "a quoted include": ('include "t.ddl"\nPoint p = {};', "include <t.ddl>\nPoint p = {};"),
        "the include of C": ('#include "t.ddl";\nPoint p = {};', "include <t.ddl>\nPoint p = {};"),
        "a misspelt struct": ("strcut S { int a; };\nS s = { 1 };", "struct S { int a; };\nS s = { 1 };"),
        "a misspelt type": ("tpye T = int[2];\nT t = { 1 };", "type T = int[2];\nT t = { 1 };"),
        "a misspelt scope": ("scoep A { int a = 1; }\nint b = A#a;", "scope A { int a = 1; }\nint b = A#a;"),
    },
)
def test_a_typo_with_one_possible_repair_has_a_safe_fix(typo, meant):
    assert [finding.rule for finding in findings_of(typo, files=FILES)] == ["syntax-error"]
    assert fixed(typo, files=FILES) == meant


@cases(
    ("typo", "meant"),
    {
        "a brace the wrong way round": (
            "struct S }\n  int a;\n};\nS s = { 1 };",
            "struct S {\n  int a;\n};\nS s = { 1 };",
        ),
        "no comma": ("int[] a = { 1 2 };", "int[] a = { 1, 2 };"),
        "two equals signs": ("int a = = 1;", "int a = 1;"),
        "no equals sign": ("int[] a {1};", "int[] a = {1};"),
        "an unclosed row": (
            "int[][] a = {\n  { 1, 2,\n  { 3 }\n};",
            "int[][] a = {\n  { 1, 2 },\n  { 3 }\n};",
        ),
        "an unclosed scope, with CRLF": (
            "scope A {\r\n  int a = 1; // one\r\nint b = A#a;",
            "scope A {\r\n  int a = 1; // one\r\n}\r\nint b = A#a;",
        ),
        "namespace": ("namespace A { int a = 1; }\nint b = A#a;", "scope A { int a = 1; }\nint b = A#a;"),
        "named items without dots": (
            "include <t.ddl> Point p = { x = 1, y = 2 };",
            "include <t.ddl> Point p = { .x = 1, .y = 2 };",
        ),
    },
)
def test_an_uncertain_repair_has_an_unsafe_fix(typo, meant):
    assert [finding.rule for finding in findings_of(typo, files=FILES)] == ["syntax-error"]
    assert (fixed(typo, files=FILES), fixed(typo, files=FILES, unsafe=True)) == (typo, meant)


@cases(
    ("typo", "is_safe"),
    {
        "a comma where a field is missing": ("Point p = { 1, };", False),
        "a comma after the last field": ("Point p = { 1, 2, };", True),
        "a comma in a fixed array": ("int[3] a = { 0, };", True),
        "a comma in an open array": ("int[] a = { 1, 2, };", True),
        "hex as a text": ("text t = 0x10;", False),
        "hex as a number": ("int n = 0x10;", True),
    },
)
def test_a_safe_fix_keeps_the_evidence_of_a_wrong_value(typo, is_safe):
    (finding,) = findings_of(FILES["t.ddl"] + typo)
    assert finding.fix.safe == is_safe


@cases(
    "typo",
    {
        "no value": "int a = ;",
        "no name": "int = 1;",
        "a stray brace": "int[] a = { 1, }, 2 };",
        "two values": "int a = b c;",
    },
)
def test_no_fix_makes_up_or_removes_a_value(typo):
    text = "int b = 1; int c = 2; " + typo
    assert fixed(text, unsafe=True) == text


@cases(
    "text",
    {
        "an alias without a name": "type = uint8;\nBool yes = 1;\nBool no = 0;\nstruct S { Bool b = yes; };",
        "a struct without a name": "struct { int a; };\nS one = { 1 };\nS two = one;",
        "a scope without a name": "scope { int a = 1; int b = 2; }\nint c = A#a + A#b;",
        "a constant without a name": "int ; = 1;\nint b = a + a;",
        "a brace the wrong way round": "struct S\n }\n  int a;\n  S *next;\n };\nS s = { 1, &s };",
        "an unclosed struct": "struct S\n {\n  int a;\n ;\nstruct T\n {\n  S s;\n };\nT t = { { 1 } };",
        "a stray name after a struct": "struct S { int a; } s s = { 1 };\nint b = s.a;",
        "no keyword": "; S { int a; };\nS s = { 1 };",
    },
)
def test_a_definition_hidden_by_a_typo_is_not_reported_as_unknown(text):
    assert [finding.rule for finding in findings_of(text)] == ["syntax-error"]


def test_an_unnamed_definition_accounts_for_only_one_unknown_name():
    found = findings_of("int = 1;\nint b = one + other;")
    assert [finding.rule for finding in found] == ["syntax-error", "unresolved-name", "unresolved-name"]


def test_a_misspelt_type_is_no_cycle():
    assert_findings("""
        struct S { Nope[] list; int *p; };  // expect: unresolved-name
        S s = { {}, s.list + 0 };
    """)


@cases("newline", {"LF": "\n", "CRLF": "\r\n"})
@cases(
    "conflict",
    {
        "around definitions": (
            "<<<<<<< HEAD\nint a = 1;\n=======\nint a = 2;\nint b = 2;\n>>>>>>> it's mine\nint c = a + b;"
        ),
        "with the base": (
            "<<<<<<< ours\nint a = 1;\n||||||| base\nint a = 0;\n=======\nint a = 2;\n>>>>>>> theirs"
        ),
        "inside a list": "int[] a = { 1,\n<<<<<<< HEAD\n2 };\n=======\n3,\n4 };\n>>>>>>> b\nint c = a[2];",
        "inside a struct": "struct S {\n<<<<<<< HEAD\n=======\nint b;\n>>>>>>> b\n};\nS s = { 1 };",
        "around an include": "<<<<<<< HEAD\n=======\ninclude <t.ddl>\n>>>>>>> b\nPoint p = {};",
        "half resolved": "int a = 1;\n>>>>>>> half resolved",
    },
)
def test_a_merge_conflict_is_one_finding(conflict, newline):
    text = f"{conflict}\nint first = 1;\nint other = 1/0;\n".replace("\n", newline)
    marker, other = findings_of(text, files=FILES)
    assert ("merge conflict" in marker.message, marker.span.text[:7]) in {(True, "<" * 7), (True, ">" * 7)}
    assert (marker.fix, other.rule) == (None, "division-by-zero")


def test_markers_in_a_comment_are_text():
    (finding,) = findings_of("/*\n<<<<<<< HEAD\n=======\n*/\nint a = ;")
    assert finding.line == 5


@cases(
    ("text", "advice"),
    {
        "a forward declaration": ("struct Link;\nstruct Link { Link *next; };", "any order"),
        "enum": ("enum E { A, B = 2, C };\nE e = A + C;", "`type E = int;"),
        "enum class": ("enum class E : int { A };", "`type E = int;"),
        "namespace": ("namespace A {}", "`scope A"),
        "two colons": ("scope A { int a = 1; }\nint b = A::a;", "`A#x`"),
        "adjacent strings": ('text t = "a" "b" "c";', "`+`"),
        "named items without dots": ("struct S { int a; int b; };\nS s = { a = 1, b = 2 };", "`.a = "),
        "a colon after a field": ("struct S { int a; };\nS s = { a: 1 };", "`.field = value`"),
        "class": ("class S { int a; };\nS s = { 1 };", "`struct S"),
        "inheritance": ("struct A { int a; };\nstruct B : A { int b; };\nB b = {};", "a field"),
        "using": ("using T = int;\nT a = 1;", "`type Name = T;`"),
        "typedef": ("typedef int T;\nT a = 1;", "`type Name = T;`"),
        "static": ("static const int a = 1;\nint b = a;", "remove it"),
        "unsigned": ("unsigned int a = 1;", "`uint`"),
        "pragma": ("#pragma once\nint a = 1;", "no preprocessor"),
        "a macro": ("#define N 10\nint a = N;", "`int N = 10;`"),
        "a cast": ("int a = (uint8)1;", "`uint8(x)`"),
    },
)
def test_cpp_syntax_is_reported_with_its_ddl_equivalent(text, advice):
    (finding,) = findings_of(text)
    assert advice in finding.help


def test_a_foreign_keyword_may_be_a_name():
    assert not findings_of(
        "struct enum { int class; }; enum namespace = { 1 }; type long = int; long static = 1;"
    )


@settings(max_examples=scaled(60))
@given(token_soup | damaged_programs())
def test_a_repaired_tree_refers_to_the_written_tokens(data):
    source = Source("main.ddl", data if isinstance(data, bytes) else data.encode())
    tree = parse(source)
    assert tree.tokens.words == Tokens(source.text).words
    pending = list(tree.members)
    while pending:
        node = pending.pop()
        assert 0 <= node.first <= node.last < len(tree.tokens.words)
        pending += children(node)
    assert all(0 <= start <= end <= len(source.text) for p in tree.problems for start, end, _ in p.edits)
    assert "__lost__" not in "".join(f"{problem.message}{problem.help}" for problem in tree.problems)


def test_the_benchmark_counts_typos(project):
    project.write({**FILES, "a.ddl": "Point[] all = { { 1, 2 }, { 3, 4 } };\nint x = all[1].x;\n"})
    script = Path(__file__).parents[3] / "benchmarks" / "typos.py"
    run = subprocess.run(
        [sys.executable, script, project.folder, "--goal", "80"], capture_output=True, text=True
    )
    errors = run.stdout.splitlines()[-1].split("|")[2]
    assert (run.returncode, int(errors) > 20) == (0, True), run.stderr
