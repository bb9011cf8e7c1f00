"""Recognises lists that are written as in JSON, JavaScript or C, and gives the edits that make them DDL."""

from itertools import pairwise
from typing import Final

from ddllint.ddl.syntax import literals, recovery
from ddllint.ddl.syntax.nodes import Access, Entry, Name, Node
from ddllint.ddl.syntax.tokens import END, Tokens, depth_change, is_word

# (start, end, new text)
Edits = list[tuple[int, int, str]]
Path = tuple[str, ...]

_AFTER_VALUE: Final = frozenset([",", ";", "}", "]", END])


def closing_bracket(tokens: Tokens, opener: int) -> int | None:
    """The `]` of a `[…]` that is a whole value. The `[0]` of `[0].x` or `[0] = 1` is not."""
    words, index, brackets, braces = tokens.words, opener, 0, 0
    while words[index] not in (";", END) and braces >= 0:
        if words[index] == "[":
            brackets += 1
        elif words[index] == "]":
            brackets -= 1
        braces += depth_change(words[index])
        if not brackets:
            ends_value = words[index + 1] in _AFTER_VALUE or recovery.starts_definition(tokens, index + 1)
            return index if ends_value and not braces else None
        index += 1
    return None


def is_key(words: list[str], at: int) -> bool:
    """Whether an entry starts here as in `port: 80`, `"port": 80` or `"port" = 80`."""
    token, following = words[at], words[at + 1]
    if following == "=":
        return literals.is_closed_string(token)
    is_named = token.isidentifier() or literals.is_closed_string(token)
    return following == ":" and is_named and words[at + 2] != ":"


def key_edits(tokens: Tokens, at: int) -> Edits:
    """Turns the key at `at` into `.port =`. There are none if no field can have its name."""
    words = tokens.words
    name = words[at].strip(words[at][0]) if literals.is_closed_string(words[at]) else words[at]
    if not (is_word(name) and name.isascii()) or literals.is_hex_word(name):
        return []
    dot = "" if words[at - 1] == "." else "."
    edits = [(tokens.start(at), tokens.end(at), dot + name)]
    if words[at + 1] == ":":
        before = "" if tokens.gap_before(at + 1) else " "
        after = "" if tokens.gap_before(at + 2) else " "
        edits.append((tokens.start(at + 1), tokens.end(at + 1), f"{before}={after}"))
    return edits


def path_at(tokens: Tokens, dot: int) -> Path:
    """The names of the `.retry.attempts` that starts at `dot`. A space ends it."""
    words, names, at = tokens.words, [tokens.words[dot + 1]], dot + 2
    while words[at] == "." and is_word(words[at + 1]):
        if tokens.gap_before(at) or tokens.gap_before(at + 1):
            break
        names.append(words[at + 1])
        at += 2
    return tuple(names)


def nesting_edits(tokens: Tokens, entries: list[Entry], base: Node | None) -> Edits:
    """Turns `.a.x = 1, .a.y = 2` into `.a = { .x = 1, .y = 2 }`.

    Over a base, that is `.a = base.a { … }`, so that the other fields of `a` keep their values. There are no
    edits if the base is not a plain reference, or if a field would be given twice and so lose a value.
    """
    paths = [path_at(tokens, entry.first) for entry in entries]
    # How many of the inner lists that are open after one entry stay open for the next.
    shared = [0, *(_common_length(one[:-1], other[:-1]) for one, other in pairwise(paths)), 0]
    if _repeats_a_field(paths, shared) or not (base is None or isinstance(base, Name | Access)):
        return []
    source = "".join(tokens.words[base.first : base.last + 1]) if base else ""
    edits: Edits = []
    for index, (entry, path) in enumerate(zip(entries, paths, strict=True)):
        if len(path) == 1:
            continue
        head = ""
        for depth in range(shared[index], len(path) - 1):
            inner_base = ".".join([source, *path[: depth + 1]]) + " " if source else ""
            head += f".{path[depth]} = {inner_base}{{ "
        last_dot, end = entry.first + 2 * (len(path) - 1), tokens.end(entry.last)
        edits.append((tokens.start(entry.first), tokens.start(last_dot), head))
        if closed := len(path) - 1 - shared[index + 1]:
            edits.append((end, end, " }" * closed))
    return edits


def _common_length(one: Path, other: Path) -> int:
    length = 0
    while length < min(len(one), len(other)) and one[length] == other[length]:
        length += 1
    return length


def _repeats_a_field(paths: list[Path], shared: list[int]) -> bool:
    given: list[Path] = []
    for path, already_open in zip(paths, shared, strict=False):
        given += [path[: depth + 1] for depth in range(already_open, len(path))]
    return len(set(given)) < len(given)
