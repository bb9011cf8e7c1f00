"""Every independent mistake is found, and each only once."""

import pytest

from ddllint.plugin.testing import assert_findings, findings_of

AFTER = "\nint other = 1/0;\n"


@pytest.mark.parametrize(
    "broken",
    [
        "int a = ;\nint b = a;",
        "int a = 1 +;\ntext b = a;",
        "int a = (1 + 2;\nint b = a;",
        "int a = 1 2;\nint b = a;",
        "int a = 1\nint b = a;",
        "int a 1;\nint b = a;",
        "int a;\nint b = a;",
        "int a = 1, c = 2;\nint b = a + c;",
        "unsigned int a = 1;\nint b = a;",
        "int = 1;",
        "int a = 1.5;\nint b = a;",
        "int a = 1 << 2;\nint b = a;",
        "int a = 12b;\nint b = 1/a;",
        "int a = FFh;\nint b = 1/a;",
        "int each = 1;\nint b = each + each;",
        "int\u00a0a = 1;",
        "int ширина = 1;",
        'text a = "open;\ntext b = a;',
        'text[] a = { "x", "open };\ntext b = a[0];',
        'text a = "tab\there";\nint b = a;',
        "int[] a = { 1, 2 ;\nint b = a[0];",
        "int[] a = 1, 2 };\nint b = a[0];",
        "int[] a = { 1 2 };\nint b = a[5];",
        "int[] a = { 1,, 2 };",
        "int[][] a = { {1} {2} };",
        "int[][] a = { {1, {2} };",
        "int[] a = { 1 }};",
        "scope A { int[] a = { 1 }}; int b = 2; }\nint c = A#b;",
        "int[ a = {};\nint b = a[0];",
        "struct S { int a int b; };\nS s = { 1, 2 };",
        "struct S { int a; int; };\nS s = { 1, 2 };\nint b = s.c;",
        "struct S { int a; int b };\nS s = { 1, 2 };",
        "struct S { int a, b; };\nS s = { .b = 2 };",
        "struct S { int a; }\nS s = { 1 };",
        "strcut S { int a; int b; };\nS s = { 1 };",
        "struct { int a; };",
        "struct S { int a; };\nS s = { .a 1 };",
        "struct S { int a; };\nS s = { a = 1 };",
        "struct S { int a; int b; };\nS s = { 1, .b = 1 };",
        "struct S { scope A { int x = 1; } };",
        "scope { int a = 1; }",
        "scope A int a = 1; }\nint a = A#a;",
        "struct S int a = ?X; };",
        "struct S { int, uint} *p; int x; int y = ?Y; };",
        "struct S { {int, uint *p; int x; int y = ?Y; };",
        "struct S { int a; ;\nS s = {};",
        "struct S { int a;\nscope A { S s = {}; }",
        "scope A { int a = 1;\nscope A { int a = 2; }\nint a = 3;",
        "scope A { {int, uint * p = null; }",
        "struct S { int a; int b; };\nS s = { a = 1, .b = 2 };",
        "scope A { int a = 1 }\nint b = A#a;",
        "scope A { int a = ; }\nint b = A#a;",
        "scope A { int a = 1; } }\nint b = A#a;",
        "scope A {\nint a = 1;\nint b = #c;\nint c = 1;",
        "type T int;\nT a = 1;",
        "type T = ;\nT a = 1;",
        "typedef int T;\nT a = 1;",
        "include types.ddl\nT a = 1;",
        "# a comment, as it's written elsewhere\nint a = 1;",
        "-- a comment\nint a = 1;",
        "#define N 10\nint a = N;",
    ],
)
def test_one_typo_is_one_finding_and_checking_goes_on(broken):
    found = findings_of(broken + AFTER)
    assert [finding.rule for finding in found] == ["syntax-error", "division-by-zero"], "\n".join(
        map(str, found)
    )


def test_each_item_of_a_list_recovers():
    assert_findings("""
        int[][] a = {
          { 1 + },    // expect: syntax-error
          { 2 },
          { 3 4 }     // expect: syntax-error
        };
    """)


def test_each_part_of_a_value_is_checked():
    assert_findings("""
        struct S { int n; int *p; text t; };
        int[] a = { 1 };
        S[] all = {
          { 1/0, a, "x" },       // expect: division-by-zero "in `all[0].n`"
          { nope, a + 1, "x" },  // expect: unresolved-name pointer-out-of-bounds "`all[1].p` points"
          { 1, a, -1 }           // expect: type-mismatch "in `all[2].t`"
        };
        int user = all[2].n / 0 + all[7].n;  // expect: division-by-zero
    """)


def test_what_uses_a_failed_definition_says_nothing():
    assert_findings("""
        Nope x = { 1 };          // expect: unresolved-name
        int y = x.a;
        int z = 1/0;             // expect: division-by-zero
        int[z] list = { 1, 2 };
        text t = list[9];
        struct S { int a = z; };
        S s = {};
        int[] a = { 1 };
        int *p = a + 4;          // expect: pointer-out-of-bounds
        int *q = p + 1;
        int r = *p + q[0];
        text d = "x";
        int d = 1;               // expect: duplicate-definition
        int e = d;
    """)


def test_an_unclosed_struct_is_no_cycle():
    assert_findings("struct S { // expect: syntax-error\nint a;\nS s = { 1 };")


def test_an_absolute_type_name_is_no_comment():
    types = "type T = int; scope A { type U = int; }"
    assert_findings(types + "# T a = 1; # A # U b = 1; # T * c = null; #\nT[] d = {};")


def test_an_unclosed_comment_is_one_finding():
    assert_findings("int a = b; /* open // expect: syntax-error\nint b = 1;")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("int A[2][3] = {};", "write `int[3][2] A`"),
        ("int a = 0xFF;", "write `0FFh`"),
        ("int a = FFh;", "write `0FFh`"),
        ("int each = 1;", "another name"),
        ("int[] a = {1,};", "remove the comma"),
        ("scope A {};", "end without one"),
        ("#include <empty.ddl>", "without the `#`"),
        ('include "empty.ddl"', "<empty.ddl>"),
        ("const int a = 1;", "remove the word"),
        ("uint8_t a = 1;", "did you mean `uint8`"),
        ('string a = "x";', "`text`"),
    ],
)
def test_c_syntax_gets_its_own_advice(text, advice):
    (finding,) = findings_of(text, files={"empty.ddl": ""})
    assert advice in finding.help


@pytest.mark.parametrize(
    "text",
    [
        "CREATE TABLE users (\n  id INT PRIMARY KEY,\n  name TEXT\n);\nCREATE INDEX i ON users (name);",
        "-- it's a dump\nSET client_encoding = 'UTF8';\ncreate or replace view v as select 1;",
        "PRAGMA foreign_keys=OFF;\nUPDATE t SET a=1;",
        "/* header */\r\nALTER TABLE t ADD c int;\r\n",
    ],
)
def test_sql_is_one_finding(text):
    (finding,) = findings_of(text)
    assert (finding.rule, "SQL" in finding.message, "exclude" in finding.help) == ("syntax-error", True, True)
