"""Completes a name that a user typed to the absolute name of a definition."""

from __future__ import annotations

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
