from ddllint.plugin.testing import assert_findings, findings_of


def test_names():
    assert_findings("""
        scope Colors { int Red = 1; }
        struct Box { int width; int area = width; };  // expect: unresolved-name "other fields"
        int a = Colors#Rde;    // expect: unresolved-name "did you mean `Colors#Red`"
        int b = Colrs#Red;     // expect: unresolved-name "did you mean `Colors#Red`"
        int c = Red;           // expect: unresolved-name "did you mean `#Colors#Red`"
        int d = Box;           // expect: unresolved-name "name of a struct"
        Bx e = {};             // expect: unresolved-name "did you mean `Box`"
        Box f = { .zz = no };  // expect: unresolved-name ignored-initializer
        int g = ?a;            // expect: misplaced-qname
    """)


def test_an_unbound_name_is_reported_at_the_use_and_points_to_the_default():
    (finding,) = assert_findings("""
        struct S { int a = ?X; };
        scope A { int X = 1; S fine = {}; }
        scope B { S[] list = { { 1 }, {}, {} }; }  // expect: unbound-qname "`B#list[1]` needs `?X`"
    """)
    assert [step.span.text for step in finding.flow] == ["{}", "?X"]


def test_a_mistake_in_a_default_is_reported_once():
    assert_findings("""
        struct S {
          uint8 a = 1000;       // expect: literal-overflow
          uint8 b = ?X + 1000;  // expect: literal-overflow
        };
        scope A { int X = 1; S s = {}; S t = {}; }
        scope B { int X = 2; S s = {}; }
    """)


def test_each_cycle_is_one_finding_that_walks_it():
    found = assert_findings("""
        int a = b;                // expect: constant-cycle "a -> b -> c -> a"
        int b = *p;
        int *p = &c;
        int c = a;
        int user = a;
        struct S { int v = s.v; };  // expect: constant-cycle "S.v -> s -> S.v"
        S s = {};
        int[n] list = {};         // expect: constant-cycle "list -> n -> list"
        int n = list[0];
        type A = B *;             // expect: type-cycle "A -> B -> A"
        type B = A[];
        struct T { U u; };        // expect: type-cycle
        struct U { T[0] t; };
        T t = {};
    """)
    assert [step.span.line for step in found[0].flow] == [2, 3, 5]


def test_one_default_used_in_two_scopes_is_no_cycle():
    assert_findings("""
        struct S { int v = ?X; };
        scope A { int X = B#s.v; S s = {}; }
        scope B { int X = loop; S s = {}; }
        int loop = loop;  // expect: constant-cycle
    """)


def test_an_error_in_an_include_says_how_it_was_included():
    files = {"a.ddl": "\ninclude <b.ddl>", "b.ddl": "int x = 1 / n;"}
    (finding,) = findings_of(
        "scope A { int n = 1; include <a.ddl> }\nscope B { int n = 0; include <a.ddl> }", files=files
    )
    assert [(place.span.text, place.span.line) for place in finding.included_from] == [
        ("include <b.ddl>", 2),
        ("include <a.ddl>", 2),
    ]


def test_a_file_included_twice_is_one_finding():
    files = {"a.ddl": "include <c.ddl>", "b.ddl": "include <c.ddl> // expect: duplicate-definition"}
    assert_findings(
        "include <a.ddl> include <b.ddl> S s = {};",
        files={**files, "c.ddl": "struct S { int a; }; int x = 1;"},
    )


def test_a_missing_include_hides_only_the_names_that_it_could_define():
    assert_findings("""
        scope A { include <gone.ddl> }  // expect: missing-include
        int a = A#x + A#B#y;
        int b = nope;                   // expect: unresolved-name
    """)
