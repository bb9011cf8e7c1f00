"""Each feature of the course's early exercises is one finding that names it."""

from titles import cases

BARE, POINTERS, TUPLES, MATRIX = "no `main`", "no pointers", "no tuples", "two dimensions"


def main(top, body, functions=""):
    return f"decl {top} enddecl {functions} int main() {{ begin {body} return 0; end }}"


@cases(
    ("text", "features"),
    {
        "a bare block": ("begin read(a); read(b); d = a + 2 * b; write(d); end;", [BARE]),
        "an empty bare block": ("begin end", [BARE]),
        "a bare block with repeat": (
            "begin read(a);\n repeat a = a + 1; until (a > 3);\n if (a < 9) then write(a); endif;\nend",
            [BARE],
        ),
        "declarations before a bare block": (
            "decl int n; enddecl begin read(n); while n > 0 do n = n - 1; endwhile; end;",
            [BARE],
        ),
        "declarations in a bare block": ("begin decl str s; enddecl read(s); end", [BARE]),
        "statements without a block": ("decl int n; enddecl\nn = 1;\nwrite(n);", [BARE]),
        "pointers in a bare block": ("decl int x, *p; enddecl begin p = &x; *p = 1; end;", [BARE, POINTERS]),
        "matrices in a bare block": (
            "decl int a[2][2], b[2][2]; enddecl begin a[0][1] = b[1][0]; end;",
            [BARE, MATRIX],
        ),
        "pointers": (
            main("int x, *p, **q; str *s;", "p = &x; q = &p; *p = *p * **q; read(*s); write(*(p + 1));"),
            [POINTERS],
        ),
        "pointer arithmetic": (main("int *p;", "*(p + 1) = 2; if p == NULL then endif;"), [POINTERS]),
        "an address alone": ("int main() { decl int x; enddecl begin read(&x); return x; end }", [POINTERS]),
        "pointers as parameters": (
            main(
                "int a, b, *swap(int *x, int *y);",
                "a = *swap(&a, &b);",
                "int *swap(int *x, int *y) { begin a = *x; *x = *y; *y = a; return x; end }",
            ),
            [POINTERS],
        ),
        "arrays as pointers": (
            main("int a[3], i;", "*(a + 1) = 2; i = *(a + i) + *a; read(*(i + a));"),
            [POINTERS],
        ),
        "a tuple in braces": (main("tuple student { str name; int age; } s;", "read(s.name);"), [TUPLES]),
        "tuples without names": (
            main("tuple (str name) s; tuple (int age) t;", "read(s.name); read(t.age);"),
            [TUPLES],
        ),
        "one dereference": (main("int a[3];", "write(*(a + 1));"), [POINTERS]),
        "a tuple in parentheses": (
            main("tuple student(str name, int age) s, t[2];", "read(s.name); t[0].age = s.age;"),
            [TUPLES],
        ),
        "tuples as parameters": (
            main(
                "tuple pair(int a, int b); tuple pair p, swap(tuple pair q);",
                "p = swap(p);",
                """tuple pair swap(tuple pair q) {
                  decl tuple pair(int a, int b) r; enddecl begin r.a = q.b; r.b = q.a; return r; end }""",
            ),
            [TUPLES],
        ),
        "three features": (
            "decl tuple s(int a) x, *p; enddecl begin p = &x; p->a = (*p).a; end",
            [BARE, TUPLES, POINTERS],
        ),
        "a type named tuple": (
            "type tuple { int a; } endtype "
            + main("tuple f();", "write(f().a);", "tuple f() { begin return NULL; end }"),
            [],
        ),
        "a pointer as a field": (
            "type node { node *next; } endtype " + main("node *p;", "p = p.next;"),
            [POINTERS],
        ),
        "matrices": (main("int a[3][3], b[3][3], i;", "read(a[i][0]); b[0][i] = a[i][i] * 2;"), [MATRIX]),
    },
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


def test_a_bare_block_is_checked_as_main(check):
    check("""
        decl int n, a[2], spare; str s; enddecl // expect: expl/unused-variable
        begin                                   // expect: expl/early-exercise
          read(count);                          // expect: expl/undeclared-name
          a[2] = s;                             // expect: expl/index-out-of-bounds expl/type-mismatch
          repeat n = n + 1; until n;            // expect: expl/type-mismatch
        end;
    """)
    check("""
        begin              // expect: expl/early-exercise
          read(a)          // expect: expl/syntax-error
          write(a);
        end;
    """)


def test_without_declarations_every_variable_is_an_int(check):
    check("""
        begin                          // expect: expl/early-exercise
          do read(a); while (a < 0);
          sum = a + b;                 // expect: expl/unassigned-variable
          sum = "text";                // expect: expl/type-mismatch
        end;
    """)


def test_the_fields_of_a_tuple_are_checked(problems):
    found = problems(main("tuple student(str name, int age) s;", "s.name = 1; s.mark = 1;"))
    assert [problem.kind for problem in found] == ["early-exercise", "type-mismatch", "no-such-field"]


def test_a_product_without_its_left_side_is_no_pointer(problems):
    assert [each.kind for each in problems(main("int a[2], i;", "i = * (a[0] + 1);"))] == ["syntax-error"]


def test_a_main_without_its_name_is_no_exercise(problems):
    assert [problem.kind for problem in problems("int () { begin return 0; end }")] == ["syntax-error"]


@cases(
    "text",
    {
        "upper case": "BEGIN\nREAD(a);\nWRITE(a);\nEND;",
        "other loops": (
            "begin Read(a); repeat { a = a - 1; } until (a < 1); do Write(a); a = a + 1; while (a < 9); end"
        ),
        "do before while": (
            "begin a = 0; do while (a < 2) do a = a + 1; endwhile; break; while (a < 9) endwhile; end;"
        ),
        "a function before a bare block": (
            "decl int f(); enddecl int f() { begin return 1; end } begin write(f()); end;"
        ),
        "a class before a bare block": "class A { decl int m; enddecl } endclass begin write(1); end",
        "a reference parameter": main(
            "int f(int &n);", "write(f(1));", "int f(int &n) { begin return n; end }"
        ),
    },
)
def test_an_exercise_in_a_students_own_grammar_is_one_finding(problems, text):
    assert [problem.kind for problem in problems(text)] == ["early-exercise"]
