"""What the operating-system course's compiler refuses, and the fixes."""

import textwrap

import pytest
from titles import cases

from ddllint.plugin.testing import findings_of, fixed

RULE = "expl/os-compiler"
FRAME = """type node {{ int value; str name; }} endtype
decl int i, n, a[9]; str s, words[2]; node p; enddecl // ddllint: ignore[expl/unused-variable]
int main() {{ begin i = exposcall("Heapset"); {} return 0; end }}
// ddllint: ignore-file[unused-suppression]
"""


def found(text, option=None):
    files = {"ddllint.toml": f"[options.expl]\nos-compiler = {option}"} if option else {}
    return [each for each in findings_of(text, name="a.expl", files=files) if each.rule == RULE]


def fix(text):
    return fixed(text, name="a.expl")


@cases(
    ("wrong", "right"),
    {
        "NULL": ("p = NULL;", "p = null;"),
        "and and or": (
            "if (i < 1 and n < 1 or n > 5) then i = 0; endif;",
            "if (i < 1 AND n < 1 OR n > 5) then i = 0; endif;",
        ),
        "a sum in a comparison": (
            "if (i >= n + 1) then i = 0; endif;",
            "if (i >= (n + 1)) then i = 0; endif;",
        ),
        "products in a comparison": (
            "if (i % 2 == (n + 1) * 2) then i = 0; endif;",
            "if ((i % 2) == ((n + 1) * 2)) then i = 0; endif;",
        ),
        "a bare condition": ("if i > 2 then i = 0; endif;", "if (i > 2) then i = 0; endif;"),
        "a bare conjunction": (
            "while (i > 2) AND (n > 2) do i = 0; endwhile;",
            "while ((i > 2) AND (n > 2)) do i = 0; endwhile;",
        ),
        "minus in a condition": (
            "while -i < n - -i do i = 0; endwhile;",
            "while ((0 - i) < (n - (0 - i))) do i = 0; endwhile;",
        ),
        "minus": ("i = -i;", "i = 0 - i;"),
        "minus in a product and an index": ("i = n * - a[-i];", "i = n * (0 - a[0 - i]);"),
        "minus before parentheses": ("i = n / -(i + 1) + (-n);", "i = n / (0 - (i + 1)) + (0 - n);"),
        "two minuses": ("i = --i;", "i = 0 - (0 - i);"),
        "or before and": (
            "if (i == 1 or n == 1 and i < n) then i = 0; endif;",
            "if (i == 1 OR (n == 1 AND i < n)) then i = 0; endif;",
        ),
        "not": ("if (not i < n) then i = 0; endif;", "if (NOT (i < n)) then i = 0; endif;"),
    },
)
def test_a_mechanical_fix(wrong, right):
    assert found(FRAME.format(wrong))
    assert fix(FRAME.format(wrong)) == FRAME.format(right)
    assert findings_of(FRAME.format(right), name="a.expl") == []


@cases(
    ("statement", "words"),
    {
        "a call's result as a string": ('s = exposcall("Getuname", 1);', "`int`"),
        "strings in order": ('if (s < "m") then i = 0; endif;', "`==` and `!=`"),
        "a string and an element in order": ("if (s >= words[1]) then i = 0; endif;", "`==` and `!=`"),
        # `0 - i` would compile there, and print the wrong number.
        "minus in Write": ('i = exposcall("Write", -2, -i);', "assign that to a variable"),
        "minus in Seek": ('i = exposcall("Seek", n, -i);', "assign that to a variable"),
        "minus in an argument's index": ('i = exposcall("Write", -2, a[-i]);', "assign that to a variable"),
        "a call as a statement": ('exposcall("Seek", n, i + 1);', "assign its result"),
    },
)
def test_advice_without_a_fix(statement, words):
    (finding,) = found(FRAME.format(statement))
    assert words in finding.help and finding.fix is None


@cases(
    "statement",
    {
        "negative literals and null": 'i = -5; n = i - -1; p = exposcall("Alloc", 2); p = null;',
        "fields and elements": (
            "i = p.value + 1; p.value = a[i]; free(p); if (p == null) then write(p.name); endif;"
        ),
        "a long condition": (
            'if (a[i + 1] > -1 AND s == "NULL and or" OR (i + 1) != n) then i = 0; endif; /* NULL, a_b */'
        ),
    },
)
def test_accepted(statement):
    assert found(FRAME.format(statement)) == []


REFUSED = {
    "a call into an element": ('words[0] = exposcall("Getuname", 1);', "`exposcall(…)` anywhere but"),
    "a call into a field": ('p.value = exposcall("Fork");', "`exposcall(…)` anywhere but"),
    "a call in a sum": ('i = exposcall("Fork") + 1;', "`exposcall(…)` anywhere but"),
    "a call in a condition": (
        'if (exposcall("Fork") == 0) then i = 0; endif;',
        "`exposcall(…)` anywhere but",
    ),
    "initialize as an argument": ("write(initialize());", "`initialize()` anywhere but"),
    "a number as a call's name": ("i = exposcall(n);", "no `str`"),
    "four arguments": ('i = exposcall("Exit", 0, 0, 0, 0);', "more than three"),
    "a field in a comparison": ("if (p.value > 1) then i = 0; endif;", "a field in a comparison"),
    "a field as an index": ("i = a[p.value];", "a field as an index"),
    "a field into an element": ("a[0] = p.value;", "a field to an element"),
    "null on the left": ("if (null == p) then i = 0; endif;", "`null` on the left"),
    "an empty then": ("if (i > 0) then endif;", "an empty `then`"),
    "an empty else": ("if (i > 0) then i = 0; else endif;", "an empty `else`"),
    "an empty loop": ("while (i > 0) do endwhile;", "an empty `do`"),
    "free as a value": ("i = free(p);", "`free(…)` as a value"),
}
REFUSED_IN_A_FUNCTION = {
    "return null": ("return null;", "`return null;`"),
    "return alloc": ("return alloc();", "`return alloc();`"),
    "return a field": ("return q.next;", "a field after `return`"),
    "null as an argument": ("q = f(null, q); return q;", "`null` as an argument"),
    "a call as a later argument": (
        "q = f(f(q, r), f(q, r)); return q;",
        "a call in any argument but the first",
    ),
}


@cases(("statement", "words"), REFUSED)
def test_a_refusal_that_needs_the_author(statement, words):
    (finding,) = found(FRAME.format(statement))
    assert words in finding.message and finding.fix is None


@cases(("body", "words"), REFUSED_IN_A_FUNCTION)
def test_a_refusal_in_a_function(body, words):
    text = f"""type node {{ node next; }} endtype decl node f(node q, node r); enddecl
    node f(node q, node r) {{ begin {body} end }} int main() {{ begin return 0; end }}"""
    (finding,) = found(text, "true")
    assert words in finding.message


def test_brackets_are_unsafe_in_a_condition_that_compiles_with_another_meaning():
    text = FRAME.format("if (i == 1 OR n == 1 AND i < n) then i = 0; endif;")
    (finding,) = found(text)
    assert "applies this `AND` after the `OR`" in finding.message
    assert fix(text) == text
    assert "(i == 1 OR (n == 1 AND i < n))" in fixed(text, name="a.expl", unsafe=True)


def test_results_go_to_one_new_local_of_each_function():
    wrong = """\
    decl
      int status, stop();
    enddecl
    int stop()
    {
      begin
        exposcall("Exit");
        return-status;
      end
    }
    int main()
    {
      decl
        int n;
      enddecl
      begin
        initialize();
        n = exposcall("Fork");
        if (n == 0) then exposcall("Exec", "a.xsm"); endif;
        return stop();
      end
    }
    """
    right = (
        textwrap.dedent(wrong)
        .replace(
            "  begin\n    exposcall", "  decl\n    int status2;\n  enddecl\n  begin\n    status2 = exposcall"
        )
        .replace("return-", "return 0 - ")
        .replace("int n;\n", "int n;\n    int status2;\n")
        .replace("initialize", "status2 = initialize")
        .replace("then exposcall", "then status2 = exposcall")
    )
    assert fix(wrong) == right


def test_a_local_that_is_never_read_takes_the_results():
    text = (
        'int main() { decl int t; enddecl begin t = exposcall("Fork"); %sexposcall("Exit"); return 0; end }'
    )
    assert fix(text % "") == text % "t = "


@cases(
    ("block", "left"),
    {
        "on lines of its own": ("  decl\n  enddecl\n", ""),
        "inside a line": ("decl enddecl ", ""),
        "with a comment": ("decl // none\nenddecl\n", "// none\n"),
    },
)
def test_an_empty_block_is_removed(block, left):
    text = '{0}int main() {{\n{0}begin return exposcall("Exit"); end }}'
    assert sum("empty `decl`" in each.message for each in found(text.format(block))) == 2
    assert fix(text.format(block)) == text.format(left)


@cases("last_line_end", {"with a last line end": "\n", "without one": ""})
def test_main_moves_with_its_comments(last_line_end):
    head = "decl int f(); enddecl // globals\n"
    main = "\n// The start.\nint main() { begin return f(); end } // main\n"
    other = '\nint f() { begin return exposcall("Exit"); end } // f'
    assert fix(head + main + other + last_line_end) == head + other + "\n" + main


def test_underscores_are_one_finding_with_or_without_classes():
    plain = 'decl int max_size, a_b, aB; enddecl int main() { begin a_b = aB; max_size = exposcall("Exit"); return max_size; end }'  # noqa: E501
    with_classes = f"class A {{ decl int x; enddecl }} endclass {plain}"
    assert [each.rule for each in findings_of(plain, name="a.expl")] == ["expl/invalid-name"] * 2
    assert [bool(each.fix) for each in found(with_classes)] == [True, False]
    for text in plain, with_classes:
        assert fix(text) == text.replace("max_size", "maxSize")


def test_line_ends(project):
    text = FRAME.format("if i > 2 then initialize(); endif;")
    project.write({"a.expl": text.replace("\n", "\r\n")})
    assert sum("CRLF" in finding["message"] for finding in project.findings()) == 1
    assert project.run("check", "--fix").returncode == 0
    assert project.read("a.expl") == fix(text)


PLAIN = "int main() { begin if 1 < 2 then write(1); endif; return 0; end }"


def test_the_option():
    calling = PLAIN.replace("write(1)", 'write(exposcall("Getpid"))')
    counts = [[len(found(text, option)) for text in (PLAIN, calling)] for option in (None, "true", "false")]
    assert counts == [[0, 2], [1, 2], [0, 0]]


@cases(
    ("option", "words"),
    {
        "a text": ('expl.os-compiler = "yes"', 'it must be one of true, false, "auto", not "yes"'),
        "a number": ("expl.os-compiler = 1", "not 1"),
        "a misspelt option": (
            "expl.os_compiler = true",
            "there is no such option; did you mean `os-compiler`?",
        ),
        "a rule without options": (
            '"expl/invalid-name".os-compiler = true',
            "there is no such option; it has none",
        ),
        "under ALL": ("ALL.os-compiler = true", "options go under a plugin's prefix or a rule's name"),
    },
)
def test_a_bad_option_is_named_once_with_its_config(project, option, words):
    project.write({"base.toml": f"[options]\n{option}", "a.expl": PLAIN, "sub/a.expl": PLAIN})
    project.write({"ddllint.toml": 'extend = "base.toml"', "sub/ddllint.toml": 'extend = "../base.toml"'})
    for _ in ("fresh", "cached"):
        result = project.run("check")
        assert result.returncode == 0 and words in result.stderr
        assert result.stderr.count("warning: base.toml: the option `os") == 1


def test_the_option_of_an_extending_config_wins(project):
    own = 'extend = "base.toml"\noptions.expl.os-compiler = true'
    project.write({"base.toml": 'options."expl/os-compiler".os-compiler = false', "ddllint.toml": own})
    assert project.write({"a.expl": PLAIN}).places() == ["a.expl:1:expl/os-compiler"]


def test_every_example_is_fixed_into_a_program_without_errors(project, programs):
    project.write({**programs, "ddllint.toml": "[options.expl]\nos-compiler = true"})
    project.run("check", "--fix")
    assert all(one["rule"] == RULE and not one["fix"] for one in project.findings())
    assert any(project.read(name) != text for name, text in programs.items())


NAMES = """int main() {{
decl
  int my_a;{}
  int my_b;
enddecl
begin my_a = 1; my_b = exposcall("Getpid"); write(my_a + my_b); return 0; end }}
"""
CLASS = "class A { decl int x; enddecl } endclass\n"


@cases(("start", "rule"), {"without classes": ("", "invalid-name"), "with classes": (CLASS, "os-compiler")})
def test_a_suppressed_name_is_not_renamed(project, start, rule):
    text = start + NAMES.format(f" // ddllint: ignore[expl/{rule}]")
    project.write({"a.expl": text}).run("check", "--fix")
    assert project.read("a.expl") == text.replace("my_b", "myB")


@cases("start", {"without classes": "", "with classes": CLASS})
@cases("options", {"in a baseline": "--baseline b.json", "in the revision": "--against HEAD --only-new"})
def test_an_accepted_name_is_not_renamed(project, start, options):
    text = start + NAMES.format("")
    project.write({"a.expl": text.replace("my_b", "b")})
    project.run("check", "--baseline", "b.json", "--update-baseline")
    project.commit().write({"a.expl": text}).run("check", "--fix", *options.split())
    assert project.read("a.expl") == text.replace("my_b", "myB")


def test_more_names_are_renamed_than_there_are_passes(project):
    names = [f"v_x{number}" for number in range(300)]
    text = f"decl int {', '.join(names)}; enddecl int main() {{ begin return {' + '.join(names)}; end }}"
    assert "Fixed 300 findings" in project.write({"a.expl": text}).run("check", "--fix").stderr
    assert project.read("a.expl") == text.replace("_x", "X")


@pytest.mark.parametrize("name", ["my_status", "status_"])
def test_a_result_does_not_go_to_a_name_that_is_being_renamed(project, name):
    body = f'{name} = exposcall("Getpid"); exposcall("Exit"); return 0;'
    project.write({"a.expl": f"int main() {{ decl int {name}; enddecl begin {body} end }}"})
    project.run("check", "--fix")
    assert [one for one in project.findings() if one["severity"] == "error"] == []
