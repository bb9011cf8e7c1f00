"""Takes out of the tokens what no parser should see: git's conflicts, and a comment that never ends."""

from ddllint.plugin import Source

from ..facts import Problem
from .lexer import CONFLICT
from .nodes import Tree


def drop_conflicts(source: Source, tree: Tree) -> list[Problem]:
    """Keep our side of each conflict. The other side may declare or use any of its words."""
    kept, problems = [], []
    # The first character of the last marker, while in a conflict.
    side = ""
    for token in tree.tokens[:-1]:
        if token.kind == CONFLICT:
            if not side:
                span = source.span(token.start, token.end)
                advice = "keep the lines that you want, and delete git's markers"
                message = "this file has an unresolved merge conflict"
                problems.append(Problem("syntax-error", span, message, help=advice, group="conflict"))
            side = token.text[0].strip(">")
        elif side in ("", "<"):
            kept.append(token)
        else:
            tree.lost.add(token.text)
            tree.skipped.add(token.text)
    tree.tokens[:-1] = kept
    # Without its last marker, the other side has taken the rest of the file.
    tree.cut_short |= side not in ("", "<")
    return problems


def drop_open_comment(source: Source, tree: Tree) -> list[Problem]:
    last = tree.tokens[max(len(tree.tokens) - 2, 0)]
    if not last.text.startswith("/*"):
        return []
    tree.tokens.remove(last)
    tree.cut_short = True
    return [Problem("syntax-error", source.span(last.start, last.start + 2), "this comment is never closed")]
