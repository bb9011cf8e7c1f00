"""Takes out of the tokens what no parser should see: git's conflicts, and a comment that never ends."""

from bisect import bisect_left

from ddllint.plugin import Language, Source, find_conflicts

from ..facts import Problem
from .nodes import Tree


def drop_conflicts(source: Source, tree: Tree) -> list[Problem]:
    """Keep our side of each conflict. The other side may declare or use any of its words."""
    tokens = tree.tokens

    def index(offset: int) -> int:
        return min(bisect_left(tokens, offset, key=lambda token: token.start), len(tokens) - 1)

    conflicts = list(find_conflicts(source.text, lambda offset: tokens[index(offset)].start == offset))
    for conflict in reversed(conflicts):
        start, ours, theirs, end = map(index, conflict)
        words = {token.text for token in tokens[theirs:end]}
        tree.lost |= words
        tree.skipped |= words
        tokens[start:end] = tokens[ours:theirs]
    message = "this file has an unresolved merge conflict"
    advice = "keep the lines that you want, and delete git's markers"
    return [
        Problem("syntax-error", source.span(each.start, each.ours), message, help=advice, group="conflict")
        for each in conflicts[: Language.max_syntax_errors]
    ]


def drop_open_comment(source: Source, tree: Tree) -> list[Problem]:
    last = tree.tokens[max(len(tree.tokens) - 2, 0)]
    if not last.text.startswith("/*"):
        return []
    tree.tokens.remove(last)
    tree.cut_short = True
    return [Problem("syntax-error", source.span(last.start, last.start + 2), "this comment is never closed")]
