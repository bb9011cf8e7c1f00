"""The origins of values as the HTML page stores them: each link once, however many chains have it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ddllint.base.source import Span


class OriginLink(NamedTuple):
    """One step back from a value. The `words` may quote the text at `span`, and no other.

    `source` is where the chain goes on, if it does, and `inputs` are the other parts that were read. Each
    is the path of a part, or the key of a default with any steps into it.
    """

    words: str
    span: Span
    source: str
    inputs: tuple[str, ...]


@dataclass(slots=True)
class OriginTree:
    """The origins of a value and of its parts, by steps like `.a`, `[2]`, or `[2..]` for all from there on.

    A part with no link takes that of its holder, with the same steps into the source. If there is none, it
    is written out.
    """

    link: OriginLink | None = None
    parts: dict[str, OriginTree] = field(default_factory=dict)
