"""Completes a name that a user typed to the absolute name of a definition."""

from __future__ import annotations

from collections.abc import Iterable

from ddllint.base.errors import UsageError
from ddllint.base.suggest import unknown


def full_name(name: str, known: Iterable[str], what: str) -> str:
    """The known name that `name` stands for: `Ink` is `#Night#Ink`, unless another scope has an `Ink` too.

    The leading `#` may be left out, since shells take it for a comment.
    """
    names = list(known)
    for candidate in (name, f"#{name}"):
        if candidate in names:
            return candidate
    endings = [full for full in names if full.endswith(f"#{name}")]
    endings = endings or [full for full in names if full.endswith(f".{name}")]  # A field, without its struct.
    if len(endings) == 1:
        return endings[0]
    if endings:
        more = ", …" if len(endings) > 8 else ""
        raise UsageError(f"`{name}` could be {', '.join(endings[:8])}{more}")
    if not name.startswith("#"):
        names = [full.lstrip("#") for full in names]
    raise UsageError(unknown(what, name, names))
