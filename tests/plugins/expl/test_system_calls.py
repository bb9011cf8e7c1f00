"""The warnings about `exposcall`."""

import re

from titles import cases


@cases(
    "arguments",
    {
        "a variable": '"Write", -2, g',
        "a negative literal": '"Write", g, -5',
        "a string": '"Write", -2, "text"',
        "an element": '"Write", -2, a[g + 1]',
        "a field in parentheses": '"Write", -2, (head.next.value)',
        "read into an element": '"Read", -1, a[g]',
        "read into a field": '"Read", -1, head.name',
        "surplus arguments": '"Exit", 0, 0, 0, 0',
        "a test call": '"Test7"',
        "a test call with arguments": '"Test0", 1, 2, 3',
        "a name in a variable": "t",
    },
)
def test_silent(check_body, arguments):
    check_body(f"g = exposcall({arguments});")


@cases(
    ("arguments", "rule"),
    {
        "lower case": ('"write", -2, g', 'unknown-system-call "did you mean `Write`?"'),
        "mixed case": ('"SemUnlock", g', 'unknown-system-call "did you mean `SemUnLock`?"'),
        "an unknown name": ('"Print", g', "unknown-system-call"),
        "an empty name": ('""', "unknown-system-call"),
        "one of two arguments": ('"Write", g', 'missing-system-argument "takes 2 arguments"'),
        "no argument": ('"Close"', 'missing-system-argument "a file descriptor"'),
        "read into a number": ('"Read", -1, 5', "read-into-value"),
        "read into a string": ('"Read", -1, "g"', "read-into-value"),
        "read into a sum": ('"Read", -1, g + 1', "read-into-value"),
        "read into null": ('"Read", -1, null', "read-into-value"),
        "a sum": ('"Write", -2, g + 2', 'write-expression "`g + 2`"'),
        "minus": ('"Write", -2, -g', "write-expression"),
        "a sum in Seek": ('"Seek", g, g + 1', "write-expression"),
        "a sum before the last": ('"Write", g + 1, -5', "write-expression"),
        "a product in an unknown call": ("t, g * 2", "write-expression"),
        "a sum with a call": ('"Wait", make(1, head).value + 1', "write-expression"),
        "a call": ('"Free", make(1, head)', "write-expression"),
        "an element before the last": ('"Seek", a[1], g', 'write-expression "only as its last argument"'),
        "a condition": ('"Write", -2, g < 2', "type-mismatch"),
    },
)
def test_one_finding(check_body, arguments, rule):
    check_body(f"g = exposcall({arguments}); // expect: expl/{rule}")


def test_a_misspelt_call_still_does_its_work(check):
    check("""
        type node { int v; } endtype decl node p; enddecl
        int main() { decl int n; enddecl begin
          exposcall("HeapSet");     // expect: expl/unknown-system-call
          exposcall("Raed", -1, n); // expect: expl/unknown-system-call
          p = alloc();
          return n;
        end }
    """)


@cases("allocation", {"a system call": 'exposcall("Alloc", 9)', "alloc": "alloc()"})
def test_a_type_too_large(check, allocation):
    check(f"""
        type full {{ int a, b, c, d, e, f, g, h; }} over {{ int a, b, c, d, e, f, g, h; over i; }} endtype
        decl full x; over y; enddecl
        int main() {{ begin
          initialize();
          x = {allocation};
          y.i = {allocation}; // expect: expl/oversized-type "9 fields"
          return 0;
        end }}
    """)


def test_the_manual_has_each_call_with_its_arguments(problems, repository):
    rows = re.findall(r"^\| (\d) \| (.*) \|$", (repository / "docs/expl.md").read_text("utf-8"), re.MULTILINE)
    calls = [(name, int(count)) for count, names in rows for name in re.findall(r"`(\w+)`", names)]
    assert len(calls) == 29
    for name, count in calls:
        for given in range(4):
            call = f'exposcall("{name}"{", g" * given})'
            found = problems(f"decl int g; enddecl int main() {{ begin g = {call}; return 0; end }}")
            assert [problem.kind for problem in found] == ["missing-system-argument"] * (given < count)


def test_an_ignored_argument_is_neither_read_nor_assigned_nor_freed(check):
    check("""
        type node { int value; } endtype
        int main() { decl int pad, word, other; node p, q; enddecl begin
          word = exposcall("Fork", pad, pad);
          word = exposcall("Test0", other);             // expect: expl/unassigned-variable
          word = exposcall("Read", -1, word, pad);
          p = exposcall("Alloc", 1);
          q = exposcall("Alloc", 1);
          word = exposcall("Free", p, q);
          q.value = pad;                                // expect: expl/unassigned-variable
          return 0;
        end }
    """)
