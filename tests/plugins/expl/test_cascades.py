"""One mistake is one finding, and hides no other mistake."""

import random

import pytest
from titles import cases

from ddllint_expl.syntax.lexer import KEYWORDS, NAME, tokenize


def program(body="", local="", top="", functions="", types=""):
    return f"""{types and f"type {types} endtype"}
        decl {top} enddecl
        {functions}
        int main() {{ decl {local} enddecl
        begin {body}
        return 0; end }}"""


def function(header, result="a"):
    return f"{header} {{ begin return {result}; end }}"


def loop(text):
    return program(f"i = 0;\n{text}\n", "int i;")


CALL = "write(f(1, 2));"
F = function("int f(int a, int b)", "a + b")
TYPOS = {
    "a semicolon between declared parameters": (
        program(CALL, top="int f(int a; int b);", functions=F),
        "separated by `,`",
    ),
    "a semicolon between defined parameters": (
        program(CALL, top="int f(int a, int b);", functions=F.replace(",", ";")),
        "separated by `,`",
    ),
    "a declared parameter without a type": (
        program(CALL, top="int f(int a, b);", functions=F),
        "`b` has no type",
    ),
    "a defined parameter without a type": (
        program(CALL, top="int f(int a, int b);", functions=F.replace("int b", "b")),
        "`b` has no type",
    ),
    "a parameter without a name": (
        program(CALL, top="int f(int a, int b);", functions=F.replace("int b", "int")),
        "expected a name",
    ),
    "a keyword as a parameter": (
        program(CALL, top="int f(int a, int b);", functions=F.replace("int b", "int do")),
        "is a keyword",
    ),
    "a function without a name": (program(CALL, top="int (int a, int b);", functions=F), "expected a name"),
    "a keyword as a function": (
        program("write(end(1, 2));", top="int end(int a, int b);", functions=F.replace("f(", "end(")),
        "keyword",
    ),
    "void": (program("write(f());", top="int f(void);", functions=function("int f()", "1")), "no `void`"),
    "a variable without a name": (program("n = 1; write(n);", "int ;"), "expected a name"),
    "a keyword as a variable": (program("n = 1; write(n);", "int while;"), "is a keyword"),
    "a global without a name": (
        program("write(n + f());", top="int , f();", functions=function("int f()", "n")),
        "expected a name",
    ),
    "a field without a name": (
        program("write(c.v + f());", "", "cell c; int f();", function("int f()", "c.v"), "cell { int ; }"),
        "expected a name",
    ),
    "a type without a name": (
        program("write(c.v);", top="cell c;", types="{ int v; }"),
        "the name of a type",
    ),
    "int as a type's name": (program(types="int { int a; }"), "`int` is a keyword"),
    "a keyword as a type": (program(types="while { int a; }"), "`while` is a keyword"),
    "a call without a name": (
        program("write((1, 2));", top="int f(int a, int b);", functions=F),
        "expected `)`",
    ),
    "a misspelt variable": (program("ii = 0; write(i);", "int i;"), "did you mean `i`?"),
    "a superscript as a name": (program("write(²);"), "not a valid name"),
    "a superscript as a field": (
        program("write(c.²);", top="cell c;", types="cell { int v; }"),
        "not a valid name",
    ),
    "for with endfor": (loop("for (i=0;i<3;i=i+1) do write(i); endfor;"), "no `for`"),
    "for with braces": (loop("for (i=0; i<3; i++) {\n write(i);\n }"), "no `for`"),
    "for with one statement": (loop("for (i=0; i<3; i=i+1) write(i);"), "no `for`"),
    "for with to": (loop("for i = 1 to 3 do\n break;\n endfor"), "no `for`"),
    "do while": (loop("do i=i+1; while (i<3);"), "no `do … while`"),
    "do while around a loop": (
        loop("do { while i < 2 do i=i+1; endwhile; } while (i<3);"),
        "no `do … while`",
    ),
    "repeat until": (loop("repeat i=i+1; until i == 3;"), "no `repeat … until`"),
    "while in an expression": (loop("i = (i while + 1);"), "found `while`"),
    "if as a value": (loop("i = if;"), "found `if`"),
}


@cases(("text", "words"), TYPOS)
def test_a_typo_is_one_finding(problems, text, words):
    (found,) = problems(text)
    assert words in f"{found.message} {found.help}"


@cases("text", {title: text for title, (text, _) in TYPOS.items()})
def test_a_typo_hides_no_other_mistake(problems, text):
    found = problems(text.replace("return 0;", "write(other); write(1 / 0); return 0;"))
    assert [problem.kind for problem in found[1:]] == ["undeclared-name", "division-by-zero"]
    assert "`other`" in found[1].message


def test_an_unnamed_declaration_does_not_hide_a_misspelt_one(problems):
    _, misspelt = problems(program("cuont = 1; n = cuont;", "int ; int count;"))
    assert misspelt.help.startswith("did you mean `count`?")


def test_a_declaration_that_nothing_uses_may_be_the_typo(problems):
    (found,) = problems(program("count = 1; write(count);", "int cuont;"))
    assert "its declaration may be misspelt" in found.help
    assert found.related[0].span.text == "cuont"


def test_an_unnamed_local_hides_nothing_in_another_function(problems):
    found = problems(program("write(f());", "int ;", "int f();", function("int f()", "n")))
    assert [problem.kind for problem in found] == ["syntax-error", "undeclared-name"]


def test_an_unnamed_call_accounts_for_only_what_it_may_reach(problems, programs):
    text = programs["sort.expl"].replace("sort(0,", "(0,").replace("int swap(", "int idle(), swap(", 1)
    _, idle = problems(text.replace("int main", function("int idle()", "0") + "int main"))
    assert idle.message.endswith("to `idle`")


def test_the_body_of_a_foreign_loop_is_checked(problems):
    found = problems(loop('for (;;) do\n do i = "s"; while (i < 3);\n endfor;'))
    assert [problem.kind for problem in found] == ["syntax-error", "syntax-error", "type-mismatch"]


def test_the_words_of_foreign_loops_are_names(problems):
    body = "repeat = 1; until = repeat; endfor = for(until); write(endfor);"
    assert not problems(
        program(body, "int repeat, until, endfor;", "int for(int a);", function("int for(int a)"))
    )


def test_a_related_place_reads_well_before_its_position(problems):
    types = "a { b x; } b { int x, x; }"
    found = problems(
        program("write(i); i = f; if i < 1 then", "int i;", "int f;", function("int f()", "1"), types)
    )
    found += problems(program("write(i); i = g;", "int i;", "int g[2];"))
    notes = [related.message for problem in found for related in problem.related]
    assert len(notes) == 6
    assert not [note for note in notes if "here" in note.split()]


@pytest.mark.slow
def test_few_changes_of_one_token_give_several_findings(problems, programs):
    choose = random.Random(1).choice
    words = [*sorted(KEYWORDS), *"(){}[];,.=<+@0"]
    counts = []
    for text in programs.values():
        for token in tokenize(text)[:-1:3]:
            new = "" if token.kind == NAME else f" {choose(words)} {choose(['', token.text])}"
            counts.append(len(problems(text[: token.start] + new + text[token.end :])))
    assert sum(count > 1 for count in counts) < 0.03 * len(counts)


def test_one_missing_name_is_one_group_in_each_file(project):
    text = program("write(n + f(1, 2));", top="int f(int a, int b);", functions=F.replace("a + b", "n + m"))
    findings = project.write({"a.expl": text, "b.expl": text}).findings()
    groups = [finding["group"] for finding in findings]
    assert [groups.index(group) for group in groups] == [0, 1, 0, 3, 4, 3]
