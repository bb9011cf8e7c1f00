"""What hover tells beside a definition's type and value: the comment above it, and the value's origin."""

import os
import re
from itertools import islice
from textwrap import dedent

from ddllint.base.terminal import beginning, printable
from ddllint.ddl.graph.origin_steps import origin_steps
from ddllint.ddl.semantics.definitions import Definition
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.provenance import Provenance
from ddllint.ddl.syntax.tokens import COMMENT
from ddllint.lint.value_support import OriginStep

_MAX_COMMENT_LINES = 12
_MAX_COMMENT_WIDTH = 160
_MAX_STEPS = 8
# Hover must be quick, so it does not search a larger value for the items that are not written out.
_MAX_SEARCHED_CELLS = 5000
_COMMENT = re.compile(COMMENT, re.DOTALL)
_DIRECTIVE = re.compile(r"/[/*]\s*ddllint:")


def comment_above(definition: Definition) -> list[str]:
    """The lines of the comments that lead up to a definition with no blank line between, less directives.

    A comment that starts on the line of the code before it is about that code.
    """
    source, tokens = definition.unit.tree.source, definition.unit.tree.tokens
    first = definition.node.first
    start = tokens.start(first)
    gap_start = tokens.end(first - 1) if first else 0
    comments = [source.span(*match.span()) for match in _COMMENT.finditer(source.text, gap_start, start)]
    if first:
        code_line = source.span(gap_start, gap_start).line
        comments = [comment for comment in comments if comment.line > code_line]
    lines: list[str] = []
    next_line = source.span(start, start).line
    for comment in reversed(comments):
        if comment.end_line < next_line - 1:
            break
        next_line = comment.line
        if not _DIRECTIVE.match(comment.text):
            indent = source.text[source.line_span(comment.line).start : comment.start]
            # The margin is added to the first line, so that `dedent` sees a block comment as it stands.
            text = re.sub(r"\S", " ", indent) + comment.text
            lines[:0] = dedent("\n".join(text.splitlines())).split("\n")
    if len(lines) > _MAX_COMMENT_LINES:
        # The last line stays, since it may close the comment.
        lines[_MAX_COMMENT_LINES - 2 : -1] = ["…"]
    return [printable(beginning(line.expandtabs(4), _MAX_COMMENT_WIDTH)) for line in lines]


def origin_lines(provenance: Provenance, part: Part) -> list[str]:
    """The first steps of what `why` shows. There are none for a value that is simply written out."""
    with_items = part.task.cells <= _MAX_SEARCHED_CELLS
    steps = list(islice(origin_steps(provenance, part, with_items), _MAX_STEPS + 1))
    if len(steps) == 1 and steps[0].kind == "written":
        return []
    lines = [_step_line(step) for step in steps[:_MAX_STEPS]]
    if len(steps) > _MAX_STEPS:
        lines.append("…")
    return lines


def _step_line(step: OriginStep) -> str:
    place = f"{os.path.basename(step.span.source.path)}:{step.span.line}"
    return printable(f"{'  ' * step.depth}{step.text}  // {place}")
