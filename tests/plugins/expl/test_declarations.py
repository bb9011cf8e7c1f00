"""Types, globals, functions and `main`."""

from titles import cases

MAIN = "int main() { begin return 0; end }"


@cases(
    "source",
    {
        "main alone": MAIN,
        "empty blocks": "type endtype decl enddecl int main() { decl enddecl begin return 0; end }",
        "one name for a type, a field and a variable": (
            "type list { list list; } endtype decl list list; enddecl int main() { begin list = list.list; "
            "return 0; end }"
        ),
        "null and breakpoint as names": (
            "int main() { decl int null, breakpoint; enddecl "
            "begin null = 1; breakpoint = null; return 0; end }"
        ),
        "an exposcall of its own": (
            'decl str exposcall(); enddecl str exposcall() { begin return ""; end } '
            "int main() { begin write(exposcall()); return 0; end }"
        ),
    },
)
def test_valid(check, source):
    check(source)


def test_the_spellings_of_types_mix(check):
    check("""
        type entry { string key; integer n; } endtype
        decl string names[3], pick(integer at, str other); entry e; enddecl
        str pick(int at, string other) { begin e.key = other; return names[at + e.n]; end }
        integer main() {
          decl string s; integer n; enddecl
          begin
            s = pick(0, "a");
            n = s; // expect: expl/type-mismatch "must be `int`, but is `str`"
            return n;
          end
        }
    """)


@cases(
    "source",
    {
        "as variables": (
            "decl int string; str integer; enddecl int main() { begin read(integer); return string; end }"
        ),
        "as a type": (
            "type string { int size; } endtype decl string s; enddecl int main() { begin return s.size; end }"
        ),
    },
)
def test_the_other_spellings_are_not_reserved(check, source):
    check(source)


def test_locals_and_parameters_hide_globals(check):
    check("""
        decl str x, y; int f(int x); enddecl
        int f(int x) { decl int y, f; enddecl begin y = x; f = 1; return y + f; end }
        int main() { begin x = y; return f(1); end }
    """)


def test_locals_are_invisible_outside(check):
    check("""
        decl int f(int x); enddecl
        int f(int x) { begin return x; end }
        int main() { begin return f(x); end } // expect: expl/undeclared-name
    """)


def test_types(check):
    check("""
        type
          first { second later; int n;  // expect: expl/forward-type
                  str n;                // expect: expl/duplicate-name
                  int many[3];          // expect: expl/invalid-array
                  third lost; }         // expect: expl/unknown-type
          second { int a; }
          second { int b; }             // expect: expl/duplicate-name
        endtype
        decl first x; third y; enddecl
        int main() { begin x.n = y.z; x.many[1] = x.later.a + x.later.b + x.lost.z; return 0; end }
    """)


def test_duplicates(check):
    check("""
        decl
          int x;
          str x;                 // expect: expl/duplicate-name
          int f(int a, int a);   // expect: expl/duplicate-name
          int g(int a), g(int a); // expect: expl/duplicate-name
        enddecl
        int f(int a, int a) { begin return a; end }
        int g(int a) { decl int a; enddecl begin return a; end } // expect: expl/duplicate-name
        int g(int a) { begin return a; end }                     // expect: expl/duplicate-name
        int main() { begin x = "one"; x = 1; return f(1, 2) + g(3); end }
    """)


def test_arrays(check):
    check("""
        type node { int v; } endtype
        decl
          node nodes[3];    // expect: expl/invalid-array
          int grid[2][2];   // expect: expl/invalid-array
          int a[2];
          int f(int b[]);   // expect: expl/invalid-array
        enddecl
        int f(int b[]) { begin return b[0]; end }
        int main() {
          decl int c[2]; enddecl // expect: expl/invalid-array
          begin c[0] = nodes[0].v + grid[1][1]; return f(a); end
        }
    """)


@cases(
    ("definition", "words"),
    {
        "the result": ('str f(int a) { begin return "s"; end }', "returns `str`, not `int`"),
        "a parameter's type": ("int f(str a) { begin return a; end }", "parameter 1 is `str`"),
        "a parameter's name": ("int f(int b) { begin return a + b; end }", "named `b`, not `a`"),
        "the number of parameters": ("int f() { begin return a; end }", "0 parameters, not 1"),
    },
)
def test_a_definition_that_differs_is_one_finding(check, definition, words):
    check(f"""
        decl int f(int a); enddecl
        {definition} // expect: expl/signature-mismatch "{words}"
        int main() {{ begin return f(1); end }}
    """)


def test_a_missing_declaration_or_definition(check):
    check("""
        decl int promised(); int append(); enddecl // expect: expl/missing-definition "promised"
        int extra(int n) { begin return n; end }   // expect: expl/missing-declaration "int extra(int n);"
        int apend() { begin return 0; end }        // expect: expl/missing-declaration "`append`"
        int main() { begin return promised() + extra(1) + append(); end }
    """)


@cases(
    "source",
    {
        "an empty file": "",
        "absent": "decl int f(); enddecl int f() { begin return 0; end }",
        "declared": f"decl int main(); enddecl {MAIN}",
        "returns a string": 'str main() { begin return "s"; end }',
        "void": "void main() { begin return 0; end }",
        "has a parameter": "int main(int n) { begin return n; end }",
        "not last": (
            "decl int f(), g(); enddecl int f() { begin return 0; end } "
            "int main() { begin return f() + g(); end } int g() { begin return 0; end }"
        ),
    },
)
def test_main(check, source):
    check(f"{source} // expect: expl/invalid-main")


def test_returns(check):
    check("""
        decl int f(), g(), h(int n); enddecl
        int f() { begin return NULL; end } // expect: expl/type-mismatch
        int g() { begin write(1); end }    // expect: expl/missing-return
        int h(int n) { begin if n < 0 then return 1; endif; end } // expect: expl/misplaced-return
        int main() { begin return f() + g() + h(1); end }
    """)


def test_an_invalid_name_is_reported_once(check):
    check("""
        decl int max_size; enddecl // expect: expl/invalid-name
        int main() { begin max_size = 1; return max_size; end }
    """)


@cases(
    "ignoring",
    {
        "everywhere": {"ddllint.toml": 'ignore = ["expl/invalid-name"]'},
        "for some files": {"ddllint.toml": '[per-file-ignores]\n"*.expl" = ["expl/invalid-name"]'},
    },
)
def test_ignoring_invalid_names_hides_no_misspelling(project, ignoring):
    text = """type a_node { int a_field; } endtype
        decl int max_size, get_it(); a_node p; a_nod q; enddecl
        int get_it() { begin return max_sise; end }
        int main() { begin maxsize = p.a_feld;
        q = p; return get_ti() + get_it(); end }"""
    assert project.write({"a.expl": text, **ignoring}).places() == [
        "a.expl:2:expl/unknown-type",
        "a.expl:3:expl/undeclared-name",
        "a.expl:4:expl/undeclared-name",
        "a.expl:4:expl/no-such-field",
        "a.expl:5:expl/undeclared-name",
    ]
