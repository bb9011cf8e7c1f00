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
    """The origin of a value, and those of its parts by step: `.a`, `[2]`, or `[2..]` for all from index 2 on.

    A part with no link follows the link of the value around it: if `b` is a copy of `a`, then `b.x` is from
    `a.x`. With no link around it either, the part is a literal.
    """

    link: OriginLink | None = None
    parts: dict[str, OriginTree] = field(default_factory=dict)
