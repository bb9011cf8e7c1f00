"""Constant folding."""

import operator
from collections.abc import Callable

from ..syntax.lexer import Token

_LARGEST = 10**100


def _divide(left: int, right: int) -> int:
    """Toward zero, as the target machine does."""
    quotient = abs(left) // abs(right)
    return quotient if (left < 0) == (right < 0) else -quotient


_OPERATORS: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _divide,
    "%": lambda left, right: left - right * _divide(left, right),
    "<": operator.lt,
    ">": operator.gt,
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "and": operator.and_,
    "or": operator.or_,
}


def fold(sign: str, left: int | None, right: int | None) -> int | None:
    if left is None or right is None or (sign in ("/", "%") and right == 0):
        return None
    value = int(_OPERATORS[sign](left, right))
    return value if abs(value) < _LARGEST else None


def integer(token: Token) -> int | None:
    """The value of a number, unless it is too long to be worth folding."""
    digits = token.text.lstrip("0") or "0"
    return int(digits) if len(digits) <= 100 else None
