"""The facts that a root could not be compared with an earlier revision."""

from dataclasses import dataclass

from ddllint.base.source import Span
from ddllint.lint.language import BaseProgram


@dataclass(eq=False, repr=False)
class NotCompared:
    """A root may have changed in a way that the comparison does not show. `span` is the start of a file.

    If the earlier text of that file is unknown, `earlier` is the root's program with today's text in its
    place, and `is_edited` says whether the two texts may differ.
    """

    span: Span
    reason: str
    earlier: BaseProgram | None = None
    is_edited: bool = False
