"""A typo is one finding, and no input is an exception."""

import random
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sampling import thinned
from titles import cases

from ddllint.plugin import Source
from ddllint_expl import Expl
from ddllint_expl.syntax.keywords import CLASS_WORDS
from ddllint_expl.syntax.lexer import KEYWORDS, tokenize

FRAME_WORDS = {"type", "endtype", "decl", "enddecl", "begin", "end", "if", "then", "endif", "while", "do"}
FRAME_NAMES = {"class", "endclass", "extends"}
PIECES = [*sorted(KEYWORDS), *'(){}[];,.=<+-/"\n@', "==", "/*", "x", "node", "0", '"s"', "exposcall", "null"]
PIECES += [*sorted(CLASS_WORDS), "self", "Stack", "string", "*", "&", "\n=======\n"]


@cases(
    ("typo", "words"),
    {
        "no semicolon": ("g = 1", "expected `;`"),
        "no value": ("g = ;", "expected an expression"),
        "an unclosed parenthesis": ("g = (1 + 2;", "expected `)`"),
        "a comparison as a statement": ("g == 1;", "expected `=`"),
        "an increment": ("g++;", "expected `=`"),
        "a fraction": ("g = 1.5;", "neither an integer nor a name"),
        "a stray character": ("g = 1 @ 2;", "unexpected character"),
        "single quotes": ("t = 'one';", "double quotes"),
        "an unclosed string": ('write("open);', "not closed"),
        "an assignment as a condition": ("if g = 1 then endif;", "`==` compares"),
        "the and of C": ("if g < 1 && g > 0 then endif;", "writes `and`"),
        "no then": ("if g < 1 write(g); endif;", "expected `then`"),
        "braces": ("if (g < 1) { write(g); }", "expected `then`"),
        "then after while": ("while g < 1 then write(g); endwhile;", "expected `do`"),
        "endif after while": ("while g < 1 do write(g); endif;", "found `endif`"),
        "a misspelt while": ("whiel (g < 1) do break; endwhile;", "`while`"),
        "end if": ("if g < 1 then write(g); end if;", "found `end`"),
        "no semicolon after endif": ("if g < 1 then endif", "expected `;`"),
        "a stray else": ("else", "found `else`"),
        "a late declaration": ("int late = 1; late = 2;", "before `begin`"),
        "a late declaration of a record": ("node late; late = head;", "before `begin`"),
    },
)
def test_checking_goes_on_after_a_typo(problems, typo, words):
    syntax, later = problems(f"""type node {{ int v; }} endtype decl int g; str t; node head; enddecl
        int main() {{ begin g = head.v;
          {typo}
          t = 1;
          return 0; end }}
    """)
    assert (syntax.kind, syntax.span.line) == ("syntax-error", 3)
    assert words in f"{syntax.message} {syntax.help}"
    assert (later.kind, later.span.line) == ("type-mismatch", 4)


def test_typos_in_declarations(check):
    check("""
        decl
          int count = 0;    // expect: expl/syntax-error "cannot give a value"
          int a[count];     // expect: expl/syntax-error "size"
          int type;         // expect: expl/syntax-error "keyword"
          int f(int x, y);  // expect: expl/syntax-error
        enddecl
        int f(int x, int y) {
          decl int g(int z); enddecl // expect: expl/syntax-error "global `decl`"
          begin type = count + a[1]; return g(type); end
        }
        main() { begin return f(1, 2); end } // expect: expl/syntax-error "return type"
    """)


def test_every_typo_of_a_function_is_reported(check_body):
    check_body("""
        g = 1      // expect: expl/syntax-error
        g = * 2;   // expect: expl/syntax-error
        write(g;   // expect: expl/syntax-error
    """)


def test_a_missing_or_misspelt_word_is_one_finding(problems, programs):
    for text in (programs["tree.expl"], programs["accounts.expl"]):
        for token in thinned(tokenize(text), 3):
            is_word = token.kind in FRAME_WORDS or token.text in FRAME_NAMES
            if not is_word and token.kind not in (";", ")", "]", "{", "}"):
                continue
            for other in ["", token.text + "x"] if is_word else [" "]:
                found = problems(text[: token.start] + other + text[token.end :])
                assert [problem.kind for problem in found] == ["syntax-error"], (token, other)


@pytest.mark.parametrize("name", ["stack.expl", "accounts.expl"])
def test_a_dropped_or_doubled_brace_is_reported_where_the_indentation_shows_it(problems, programs, name):
    text = programs[name]
    for token, following in pairwise(tokenize(text)):
        if token.kind not in ("{", "}"):
            continue
        (doubled,) = problems(f"{text[: token.end]} {text[token.start :]}")
        assert doubled.span.start == token.end + 1
        (dropped,) = problems(f"{text[: token.start]} {text[token.end :]}")
        assert dropped.span.start == following.start or following.text == ""


NESTED = """int main() {{
  begin
    if 1 < 2 then
      if 2 < 3 then
        write(1);
      {}
      write(2);
    endif;
    return 0;
  end
}}"""


def test_a_dropped_closer_is_reported_where_the_indentation_shows_it(problems):
    (found,) = problems(NESTED.format(""))
    assert (found.span.line, found.related[0].span.line) == (7, 4)
    assert "`endif;`" in found.message


def test_a_doubled_closer_is_reported_where_the_indentation_shows_it(problems):
    (found,) = problems(NESTED.format("endif;\n      endif;"))
    assert found.span.line == 7


@cases("base", {"two sides": "", "with the base": "||||||| base\n    gone = 0;\n"})
@cases("line_end", {"LF": "\n", "CRLF": "\r\n"})
def test_a_merge_conflict_is_one_finding(problems, base, line_end):
    text = f"""int main() {{ decl int ours, theirs; enddecl begin
<<<<<<< HEAD
    ours = 1; if ours < 2 then
{base}=======
    theirs = 1; if theirs < 2 then
>>>>>>> topic's branch
    endif;
    return "one";
    end }}"""
    conflict, later = problems(text.replace("\n", line_end))
    assert "merge conflict" in conflict.message
    assert (conflict.span.line, later.kind) == (2, "type-mismatch")


def test_a_conflict_around_any_line_is_one_finding(problems, programs):
    lines = programs["list.expl"].splitlines(keepends=True)
    for at, line in enumerate(lines):
        conflict = f"<<<<<<< HEAD\n{line}=======\n{line}>>>>>>> other\n"
        (found,) = problems("".join([*lines[:at], conflict, *lines[at + 1 :]]))
        assert "merge conflict" in found.message


def test_a_file_that_breaks_off_has_one_syntax_error(problems, programs):
    text = programs["list.expl"]
    for token in tokenize(text)[:-1]:
        found = problems(text[: token.start] + "/* " + text[token.start :])
        assert [problem.message for problem in found] == ["this comment is never closed"], token


def test_no_layout_makes_a_valid_program_an_error(problems, programs):
    choose = random.Random(1).choice
    for text in programs.values():
        for spaces in ([" "], ["\n"], [" ", " ", "\n", "\r\n\t", "\n  ", "\n      ", " /* } */ "]):
            assert problems("".join(token.text + choose(spaces) for token in tokenize(text))) == []


def survives(data):
    source = Source("/main.expl", data)
    program = Expl().analyze(source)
    spans = [problem.span for problem in program.facts(object)]
    spans += [node["span"] for _, node in program.graph.nodes(data=True)]
    spans += [Expl().item_after(source, 0) or source.span(0, 0), *Expl().comments(source)]
    assert all(0 <= span.start <= span.end <= len(source.text) for span in spans)


@given(st.binary() | st.lists(st.sampled_from(PIECES)).map(lambda words: " ".join(words).encode()))
def test_any_bytes(data):
    survives(data)


@given(st.data())
def test_damaged_programs(programs, data):
    words = [token.text for token in tokenize(programs[data.draw(st.sampled_from(sorted(programs)))])]
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(words)))
        words[at : at + data.draw(st.integers(0, 3))] = data.draw(
            st.lists(st.sampled_from(PIECES), max_size=2)
        )
    survives(" ".join(words).encode())


def program_with(statements):
    return f"""type n {{ n n; }} endtype decl int g, a[2], f(int x); n p; enddecl
        int f(int x) {{ begin p = p.n; return a[g]; end }}
        int main() {{ begin {statements} return f(1); end }}"""


@pytest.mark.slow
@cases(
    "nest",
    {
        "parentheses": lambda n: f"g = {'(' * n}1{')' * n};",
        "minus": lambda n: f"g = {'-' * n}1;",
        "indexes": lambda n: f"g = {'a[' * n}1{'] * g + g' * n};",
        "calls": lambda n: f"g = {'f(' * n}1{') * g + g' * n};",
        "not": lambda n: f"if {'not ' * n} g < 1 then endif;",
        "else": lambda n: "if g < 1 then else " * n + "endif;" * n,
        "while": lambda n: "while g < 1 do " * n + "endwhile;" * n,
    },
)
def test_nesting(problems, nest):
    assert problems(program_with(nest(490))) == []
    (problem,) = problems(program_with(nest(5000)))
    assert "nests deeper than 500" in problem.message


def test_the_costliest_nesting_fits_the_stack(problems):
    found = problems(program_with(f"g = {'exposcall(' * 490}1{').n * g + g < g and g or g' * 490};"))
    assert {problem.kind for problem in found} == {"type-mismatch", "no-such-field"}


def test_length_is_not_nesting(problems):
    long = f"g = 1{' + g' * 5000}; p = p{'.n' * 5000}; if g < 1{' or g < 1' * 5000} then endif;"
    long += f"g = {'9' * 5000};"
    assert problems(program_with(long)) == []


def test_syntax_errors_are_capped(problems):
    found = problems(program_with("g = ;\n" * 500))
    assert len(found) == 101
    assert "more than 100" in found[-1].message


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_utf_16_without_a_mark_is_one_finding(problems, programs, encoding):
    for text in programs.values():
        (problem,) = problems(text.encode(encoding))
        assert "UTF-16" in problem.message
