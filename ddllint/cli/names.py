"""Turns what is typed on the command line into the names of definitions."""

from __future__ import annotations

import argparse
from collections.abc import Iterable

from ddllint.base.errors import UsageError
from ddllint.base.suggest import unknown


def full_name(name: str, known: Iterable[str], what: str) -> str:
    """Shells take a leading `#` for a comment, so it may be left out; so may scopes, if that is clear."""
    names = list(known)
    for candidate in (name, f"#{name}"):
        if candidate in names:
            return candidate
    endings = [full for full in names if full.endswith(f"#{name}")]
    endings = endings or [full for full in names if full.endswith(f".{name}")]  # A field, without its struct.
    if len(endings) == 1:
        return endings[0]
    if endings:
        raise UsageError(f"`{name}` could be {', '.join(endings[:8])}{', …' * (len(endings) > 8)}")
    raise UsageError(
        unknown(what, name, [full if name.startswith("#") else full.lstrip("#") for full in names])
    )


def whole_number(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number")
    return int(text)
