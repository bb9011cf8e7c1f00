"""The records of a value diff, which have one form for every language."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, Protocol

Event = Literal["changed", "added", "removed", "renamed"]


class Cause(NamedTuple):
    """A changed definition. `file` and `line` are those of the earlier revision if it was removed."""

    name: str
    kind: str
    file: str
    line: int
    event: Event


class Value(Protocol):
    """One side of a change."""

    @property
    def text(self) -> str | None:
        """The value, if it is a text."""

    def exported(self) -> object:
        """In the form of `ddllint.evaluate`."""

    def shown(self, skipped: int = 0) -> str:
        """On one line, in the language's own syntax. A text can have its first characters `skipped`."""


class Change(NamedTuple):
    """An added value has no `old`, and a removed one no `new`. A renamed constant has its `old_path`."""

    root: str
    path: str
    old: Value | None
    new: Value | None
    cause: Cause
    # For how many values it stands: the padding of a long array changes as one.
    times: int = 1
    old_path: str | None = None
    # For a pointer that is written as it was: the element or constant that it reached, and now reaches.
    old_target: Value | None = None
    new_target: Value | None = None


@dataclass
class Diff:
    changes: list[Change] = field(default_factory=list)
    # What could not be compared: a root, and the path of a value that neither side has, or None for a
    # part of the root that cannot be read.
    unevaluated: list[tuple[str, str | None]] = field(default_factory=list)
    # The changed files of languages that have no values, each with its language's name.
    unsupported: list[tuple[str, str]] = field(default_factory=list)
    # The files or folders whose changes cannot be seen, each with the reason, as in "git does not have it".
    unseen: list[tuple[str, str]] = field(default_factory=list)
    # Caveats: a root, and a sentence about it that quotes no text of the user's.
    notes: list[tuple[str, str]] = field(default_factory=list)

    def extend(self, other: Diff) -> None:
        self.changes += other.changes
        self.unevaluated += other.unevaluated
        self.unsupported += other.unsupported
        self.unseen += other.unseen
        self.notes += other.notes
