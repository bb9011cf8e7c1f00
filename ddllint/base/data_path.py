"""Paths to the fields and elements of a value, and their text form."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

# A field's name, or an element's index.
Step = str | int

_WELL_FORMED = re.compile(r"[#\w]+(?:\.\w+|\[\d+\])*")
_ROOT = re.compile(r"[^.\[]*")
_STEP = re.compile(r"\.(\w+)|\[(\d{1,20})\]|(.+)", re.DOTALL)


class DataPath(NamedTuple):
    """The name of a definition, and the steps from its value to a part of it. As text, `#a.b[2]`."""

    root: str
    steps: tuple[Step, ...] = ()

    @classmethod
    def parse(cls, text: str) -> DataPath:
        """Malformed text ends in a step that no value has, so the error comes when the path is followed."""
        root = _ROOT.match(text)
        assert root is not None
        found = _STEP.findall(text, root.end())
        return cls(root[0], tuple(int(index) if index else field or rest for field, index, rest in found))

    @staticmethod
    def root_of(text: str) -> str:
        """The root of a path as text, without parsing its steps."""
        return text.partition(".")[0].partition("[")[0]

    @property
    def is_well_formed(self) -> bool:
        return _WELL_FORMED.fullmatch(str(self)) is not None

    def __str__(self) -> str:
        return self.root + format_steps(self.steps)


def format_step(step: Step) -> str:
    return f".{step}" if isinstance(step, str) else f"[{step}]"


def format_steps(steps: Iterable[Step]) -> str:
    return "".join(map(format_step, steps))
