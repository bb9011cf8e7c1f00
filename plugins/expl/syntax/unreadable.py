"""Reports and removes merge conflicts, unusual spaces and an unclosed comment before parsing."""

from bisect import bisect_left
from itertools import pairwise

from ddllint.plugin import Edit, Fix, Language, Source, counted, find_conflicts

from ..facts import Problem
from .lexer import BAD, bad_token_message
from .nodes import Tree

_ZERO_WIDTH_SPACE = "\u200b"


def drop_unreadable(source: Source, tree: Tree) -> list[Problem]:
    nul = next((token for token in tree.tokens if "\0" in token.text), None)
    if nul:
        del tree.tokens[:-1]
        tree.truncated = True
        message = "the file has a NUL character, so it is probably in UTF-16"
        return [Problem("syntax-error", source.span(nul.start, nul.end), message, help="save it as UTF-8")]
    return [
        *_drop_conflicts(source, tree),
        *_drop_odd_spaces(source, tree),
        *_drop_open_comment(source, tree),
    ]


def _drop_conflicts(source: Source, tree: Tree) -> list[Problem]:
    """Keep the "ours" side of each conflict. The other side may declare or use any of its words."""
    tokens = tree.tokens

    def index(offset: int) -> int:
        return min(bisect_left(tokens, offset, key=lambda token: token.start), len(tokens) - 1)

    conflicts = list(find_conflicts(source.text, lambda offset: tokens[index(offset)].start == offset))
    for conflict in reversed(conflicts):
        start, ours, theirs, end = map(index, conflict)
        words = {token.text for token in tokens[theirs:end]}
        tree.maybe_declared |= words
        tree.maybe_used |= words
        tokens[start:end] = tokens[ours:theirs]
    message = "this file has an unresolved merge conflict"
    advice = "keep the lines that you want, and delete git's markers"
    return [
        Problem("syntax-error", source.span(each.start, each.ours), message, help=advice, group="conflict")
        for each in conflicts[: Language.max_syntax_errors]
    ]


def _drop_odd_spaces(source: Source, tree: Tree) -> list[Problem]:
    """Text that is copied from a web page may have a no-break space on every line. That is one mistake."""
    odd = [t for t in tree.tokens if t.kind == BAD and (t.text.isspace() or t.text == _ZERO_WIDTH_SPACE)]
    if not odd:
        return []
    dropped = set(odd)
    for token, following in pairwise(tree.tokens):
        if token.starts_line and token in dropped:
            following.starts_line = True
    tree.tokens[:] = (token for token in tree.tokens if token not in dropped)
    edits = tuple(Edit(source.span(token.start, token.end), " ") for token in odd)
    advice = f"write a plain space; the file has {counted(len(odd), 'such character')}"
    # A zero-width space may be inside a word, so replacing it is not safe.
    fix = Fix("Replace with plain spaces", edits, safe=all(token.text.isspace() for token in odd))
    return [Problem("syntax-error", edits[0].span, bad_token_message(odd[0]), help=advice, fix=fix)]


def _drop_open_comment(source: Source, tree: Tree) -> list[Problem]:
    last = tree.tokens[max(len(tree.tokens) - 2, 0)]
    if not last.text.startswith("/*"):
        return []
    tree.tokens.remove(last)
    tree.truncated = True
    return [Problem("syntax-error", source.span(last.start, last.start + 2), "this comment is never closed")]
