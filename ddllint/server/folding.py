"""Folding ranges: braces, comments and runs of includes. It goes by tokens, so broken text folds too."""

from collections.abc import Iterable, Iterator

from lsprotocol import types as lsp

from ddllint.ddl.ide.token_resolver import is_name
from ddllint.ddl.language import Ddl
from ddllint.server.document import Document

# How deep it lies, its first and last line, and its kind.
Fold = tuple[int, int, int, lsp.FoldingRangeKind | None]


def folding_ranges(document: Document, _: lsp.FoldingRangeParams) -> list[lsp.FoldingRange]:
    folds = [*_braces(document), *_comments(document), *_includes(document)]
    # Editors keep one range for each first line, and only so many in all. The outer ones matter most.
    by_line: dict[int, lsp.FoldingRange] = {}
    for _depth, first, last, kind in sorted(folds, key=lambda fold: (fold[0], -fold[2])):
        if first < last:
            by_line.setdefault(first, lsp.FoldingRange(first, last, kind=kind))
    limit = document.client.has("text_document.folding_range.range_limit")
    return sorted(list(by_line.values())[:limit], key=lambda fold: fold.start_line)


def _line(document: Document, index: int) -> int:
    return document.positions.locate(document.tokens.start(index))[0]


def _braces(document: Document) -> Iterator[Fold]:
    """A fold starts at the name or `=` before its brace, and leaves the closing line in view."""
    words, heads = document.words, []
    for index, word in enumerate(words):
        if word == "{":
            heads.append(index - (words[index - 1] == "=" or is_name(words[index - 1])))
        elif word == "}" and heads:
            first = _line(document, heads.pop())
            yield len(heads), first, _line(document, index) - 1, None


def _comments(document: Document) -> Iterator[Fold]:
    source, kind = document.source, lsp.FoldingRangeKind.Comment
    whole_lines = []
    for comment in Ddl().comments(source):
        if comment.text.startswith("/*"):
            yield 0, comment.line - 1, comment.end_line - 1, kind
        elif not source.text[comment.start - comment.column + 1 : comment.start].strip():
            whole_lines.append(comment.line - 1)
    yield from _runs(whole_lines, kind)


def _includes(document: Document) -> Iterator[Fold]:
    lines = (_line(document, index) for index, word in enumerate(document.words) if word == "include")
    return _runs(lines, lsp.FoldingRangeKind.Imports)


def _runs(lines: Iterable[int], kind: lsp.FoldingRangeKind) -> Iterator[Fold]:
    runs: list[list[int]] = []
    for line in lines:
        if runs and line <= runs[-1][1] + 1:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    return ((0, first, last, kind) for first, last in runs)
