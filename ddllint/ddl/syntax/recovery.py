"""Finds where parsing can go on after an error, so that one mistake gives one message."""

from typing import Final

from ddllint.ddl.syntax import literals
from ddllint.ddl.syntax.nodes import BaseType, Block, Typed
from ddllint.ddl.syntax.tokens import BASE_TYPES, END, Tokens, depth_change, is_word
from ddllint.ddl.syntax.tree import Tree

_TYPE_TOKENS: Final = 32


def starts_definition(tokens: Tokens, index: int) -> bool:
    words = tokens.words
    token, following = words[index], words[index + 1]
    if token == "include":
        return following.startswith("<")
    if token in ("scope", "struct", "type"):
        return is_word(following)
    if token == "const":
        return following.isidentifier()
    if token not in BASE_TYPES and not is_word(token):
        return False
    name = _after_type(words, index + 1)
    if not is_word(words[name]):
        return False
    # `a * b;` may end an expression, but `T * p = …` and `T x;` cannot.
    if words[name + 1] == ";":
        return token in BASE_TYPES or (words[name - 1] != "*" and tokens.starts_line(index))
    return words[name + 1] == "="


def may_name_type(tokens: Tokens, hash_index: int) -> bool:
    """Whether the `#` at `hash_index` can start a definition. It is true for all valid code."""
    words = tokens.words
    if not is_word(words[hash_index + 1]):
        return False
    following = words[hash_index + 2]
    return following in ("#", "*", "[") or (is_word(following) and words[hash_index + 3] in ("=", ";"))


def is_name_after_type(words: list[str], index: int) -> bool:
    """Whether the tokens from `index` on can follow a type's name in a definition, like `[] hosts =`."""
    name = _after_type(words, index)
    return is_word(words[name]) and words[name + 1] in ("=", ";")


def _after_type(words: list[str], index: int) -> int:
    stop, depth = index + _TYPE_TOKENS, 0
    while index < stop and words[index] != END:
        token = words[index]
        if token == "[":
            depth += 1
        elif depth:
            if token == "]":
                depth -= 1
        elif token == "#":
            index += 1
        elif token != "*":
            break
        index += 1
    return index


def end_of_item(tokens: Tokens, start: int, error: int) -> int | None:
    """The `,` or `}` after the list item that begins at `start`, or None if it has none."""
    words, depth, index = tokens.words, 0, start
    while words[index] not in (END, ";"):
        token = words[index]
        if index >= error:
            if depth <= 0 and token in (",", "}"):
                return index
            if _is_unclosed_string(token) or starts_definition(tokens, index):
                return None
        depth += depth_change(token)
        index += 1
    return None


def end_of_value(tokens: Tokens, head: int, semicolon: int) -> int:
    """The last `}` of a value like `{ 1; 2 };`, whose `;` stands for a `,`. 0 if the `;` may end it."""
    words, depth = tokens.words, 0
    if "=" not in words[head:semicolon]:
        return 0
    for index in range(words.index("=", head), len(words) - 1):
        token, following = words[index], words[index + 1]
        depth += depth_change(token)
        if index < semicolon:
            continue
        if token == END or (
            token == ";" and (following in (",", ";") or starts_definition(tokens, index + 1))
        ):
            break
        if depth == 0:
            return index if following == ";" and not tokens.open_braces() else 0
    return 0


def _is_unclosed_string(token: str) -> bool:
    return token.startswith(('"', "'")) and not literals.is_closed_string(token)


def end_of_definition(tokens: Tokens, start: int, error: int, nested: bool) -> int:
    """Where the next definition, or the `}` of the enclosing block, stands."""
    words, depth, in_value, index = tokens.words, 0, False, start
    while words[index] != END:
        token = words[index]
        # Braces before any `=` are the body of a mistyped struct or scope, skipped whole.
        if index >= error and (in_value or depth <= 0 or words[start] == "{"):
            if token == ";":
                return index + 1
            # In `static const int a`, the `const` belongs to the same error and starts no definition.
            earliest = start + 2 if token == "const" else start + 1
            if index >= earliest and starts_definition(tokens, index):
                return index
            if token == "}" and depth <= 0 and nested and not _is_inner(words, index, in_value):
                return max(index, start + 1)
        if token == "=" and (depth <= 0 or words[start] == "{") and not in_value:
            in_value, depth = True, 0
        depth += depth_change(token)
        index += 1
    return index


def _is_inner(words: list[str], index: int, in_value: bool) -> bool:
    """Whether an extra `}` belongs to a type, as in `A} *p`, or to a value, as in `1 };`."""
    if not in_value:
        return words[index + 1] == "*"
    stop = index + _TYPE_TOKENS
    while words[index] == "}" and index < stop:
        index += 1
    return words[index] in (",", ";")


def maybe_defined(words: list[str], start: int, stop: int, has_name: bool) -> set[str]:
    """The words in skipped text that may be the names of definitions."""
    found, in_head, depth = set(), not has_name, 0
    for index in range(start, stop):
        token = words[index]
        depth += depth_change(token)
        in_head = in_head and (token != "=" or depth > 0)
        if is_word(token) and (in_head or (words[index + 1] == "=" and words[index - 1] != ".")):
            found.add(token)
    return found


def mark_misnested(tree: Tree) -> None:
    """Record that braces are unbalanced, so that any definition may be in the wrong scope."""
    if not tree.misnested:
        tree.misnested = True
        words = tree.tokens.words
        tree.uncertain_names.update(
            word for i, word in enumerate(words) if is_word(word) and words[i + 1] in ("=", "{")
        )


def mark_names_invalid(block: Block) -> None:
    """Mark the members that refer to names as damaged, in a block whose end is uncertain.

    Their scope is unknown, and so is what the names resolve to.
    """
    for member in block.members:
        if isinstance(member, Typed):
            member.damaged = member.damaged or bool(member.names) or not isinstance(member.type, BaseType)
        elif isinstance(member, Block) and not member.damaged:
            mark_names_invalid(member)
