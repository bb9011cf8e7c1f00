"""Parses the text in a contract's brackets into conditions and names. It resolves no names."""

import re
from typing import NamedTuple

from ddllint.plugin import Span, did_you_mean, literal_value, short

_STRING = r""""(?:[^"\\]|\\.)*"|'[^']*'"""
_NAME = r"(?:\.*#)?[^\W\d]\w*(?:#[^\W\d]\w*)*"
_SEPARATORS = re.compile(rf"{_STRING}|\.\.|[(),]")
_CALL = re.compile(r"(length|one-of)\s*\((.*)\)", re.DOTALL)
_NEED = re.compile(rf"({_NAME})((?:\s*(?:\*|\[\s*\w*\s*\]))+\s*|\s+)({_NAME})")
_ZEROS: dict[str, int | str] = {"integer": 0, "text": "", "ip": "0.0.0.0"}
_WORDS = ("index", "unique", "not-null", "required")
_VOCABULARY = (
    "the conditions are `LOW..HIGH`, `one-of(…)`, `length(…)`, `not-null`, `required`, `index` and `unique`"
)


class ContractError(Exception):
    """A contract does not parse, or does not apply to its definition."""

    def __init__(self, message: str, help: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.help = help


class ConditionNode(NamedTuple):
    """A condition. `range` and `length` have two operands, of which an open end is empty."""

    kind: str
    span: Span
    operands: tuple[Span, ...] = ()


class NeedNode(NamedTuple):
    """`suffix` is the `[]` and `*` after the type's name."""

    type: Span
    suffix: Span
    name: Span


def conditions(argument: Span) -> list[ConditionNode]:
    return [_condition(piece) for piece in _listed(argument)]


def needs(argument: Span) -> list[NeedNode]:
    found = []
    for piece in _listed(argument):
        match = _NEED.fullmatch(piece.text)
        if match is None:
            raise ContractError(
                f"`{short(piece.text)}` is not a type and a name", "write it like `needs[Plan Main]`"
            )
        found.append(NeedNode(*(inside(piece, *match.span(group)) for group in (1, 2, 3))))
    return found


def is_name(text: str) -> bool:
    return re.fullmatch(_NAME, text) is not None


def literal(text: str, kind: str) -> int | str | None:
    """The value of a literal, if it is of this kind: `integer`, `text` or `ip`."""
    if text == "null":
        return _ZEROS[kind]
    if kind == "ip":
        parts = [literal_value(part.strip()) for part in text.split(".")]
        if len(parts) != 4 or not all(part in range(256) for part in parts):
            return None
        return ".".join(map(str, parts))
    value = literal_value(text)
    wanted = int if kind == "integer" else str
    return value if isinstance(value, wanted) else None


def inside(span: Span, start: int, end: int) -> Span:
    """A part of a span, without the space around it."""
    text = span.text[start:end]
    start += span.start + len(text) - len(text.lstrip())
    return span.source.span(start, start + len(text.strip()))


def _condition(piece: Span) -> ConditionNode:
    text = piece.text
    if text in _WORDS:
        return ConditionNode(text, piece)
    if call := _CALL.fullmatch(text):
        inner = inside(piece, *call.span(2))
        if call[1] == "one-of":
            return ConditionNode("one-of", piece, tuple(_listed(inner)))
        if len(_listed(inner)) > 1:
            raise ContractError("`length` takes one range", "write it like `length(1..8)`")
        return ConditionNode("length", piece, _ends(inner) or (inner, inner))
    if ends := _ends(piece):
        return ConditionNode("range", piece, ends)
    word = text.partition("(")[0].strip()
    hint = None if word in ("length", "one-of") else did_you_mean(word, [*_WORDS, "length", "one-of"])
    raise ContractError(f"`{short(text)}` is not a condition", hint or _VOCABULARY)


def _ends(piece: Span) -> tuple[Span, ...]:
    ends = _split(piece, "..")
    if len(ends) == 1:
        return ()
    if len(ends) > 2 or not any(end.text for end in ends):
        raise ContractError(f"`{short(piece.text)}` is not a range", "write `1..8`, `1..` or `..8`")
    return tuple(ends)


def _listed(span: Span) -> list[Span]:
    pieces = _split(span, ",")
    if not all(piece.text for piece in pieces):
        raise ContractError(
            f"something is missing in `{short(span.text)}`" if span.text else "the parentheses are empty"
        )
    return pieces


def _split(span: Span, separator: str) -> list[Span]:
    """Split at each separator outside strings and parentheses."""
    pieces, start, depth = [], 0, 0
    for match in _SEPARATORS.finditer(span.text):
        if match[0] == "(":
            depth += 1
        elif match[0] == ")":
            depth -= 1
        elif match[0] == separator and not depth:
            pieces.append(inside(span, start, match.start()))
            start = match.end()
    if depth:
        raise ContractError(f"the parentheses in `{short(span.text)}` do not match")
    return [*pieces, inside(span, start, span.end - span.start)]
