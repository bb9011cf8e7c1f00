"""Warnings follow the paths through a function, and stay silent where one path is fine."""

import pytest
from titles import cases


@cases(
    "statements",
    {
        "read first": "read(i); write(i);",
        "assigned on one branch": "if g < 1 then i = 1; endif; write(i);",
        "assigned in an earlier turn": "while g < 9 do if g > 0 then write(i); endif; i = g; endwhile;",
        "assigned in an earlier turn, in a condition": (
            "while g < 9 do if g > 0 and i < g then write(g); endif; i = g; endwhile;"
        ),
        "assigned before continue": (
            "while g < 9 do if g == 0 then i = 0; continue; endif; i = i + 1; endwhile;"
        ),
        "assigned before break": "while 1 == 1 do read(i); break; endwhile; write(i);",
        "a dead branch": "if 1 == 0 then write(i); endif;",
        "read by a system call": 'g = exposcall("Read", -1, s); write(s);',
        "an unknown system call": "g = exposcall(t, -1, i); write(i);",
        "a function's result": "p = make(1, p); write(p.value);",
        "allocated on one branch": "if g < 1 then p = alloc(); endif; p.value = 1;",
        "guarded by if": "p = NULL; if p != NULL then write(p.value); endif;",
        "guarded by and and or": (
            "p = NULL; if not (null == p) and p.value > 0 then endif; if p == NULL or p.value > 0 then endif;"
        ),
        "guarded in a loop": "while g < 9 do if p != NULL then p.next = q; endif; p = alloc(); endwhile;",
        "a list is built": (
            "while g < 9 do q = alloc(); if g == 0 then head = q; else p.next = q; endif; p = q; endwhile;"
        ),
        "allocated again": "p = alloc(); free(p); p = alloc(); p.value = 1;",
        "freed on one branch": "p = alloc(); if g < 1 then free(p); endif; p.value = 1;",
        "a field is freed": "p = alloc(); free(p.next); p.value = 1;",
        "a search that may break": (
            "p = head; while p != NULL do if p.value == g then break; endif; p = p.next; endwhile; "
            "g = p.value;"
        ),
        "a global": "head = NULL; head.value = 1;",
    },
)
def test_silent(check_body, statements):
    check_body(statements)


@cases(
    "statements",
    {
        "read twice": "write(i); write(i);",
        "incremented": "i = i + 1;",
        "copied": "j = i; write(j);",
        "a string": "t = s;",
        "an index": "read(a[i]);",
        "only accumulated": "while g < 9 do i = i + g; endwhile; write(i);",
        "assigned on the other branch": "if g < 1 then i = 1; else write(i); endif;",
        "assigned after break": "while g < 9 do break; i = 1; endwhile; write(i);",
        "written by a system call": 'g = exposcall("Write", -2, i);',
        "not the argument that is read into": 'g = exposcall("Read", i, j);',
    },
)
def test_unassigned(check_body, statements):
    check_body(f"{statements} // expect: expl/unassigned-variable")


@cases(
    ("statements", "words"),
    {
        "never assigned": ("p.value = 1; p.name = t;", "is `NULL` on"),
        "set to null": ("p = alloc(); p = null; read(p.value);", "is `NULL` on"),
        "a copy of NULL": ("p = NULL; q = p; g = q.next.value;", "is `NULL` on"),
        "tested as NULL": ("p = head; if p == NULL then g = p.value; endif;", "is `NULL` on"),
        "tested before and": ("p = head; if p == NULL and p.value > 0 then endif;", "is `NULL` on"),
        "after a loop to the end": (
            "p = head; while p != NULL do p = p.next; endwhile; p.next = head;",
            "is `NULL` on",
        ),
        "freed in a loop": (
            "p = head; while p != NULL do g = free(p); p = p.next; endwhile;",
            "`p` has been freed",
        ),
        "freed or NULL": (
            "p = head; if g < 1 then free(p); else p = NULL; endif; g = p.value;",
            "`NULL` or has been freed",
        ),
    },
)
def test_null_or_freed(check_body, statements, words):
    check_body(f'{statements} // expect: expl/null-dereference "{words}"')


def test_unused(check):
    check("""
        decl
          int hidden;     // expect: expl/unused-variable
          int status, ping(int unused), pong();
        enddecl
        int ping(int unused) { begin return pong(); end } // expect: expl/unreachable-function
        int pong() { // expect: expl/unreachable-function
          begin if status < 1 then status = ping(1); endif; return 0; end
        }
        int main() {
          decl int hidden, spare; enddecl // expect: expl/unused-variable "spare"
          begin hidden = 1; return 0; end
        }
    """)


def test_a_misspelling_causes_no_warnings(check):
    check("""
        decl int double(int n); enddecl
        int double(int n) { begin return n + n; end }
        int main() {
          decl int total, count; enddecl
          begin
            totl = 1;            // expect: expl/undeclared-name
            write(cuont);        // expect: expl/undeclared-name
            return duoble(total); // expect: expl/undeclared-name
          end
        }
    """)


@cases(
    ("start", "expected"),
    {
        "never initialized": ("", ["missing-initialize", "unreachable-function"]),
        "by a function": ("n = setup();", []),
        "by a system call": ('n = exposcall("Heapset");', ["unreachable-function"]),
    },
)
def test_the_heap(problems, start, expected):
    found = problems(f"""
        type node {{ int v; }} endtype decl node p; int n, setup(); enddecl
        int setup() {{ begin return initialize(); end }}
        int main() {{ begin {start} p = alloc(); p = alloc(); return n; end }}
    """)
    assert sorted(problem.kind for problem in found) == expected


@cases(
    ("f", "g", "count"),
    {
        "always": ("n = f(n - 1);", "", 1),
        "on both branches": ("if n < 1 then n = f(1); else n = f(2); endif;", "", 1),
        "in a condition": ("if f(n) < 1 then endif;", "", 1),
        "in an endless loop": ("while 1 == 1 do n = f(n); endwhile;", "", 1),
        "mutual": ("n = g(n);", "n = f(n);", 1),
        "in the callee": ("n = g(n);", "n = g(n);", 1),
        "two functions": ("n = f(n);", "n = g(n);", 2),
        "after another call": ("n = g(n); n = f(n);", "", 1),
        "guarded by if": ("if n > 0 then n = f(n - 1); endif;", "", 0),
        "guarded by while": ("while n > 0 do n = f(n - 1); endwhile;", "", 0),
        "guarded by or": ("if n == 0 or f(n - 1) > 0 then endif;", "", 0),
        "guarded in the callee": ("n = g(n);", "if n > 0 then n = f(n - 1); endif;", 0),
        "guarded in an endless loop": ("while 1 == 1 do if n > 0 then n = f(0); endif; endwhile;", "", 0),
        "it may exit": ('if n == 0 then n = exposcall("Exit"); endif; n = f(n - 1);', "", 0),
        "the callee may exit": ("n = g(n); n = f(n - 1);", 'if n == 0 then n = exposcall("Exit"); endif;', 0),
    },
)
def test_recursion(problems, f, g, count):
    found = problems(f"""
        decl int f(int n), g(int n); enddecl
        int f(int n) {{ begin {f} return n; end }}
        int g(int n) {{ begin {g} return n; end }}
        int main() {{ begin return f(1) + g(1); end }}
    """)
    assert [problem.kind for problem in found] == ["infinite-recursion"] * count


@pytest.mark.parametrize("length", [20, 1000])
def test_a_value_copied_along_a_chain_of_locals(problems, length):
    names = ", ".join(f"p{i}" for i in range(length + 1))
    copies = "".join(f"p{i} = p{i + 1};" for i in range(length))
    assert not problems(f"""
        type node {{ int v; }} endtype decl int g; node head; enddecl
        int main() {{ decl node {names}; enddecl begin
          while g < 1 do {copies} p{length} = head; endwhile; return p0.v;
        end }}
    """)
