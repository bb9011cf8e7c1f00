"""Stores, in git's own folder, the files of each root as `migrate` left them.

Commits cannot show that a list was migrated for an edit that was never committed.
"""

import json
import math
import os
from contextlib import suppress
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ddllint.base.atomic import write_atomically
from ddllint.workspace.commits import git_output
from ddllint.workspace.files import digest
from ddllint.workspace.git import decoded_name, name_of

_INDEX = "index.json"

# Whether all of a file's data was up to date, or some was left, or the file is only there to evaluate others.
Status = Literal["settled", "open", "unknown"]


class Entry(NamedTuple):
    """One file of a state, by digests."""

    text: str
    # The same text, and what HEAD had then, with plain line ends. The latter is None for an ignored file.
    lines: str
    committed: str | None
    status: Status
    # Whether the run that recorded it has changed it.
    is_written: bool = False

    @property
    def is_edited(self) -> bool:
        return self.lines != self.committed


class State(NamedTuple):
    """A root's files by path, the digest of its context, and the commit that it was compared with."""

    files: dict[str, Entry]
    context: str
    revision: str
    # The digest of a text that lists the tips which the branches had then.
    tips: str


def saved_at(path: str) -> float:
    """When a file was last saved. One that is not on the disk counts as the latest."""
    try:
        return os.stat(path).st_mtime_ns
    except OSError:
        return math.inf


class Journal:
    def __init__(self, top: str) -> None:
        self._top = top
        self._unsaved: dict[str, bytes] = {}

    @cached_property
    def folder(self) -> str:
        """Each working tree has its own."""
        own = decoded_name(git_output(self._top, ["rev-parse", "--git-dir"]).rstrip(b"\r\n"))
        return os.path.join(self._top, own, "ddllint-migrations")

    @cached_property
    def roots(self) -> dict[str, list[State]]:
        """The states of each root, the oldest first. A journal that is absent or damaged is empty."""
        try:
            with open(os.path.join(self.folder, _INDEX), "rb") as file:
                stored = json.load(file)
            return {self._path(name): [self._state(*one) for one in own] for name, own in stored.items()}
        except (OSError, ValueError, TypeError, AttributeError):
            return {}

    @cached_property
    def saved_at(self) -> float:
        return saved_at(os.path.join(self.folder, _INDEX))

    @cached_property
    def head_moved_at(self) -> float:
        """When the last commit, reset or checkout was logged. 0 if git keeps no log."""
        logs = (os.path.join(os.path.dirname(self.folder), name) for name in ("logs/HEAD", "reftable"))
        return next(map(saved_at, filter(os.path.exists, logs)), 0)

    def _state(self, files: dict[str, list[Any]], context: str, revision: str, tips: str) -> State:
        entries = {self._path(name): Entry(str(text), *rest) for name, (text, *rest) in files.items()}
        return State(entries, context, revision, str(tips))

    def _path(self, name: str) -> str:
        return os.path.normpath(os.path.join(self._top, name))

    def texts(self, state: State) -> dict[str, bytes] | None:
        """None if one of them is lost."""
        found = {}
        for path, entry in state.files.items():
            if (text := self.text(entry.text)) is None:
                return None
            found[path] = text
        return found

    def text(self, name: str) -> bytes | None:
        try:
            with open(os.path.join(self.folder, name), "rb") as file:
                text = file.read()
        except (OSError, ValueError):
            return None
        return text if digest(text) == name else None

    def add(self, text: bytes) -> str:
        """The digest by which an entry refers to a text."""
        name = digest(text)
        self._unsaved[name] = text
        return name

    def save(self) -> None:
        """Write `roots`, and delete the texts that it no longer needs."""
        states = [state for own in self.roots.values() for state in own]
        # It may hold the text of a private file.
        os.makedirs(self.folder, 0o700, exist_ok=True)
        needed = {entry.text for state in states for entry in state.files.values()}
        needed.update(state.tips for state in states)
        present = set(os.listdir(self.folder))
        for name in (needed - present) & self._unsaved.keys():
            write_atomically(os.path.join(self.folder, name), self._unsaved[name])
        index = {self._name(path): list(map(self._stored, own)) for path, own in self.roots.items() if own}
        write_atomically(os.path.join(self.folder, _INDEX), json.dumps(index).encode())
        for name in present - needed - {_INDEX}:
            with suppress(OSError):
                os.unlink(os.path.join(self.folder, name))

    def _stored(self, state: State) -> object:
        return {self._name(path): entry for path, entry in state.files.items()}, *state[1:]

    def _name(self, path: str) -> str:
        try:
            return name_of(self._top, path)
        except ValueError:  # It is on another drive.
            return path
