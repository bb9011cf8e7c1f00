"""Syntax of another language, or a typo in a program with classes, is one finding or one group."""

import pytest

from ddllint.plugin import Source
from ddllint_expl.syntax.parser import parse

TYPES = "type node { int value; } endtype\n"
CLASSES = """class
  Base {
    decl node top; int put(int value); enddecl
    int put(int value)
    { begin
      self.top = alloc();
      self.top.value = value;
      return value;
    end }
  }
  Heir extends Base { decl enddecl }
endclass
"""
MAIN = """decl Heir heir; enddecl
int main() { begin initialize(); heir = new(Heir); return heir.put(1); end }
"""
PROGRAM = TYPES + CLASSES + MAIN


def test_the_program_is_clean(problems):
    assert problems(PROGRAM) == []
    assert problems(PROGRAM.replace("Base", "Class").replace("heir", "Endclass")) == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PROGRAM.replace("class", "CLASS"), "ExpL writes `class`, not `CLASS`"),
        (PROGRAM.replace("endclass", "endClass"), "ExpL writes `endclass`, not `endClass`"),
        (PROGRAM.replace(" ", "\xa0"), "unexpected character U+00A0"),
    ],
    ids=["upper case", "mixed case", "no-break spaces"],
)
def test_one_fix_repairs_the_whole_file(problems, text, message):
    (problem,) = problems(text)
    assert (problem.message, problem.fix.safe) == (message, True)
    for edit in reversed(problem.fix.edits):
        text = text[: edit.span.start] + edit.text + text[edit.span.end :]
    assert text == PROGRAM


def test_a_line_that_is_indented_with_odd_spaces_still_starts_a_line():
    tree, _ = parse(Source("/main.expl", "a\n\xa0\xa0b\xa0c".encode()))
    assert [token.starts_line for token in tree.tokens[:3]] == [True, True, False]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PROGRAM.replace("self.", "self->"), "ExpL writes `.`, not `->`"),
        (PROGRAM.replace("(int value)", "(int n, value; str s)"), "the parameter `value` has no type"),
    ],
    ids=["arrow", "shared type"],
)
def test_repeated_foreign_syntax_is_one_group(problems, text, message):
    first, second = problems(text)
    assert first.message == second.message == message
    assert first.group
    assert first.group == second.group


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        (CLASSES + TYPES + MAIN, "syntax-error"),
        (PROGRAM.replace("    int put(int value)\n", ""), "syntax-error"),
        (PROGRAM.replace("decl enddecl", "decl int put(int value); enddecl"), "missing-definition"),
    ],
    ids=["late types", "no header", "inherited method declared again"],
)
def test_the_typo_causes_no_further_finding(problems, text, kind):
    assert [problem.kind for problem in problems(text)] == [kind]
