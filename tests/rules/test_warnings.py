from titles import cases

from ddllint.plugin.testing import assert_findings, findings_of


def test_overflow():
    assert_findings("""
        uint8 a = 1000;          // expect: literal-overflow "1000 becomes 232 in `uint8`"
        sint8 b = 128;           // expect: literal-overflow "128 becomes -128"
        sint8 c = -129;          // expect: literal-overflow "-129 becomes 127"
        uint8 d = 100h;          // expect: literal-overflow
        uint8 e = 1000 / 4;      // expect: literal-overflow
        ip f = 10.0.0.256;       // expect: literal-overflow "256 becomes 0"
        uint8 g = 200 + 100;     // expect: arithmetic-overflow "300 becomes 44"
        uint8 h = 200 * 2 / 4;   // expect: arithmetic-overflow "400 becomes 144"
        uint i = 1 - 2;          // expect: arithmetic-overflow
        sint8 j = -128 / -1;     // expect: arithmetic-overflow
        int big = 300;
        uint8 k = big;           // expect: narrowing-conversion "300 becomes 44"
        struct W { int v; }; struct N { uint8 v; };
        W w = { 300 }; N n = w;  // expect: narrowing-conversion
        type T = int[2 - 3];     // expect: negative-length "-1 becomes 18446744073709551615"
    """)


@cases(
    "text",
    {
        "the limits of signed types": (
            "sint8 a = -128; sint8 b = 0FFh; sint8 c = 11111111b; sint64 d = -8000000000000000h;"
        ),
        "casts and all bits": (
            "ulen all = -1; uint8 a = uint8(200 + 100); uint8 b = uint8(1000); int c = sint8(200);"
        ),
        "sums that come back": "uint8 a = 200 + 100 - 100; uint8 b = 1 - 2 + 3; uint8 c = 300 - 100;",
        "constants that fit": "int a = 200; uint8 b = a; int c = 300; uint8 d = c - 100; uint8 e = uint8(c);",
        "leading zeros": "int a = 0FFh; int b = 0101b; int c = 0; text t = 0644; int month = 09;",
        "escapes": r"""text t = "\"\'\\\n"; text u = 'C:\dir';""",
        "numbers in texts": 'text t = "v" + 2; text u = "v" + 1 + 2; text v = 1 + "." + 2;',
        "overrides": (
            "struct S { int a; }; S s = { .a = 1 }; S t = s { .a = 2 }; S u = { .a = 1 } { .a = 2 };"
        ),
        "a copy to a larger struct": "struct S { int a; }; struct T { int a; int b; }; S s = {}; T t = s;",
        "an outer binding": "struct S { int a = ?X; }; struct T { S s; }; int X = 1; scope A { T t = {}; }",
        "distinct pointer types": "{int, sint32} *p = null; {int[2], int[3]} *q = null;",
    },
)
def test_what_is_meant_is_not_reported(text):
    assert_findings(text)


def test_other_silent_mistakes():
    assert_findings(r"""
        text a = "\x41";         // expect: unknown-escape
        int b = 0644;            // expect: leading-zero "write 420"
        text c = 1 + 2;          // expect: number-concatenation
        text d = "v" + (b + 1);  // expect: number-concatenation
        type I = int;
        {int, text, I} *e = null;  // expect: duplicate-pointer-type
        struct S { int a = ?X; }; struct T { S s; }; int X = 1;
        scope A {
          int X = 2;
          T t = {};              // expect: qname-capture "takes `#X` (1), not `#A#X` (2)"
          T u = {{}};
        }
    """)


def test_an_absolute_include(project):
    project.write({"main.ddl": f"include <{project.folder}/a.ddl>", "a.ddl": ""})
    assert project.places() == ["main.ddl:1:non-portable-include"]


def selecting(*rules, more=""):
    return {"ddllint.toml": f"extend-select = {list(rules)}\n{more}"}


def test_opt_in_rules_are_off_by_default():
    assert findings_of("struct S { int a = 1; }; S s = null; ulen n = -1; scope A { int n = 1; }") == []


def test_target_dependence_is_reported_where_it_starts():
    source = """
        struct S { int a; ulen b; };
        S s = { 1, -1 };  // expect: target-dependent-value "`s.b` is 4294967295 for 32/32"
        S copy = s;
    """
    assert_findings(source, files=selecting("target-dependent-value"))


def test_null_is_fine_where_defaults_are_zero():
    source = """
        struct Z { int a = 0; text t; }; struct S { int a = 1; }; struct T { S s; };
        Z z = null;
        S s = null { .a = 2 };
        T t = null;  // expect: null-skips-defaults
    """
    assert_findings(source, files=selecting("null-skips-defaults"))


def test_a_shared_definition_is_unused_only_if_no_root_uses_it():
    files = {
        **selecting("unused-definition", more='entry-points = ["Data"]'),
        "other.ddl": "include <shared.ddl> int Data = b;",
        "shared.ddl": "int a = 1; int b = 2;\nint c = 3; // expect: unused-definition",
    }
    assert_findings("include <shared.ddl> int Data = a;", files=files)


@cases(
    ("value", "is_dropped"),
    {
        "of another struct": ("t { .z = o.t.b }", True),
        "through a pointer": ("t { .z = p->t.b }", True),
        "of an element": ("t { .z = ts[0].b }", True),
        "of another element": ("ts[0] { .z = ts[1].b }", True),
        "overridden again": ("t { .z = t.b } { .z = 1 }", True),
        "the same field": ("t { .z = t.b }", False),
        "in a product": ("t { .z = 2 * #t.b }", False),
        "the same through a pointer": ("o.t { .z = p->t.b }", False),
        "the same element": ("ts[1] { .z = (ts + 1)->b }", False),
        "another field is overridden": ("t { .z = t.b } { .a = 1 }", False),
    },
)
def test_a_field_is_passed_on_only_if_that_very_field_is_read(value, is_dropped):
    found = findings_of(f"""
        struct T {{ int a; int b; }}; struct O {{ T t; }}; struct S {{ int a; int z; }};
        T t = {{ 1, 2 }}; O o = {{ {{ 3, 4 }} }}; O *p = &o; T[] ts = {{ t, t }};
        S s = {value};
    """)
    assert [finding.rule for finding in found] == ["dropped-field"] * is_dropped
