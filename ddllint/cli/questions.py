"""Asks, on a terminal, what became of the fields that a migration cannot account for."""

import sys
from collections.abc import Sequence

from ddllint.base.terminal import printable
from ddllint.cli.streams import say, say_block
from ddllint.lint.comparison import Question
from ddllint.lint.finding import Edit

# A longer list of new fields is cut short. Any of them can still be typed.
_MOST_CHOICES = 20
_DELETE = "delete"


def is_interactive() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stderr.isatty()


def ask(questions: Sequence[Question], guessed: Sequence[Question]) -> list[Edit]:
    """The edits that state the answers. `guessed` are the questions whose proposals are taken already."""
    taken = {(question.span, question.proposed) for question in guessed}
    edits = []
    for question in questions:
        # A field that one answer has named comes last, since two fields seldom become one.
        choices = sorted(
            question.candidates, key=lambda name: ((question.span, name) in taken, name != question.proposed)
        )
        _show(question, choices)
        try:
            edit, name = _read_answer(question, choices)
        except EOFError:
            say("")
            break
        if edit:
            edits.append(edit)
            taken.add((question.span, name))
    return edits


def _show(question: Question, choices: Sequence[str]) -> None:
    say(f"{question.span}: what became of `{question.subject}`?")
    width = len(_DELETE)
    for number, name in enumerate(choices[:_MOST_CHOICES], 1):
        remark = " (likely)" if name == question.proposed else ""
        say(f"  {number:<{width}}  it is now called `{name}`{remark}")
    if len(choices) > _MOST_CHOICES:
        say(f"  {'NAME':<{width}}  it is now called that")
    say(f"  {_DELETE}  it is gone, and its values are to be deleted")
    say(f"  {'Enter':<{width}}  leave its lists as they are")


def _read_answer(question: Question, choices: Sequence[str]) -> tuple[Edit | None, str | None]:
    """The edit, if the question was answered, and the field's new name, if it has one."""
    numbered = {str(number): name for number, name in enumerate(choices, 1)}
    while True:
        say_block("> ")
        line = sys.stdin.readline()
        if not line:
            raise EOFError
        reply = line.strip()
        if not reply:
            return None, None
        name = numbered.get(reply, reply)
        if reply in numbered or (name in choices and name != _DELETE):
            return question.answer(name), name
        if reply.lower() == _DELETE:
            return question.answer(None), None
        say(f"`{printable(reply)}` is none of the choices.")
