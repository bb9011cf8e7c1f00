"""Folding ranges: braces, comments and runs of includes. It uses only tokens, so broken text folds too."""

from collections.abc import Iterable, Iterator

from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.semantics.comments import comments
from ddllint.ddl.semantics.token_resolver import is_name
from ddllint.lint.editor.records import Fold

# The nesting depth, the first and last line, and the kind of a fold.
_Lines = tuple[int, int, int, str | None]


def folds(document: DdlDocument) -> list[Fold]:
    """The outermost come first. Editors keep only one fold for each first line."""
    source, found = document.source, [*_braces(document), *_comments(document), *_includes(document)]
    by_line: dict[int, Fold] = {}
    for _depth, first, last, kind in sorted(found, key=lambda lines: (lines[0], -lines[2])):
        if first < last and first not in by_line:
            by_line[first] = Fold(
                source.span(source.line_span(first).start, source.line_span(last).end), kind
            )
    return list(by_line.values())


def _line(document: DdlDocument, index: int) -> int:
    return document.source.position(document.tokens.start(index))[0]


def _braces(document: DdlDocument) -> Iterator[_Lines]:
    """A fold starts at the name or `=` before its brace, and leaves the closing line in view."""
    words, heads = document.words, []
    for index, word in enumerate(words):
        if word == "{":
            has_head = words[index - 1] == "=" or is_name(words[index - 1])
            heads.append(index - 1 if has_head else index)
        elif word == "}" and heads:
            first = _line(document, heads.pop())
            yield len(heads), first, _line(document, index) - 1, None


def _comments(document: DdlDocument) -> Iterator[_Lines]:
    source, kind = document.source, "comment"
    whole_lines = []
    for comment in comments(source):
        if comment.text.startswith("/*"):
            yield 0, comment.line, comment.end_line, kind
        elif not source.text[comment.start - comment.column + 1 : comment.start].strip():
            whole_lines.append(comment.line)
    yield from _runs(whole_lines, kind)


def _includes(document: DdlDocument) -> Iterator[_Lines]:
    lines = (_line(document, index) for index, word in enumerate(document.words) if word == "include")
    return _runs(lines, "imports")


def _runs(lines: Iterable[int], kind: str) -> Iterator[_Lines]:
    runs: list[list[int]] = []
    for line in lines:
        if runs and line <= runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    return ((0, first, last, kind) for first, last in runs)
