"""Each feature of the course's early exercises is one finding that names it."""

import pytest

BARE, POINTERS, MATRIX = "no `main`", "no pointers", "two dimensions"


def main(top, body, functions=""):
    return f"decl {top} enddecl {functions} int main() {{ begin {body} return 0; end }}"


@pytest.mark.parametrize(
    ("text", "features"),
    [
        ("begin read(a); read(b); d = a + 2 * b; write(d); end;", [BARE]),
        ("begin end", [BARE]),
        ("begin\n repeat a = a + 1; until (a > 3);\n if (a < b) then write(a); endif\nend", [BARE]),
        ("decl int n, spare; enddecl begin read(n); while n > 0 do n = n - 1; endwhile; end;", [BARE]),
        ("begin decl str s; enddecl read(s); end", [BARE]),
        ("decl int n; enddecl\nn = 1;\nwrite(n);", [BARE]),
        ("decl int x, *p; enddecl begin p = &x; *p = 1; end;", [BARE, POINTERS]),
        ("decl int a[2][2], b[2][2]; enddecl begin a[0][1] = b[1][0]; end;", [BARE, MATRIX]),
        (
            main("int x, *p, **q; str *s;", "p = &x; q = &p; *p = *p * **q; read(*s); write(*(p + 1));"),
            [POINTERS],
        ),
        (main("int *p;", "*(p + 1) = 2; if p == NULL then endif;"), [POINTERS]),
        ("int main() { decl int x; enddecl begin read(&x); return x; end }", [POINTERS]),
        (
            main(
                "int a, b, *swap(int *x, int *y);",
                "a = *swap(&a, &b);",
                "int *swap(int *x, int *y) { begin a = *x; *x = *y; *y = a; return x; end }",
            ),
            [POINTERS],
        ),
        ("type node { node *next; } endtype " + main("node *p;", "p = p.next;"), [POINTERS]),
        (main("int a[3][3], b[3][3], i;", "read(a[i][0]); b[0][i] = a[i][i] * 2;"), [MATRIX]),
    ],
)
def test_each_feature_is_named_once(problems, text, features):
    found = problems(text)
    assert len(found) == len(features)
    assert all(feature in problem.message for feature, problem in zip(features, found, strict=True))


def test_a_program_with_pointers_is_still_checked(check):
    check("""
        decl int x, *p; enddecl // expect: expl/early-exercise
        int main() { begin
          *p = y;               // expect: expl/undeclared-name
          x = "s";              // expect: expl/type-mismatch
          return 0;
        end }
    """)


def test_a_main_without_its_name_is_no_exercise(problems):
    assert [problem.kind for problem in problems("int () { begin return 0; end }")] == ["syntax-error"]


@pytest.mark.parametrize(
    "text",
    [
        "BEGIN\nREAD(a);\nWRITE(a);\nEND;",
        "begin read(a); if (a < 1) { write(a); } end;",
        "decl int f(); enddecl int f() { begin return 1; end } begin write(f()); end;",
        "class A { decl int m(); enddecl int m() { begin return 1; end } } endclass begin write(1); end",
        main("int f(int &n);", "write(f(1));", "int f(int &n) { begin return n; end }"),
    ],
)
def test_an_exercise_in_a_students_own_grammar_is_one_finding(problems, text):
    assert [problem.kind for problem in problems(text)] == ["early-exercise"]
