"""Reads sources from the disk, or from overlays: standard input and an editor's unsaved buffers."""

from __future__ import annotations

import os
import stat
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ddllint import limits
from ddllint.source import Source

if TYPE_CHECKING:
    from ddllint.syntax.tree import Tree


@dataclass(frozen=True)
class Unread:
    """Why there is no source: `missing`, `unreadable` or `too-large`."""

    reason: str
    detail: str


class Files:
    """One consistent view of the files: each is read once. Sources are known by their real path.

    `trees` may come from an earlier view; a tree is used again if its bytes are unchanged.
    """

    def __init__(
        self, overlays: Mapping[str, bytes] | None = None, trees: dict[str, Tree] | None = None
    ) -> None:
        self._real: dict[str, str] = {}
        self.overlays = {self.real(path): data for path, data in (overlays or {}).items()}
        self.trees = {} if trees is None else trees
        self.keeps_roots = trees is not None
        self._sources: dict[str, Source | Unread] = {}
        self._listings: dict[str, dict[str, list[str]]] = {}

    def real(self, path: str) -> str:
        if path not in self._real:
            folder, name = os.path.split(path)
            if "\0" in path:
                self._real[path] = path
            elif folder in self._real and name not in ("", ".", "..") and not os.path.islink(path):
                self._real[path] = os.path.join(self._real[folder], name)
            else:
                self._real[path] = os.path.realpath(path)
                self._real[folder] = os.path.realpath(folder)
        return self._real[path]

    def read(self, path: str) -> Source | Unread:
        real = self.real(path)
        if real not in self._sources:
            data = self.overlays[real] if real in self.overlays else _read(real)
            if isinstance(data, Unread):
                self._sources[real] = data
            elif len(data) > limits.FILE_BYTES:
                self._sources[real] = _TOO_LARGE
            else:
                old = self.trees.pop(real, None)
                if old is not None and old.source.data == data:
                    self.trees[real] = old
                self._sources[real] = old.source if old and real in self.trees else Source(real, data)
        return self._sources[real]

    def tree(self, source: Source) -> Tree:
        from ddllint.syntax.parser import parse

        if source.path not in self.trees:
            self.trees[source.path] = parse(source)
        return self.trees[source.path]

    def spelling(self, path: str, parts: int) -> str:
        """`path` with its last `parts` parts in the letter case that the disk has."""
        folder, name = os.path.split(path)
        if parts == 0 or not name:
            return path
        folder = self.spelling(folder, parts - 1)
        names = self._names_in(folder).get(name.lower(), [])
        keep = len(names) != 1 or self.real(path) in self.overlays
        return os.path.join(folder, name if keep else names[0])

    def neighbours(self, path: str) -> list[str]:
        """The names in a path's folder."""
        listing = self._names_in(os.path.dirname(path)).values()
        return sorted(name for names in listing for name in names if not name.startswith("."))

    def _names_in(self, folder: str) -> dict[str, list[str]]:
        if folder not in self._listings:
            self._listings[folder] = _listing(folder)
        return self._listings[folder]


_TOO_LARGE = Unread("too-large", f"it is larger than {limits.FILE_BYTES >> 20} MiB")


def _read(path: str) -> bytes | Unread:
    try:
        status = os.stat(path)
        # A pipe or a device could block, or never end.
        if not stat.S_ISREG(status.st_mode):
            return Unread("unreadable", "it is not a regular file")
        if status.st_size > limits.FILE_BYTES:
            return _TOO_LARGE
        with open(path, "rb") as file:
            return file.read(status.st_size or 1 << 20)
    except (FileNotFoundError, NotADirectoryError):
        return Unread("missing", "there is no such file")
    except OSError as error:
        return Unread("unreadable", (error.strerror or str(error)).lower())
    except ValueError:
        return Unread("missing", "no file can have this name")


def _listing(folder: str) -> dict[str, list[str]]:
    names: dict[str, list[str]] = {}
    try:
        for name in os.listdir(folder):
            names.setdefault(name.lower(), []).append(name)
    except (OSError, ValueError):
        return {}
    return names


def is_within(path: str, folder: str) -> bool:
    return path == folder or path.startswith(folder.rstrip(os.sep) + os.sep)


def may_quote(path: str, trusted: Sequence[str] | None) -> bool:
    """Whether a real path is the user's own. `.git` is not: in CI it can hold the checkout's token."""
    if trusted is None:
        return True
    return ".git" not in path.split(os.sep) and any(is_within(path, folder) for folder in trusted)
