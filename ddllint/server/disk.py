"""Caches the disk, so that an edit to one buffer does not read the repository again."""

import os
from collections.abc import Iterable
from functools import cache

from ddllint.lint.editor.moves import Moves
from ddllint.workspace.discovery import Listing
from ddllint.workspace.disk import MISSING, Disk, Unread
from ddllint.workspace.paths import is_within

_CACHED_METHODS = (
    "names",
    "exists",
    "is_folder",
    "follow",
    "discover",
    "discover_ignored",
    "ignored",
    "submodules",
)


class CachedDisk(Disk):
    def __init__(self) -> None:
        self._contents: dict[str, bytes | Unread] = {}
        for method in _CACHED_METHODS:
            setattr(self, method, cache(getattr(self, method)))

    def read(self, path: str) -> bytes | Unread:
        if path not in self._contents:
            self._contents[path] = super().read(path)
        return self._contents[path]

    def paths_read(self) -> set[str]:
        return set(self._contents)

    def has_changed(self, suffixes: tuple[str, ...]) -> bool:
        """Whether a file that was read, and has none of these suffixes, differs now."""
        others = [path for path in self._contents if not path.lower().endswith(suffixes)]
        return any(Disk.read(self, path) != self._contents[path] for path in others)

    def forget(self, paths: Iterable[str]) -> None:
        for path in paths:
            self._contents.pop(path, None)


class MovedDisk(CachedDisk):
    """The disk as it will be after some renames."""

    def __init__(self, now: Disk, moves: Moves) -> None:
        super().__init__()
        self._now, self._moves = now, moves

    def read(self, path: str) -> bytes | Unread:
        old = self._moves.old_path(path)
        return self._now.read(old) if old else MISSING

    def names(self, folder: str) -> list[str]:
        old = self._moves.old_path(folder)
        names = self._now.names(old) if old else []
        staying = {name for name in names if self._moves.old_path(os.path.join(folder, name))}
        return sorted(staying | self._moves.arrivals(folder))

    def exists(self, path: str) -> bool:
        old = self._moves.old_path(path)
        return bool(old and self._now.exists(old)) or self.is_folder(path)

    def is_folder(self, path: str) -> bool:
        old = self._moves.old_path(path)
        return bool(old and self._now.is_folder(old)) or bool(self._moves.arrivals(path))

    def follow(self, path: str) -> str | None:
        if self._moves.old_path(path) != path:
            return None
        return self._now.follow(path)

    def discover(self, top: str, suffixes: tuple[str, ...]) -> Listing:
        listing = self._now.discover(self._moves.old_path(top) or top, suffixes)
        paths = {*map(self._moves.new_path, listing.files), *(new for _, new in self._moves.pairs)}
        files = [path for path in paths if is_within(path, top) and path.lower().endswith(suffixes)]
        return listing._replace(files=sorted(path for path in files if not self.is_folder(path)))
