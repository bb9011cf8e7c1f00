"""Every independent mistake is found, and each only once."""

from titles import cases

from ddllint.plugin.testing import assert_findings, findings_of

AFTER = "\nint other = 1/0;\n"


@cases(
    "broken",
    {
        "no value": "int a = ;\nint b = a;",
        "no operand": "int a = 1 +;\ntext b = a;",
        "an unclosed parenthesis": "int a = (1 + 2;\nint b = a;",
        "no operator": "int a = 1 2;\nint b = a;",
        "no semicolon": "int a = 1\nint b = a;",
        "no equals sign": "int a 1;\nint b = a;",
        "no initializer": "int a;\nint b = a;",
        "two constants in one definition": "int a = 1, c = 2;\nint b = a + c;",
        "unsigned": "unsigned int a = 1;\nint b = a;",
        "no name": "int = 1;",
        "a fraction": "int a = 1.5;\nint b = a;",
        "a shift": "int a = 1 << 2;\nint b = a;",
        "a bad binary digit": "int a = 12b;\nint b = 1/a;",
        "hex without a leading digit": "int a = FFh;\nint b = 1/a;",
        "a reserved name": "int each = 1;\nint b = each + each;",
        "a no-break space": "int\u00a0a = 1;",
        "a Cyrillic name": "int ширина = 1;",
        "an unclosed string": 'text a = "open;\ntext b = a;',
        "an unclosed string in a list": 'text[] a = { "x", "open };\ntext b = a[0];',
        "a tab in a string": 'text a = "tab\there";\nint b = a;',
        "an unclosed list": "int[] a = { 1, 2 ;\nint b = a[0];",
        "an unopened list": "int[] a = 1, 2 };\nint b = a[0];",
        "no comma": "int[] a = { 1 2 };\nint b = a[5];",
        "two commas": "int[] a = { 1,, 2 };",
        "no comma between lists": "int[][] a = { {1} {2} };",
        "an unclosed inner list": "int[][] a = { {1, {2} };",
        "a list is closed twice": "int[] a = { 1 }};",
        "a list is closed twice in a scope": "scope A { int[] a = { 1 }}; int b = 2; }\nint c = A#b;",
        "an unclosed bracket": "int[ a = {};\nint b = a[0];",
        "no semicolon between fields": "struct S { int a int b; };\nS s = { 1, 2 };",
        "a field without a name": "struct S { int a; int; };\nS s = { 1, 2 };\nint b = s.c;",
        "no semicolon after the last field": "struct S { int a; int b };\nS s = { 1, 2 };",
        "two fields in one definition": "struct S { int a, b; };\nS s = { .b = 2 };",
        "no semicolon after a struct": "struct S { int a; }\nS s = { 1 };",
        "a misspelt struct": "strcut S { int a; int b; };\nS s = { 1 };",
        "a struct without a name": "struct { int a; };",
        "a named item without an equals sign": "struct S { int a; };\nS s = { .a 1 };",
        "a named item without a dot": "struct S { int a; };\nS s = { a = 1 };",
        "positional and named items": "struct S { int a; int b; };\nS s = { 1, .b = 1 };",
        "a scope in a struct": "struct S { scope A { int x = 1; } };",
        "a scope without a name": "scope { int a = 1; }",
        "an unopened scope": "scope A int a = 1; }\nint a = A#a;",
        "an unopened struct": "struct S int a = ?X; };",
        "an unopened pointer list": "struct S { int, uint} *p; int x; int y = ?Y; };",
        "an unclosed pointer list": "struct S { {int, uint *p; int x; int y = ?Y; };",
        "an unclosed struct": "struct S { int a; ;\nS s = {};",
        "an unclosed struct before a scope": "struct S { int a;\nscope A { S s = {}; }",
        "an unclosed scope that is opened again": "scope A { int a = 1;\nscope A { int a = 2; }\nint a = 3;",
        "an unclosed pointer list in a scope": "scope A { {int, uint * p = null; }",
        "the first named item lacks its dot": "struct S { int a; int b; };\nS s = { a = 1, .b = 2 };",
        "no semicolon at a scope's end": "scope A { int a = 1 }\nint b = A#a;",
        "no value in a scope": "scope A { int a = ; }\nint b = A#a;",
        "a scope is closed twice": "scope A { int a = 1; } }\nint b = A#a;",
        "an unclosed scope": "scope A {\nint a = 1;\nint b = #c;\nint c = 1;",
        "an alias without an equals sign": "type T int;\nT a = 1;",
        "an alias without a type": "type T = ;\nT a = 1;",
        "typedef": "typedef int T;\nT a = 1;",
        "an include without brackets": "include types.ddl\nT a = 1;",
        "a hash comment": "# a comment, as it's written elsewhere\nint a = 1;",
        "a dash comment": "-- a comment\nint a = 1;",
        "a macro": "#define N 10\nint a = N;",
    },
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


@cases(
    ("text", "advice"),
    {
        "lengths after the name": ("int A[2][3] = {};", "write `int[3][2] A`"),
        "0x": ("int a = 0xFF;", "write `0FFh`"),
        "hex without a leading digit": ("int a = FFh;", "write `0FFh`"),
        "a reserved name": ("int each = 1;", "another name"),
        "a trailing comma": ("int[] a = {1,};", "remove the comma"),
        "a semicolon after a scope": ("scope A {};", "end without one"),
        "a hash before include": ("#include <empty.ddl>", "without the `#`"),
        "a quoted include": ('include "empty.ddl"', "<empty.ddl>"),
        "const": ("const int a = 1;", "remove the word"),
        "uint8_t": ("uint8_t a = 1;", "did you mean `uint8`"),
        "string": ('string a = "x";', "`text`"),
    },
)
def test_c_syntax_gets_its_own_advice(text, advice):
    (finding,) = findings_of(text, files={"empty.ddl": ""})
    assert advice in finding.help


@cases(
    "text",
    {
        "a table": (
            "CREATE TABLE users (\n  id INT PRIMARY KEY,\n  name TEXT\n);\nCREATE INDEX i ON users (name);"
        ),
        "a dump": "-- it's a dump\nSET client_encoding = 'UTF8';\ncreate or replace view v as select 1;",
        "a pragma": "PRAGMA foreign_keys=OFF;\nUPDATE t SET a=1;",
        "after a comment, with CRLF": "/* header */\r\nALTER TABLE t ADD c int;\r\n",
    },
)
def test_sql_is_one_finding(text):
    (finding,) = findings_of(text)
    assert (finding.rule, "SQL" in finding.message, "exclude" in finding.help) == ("syntax-error", True, True)
