"""Reads sources from the disk, or from overlays: standard input and an editor's unsaved buffers."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from ddllint.base import limits
from ddllint.base.source import Source
from ddllint.workspace.disk import TOO_LARGE, Disk, Unread

T = TypeVar("T")


class Files:
    """One consistent view of the files: each is read once. Sources are known by their real path.

    What an `earlier` view derived from a source is used again if its bytes are unchanged.
    """

    def __init__(
        self,
        overlays: Mapping[str, bytes] | None = None,
        earlier: Files | None = None,
        disk: Disk | None = None,
    ) -> None:
        self.disk: Disk = disk or (earlier.disk if earlier else Disk())
        self._real: dict[str, str] = {}
        self._listings: dict[str, dict[str, list[str]]] = {}
        self._sources: dict[str, Source | Unread] = {}
        self._derived: dict[str, tuple[Source, dict[object, Any]]] = dict(earlier._derived) if earlier else {}
        self.overlays = {self.real(path): data for path, data in (overlays or {}).items()}

    def real(self, path: str) -> str:
        """A file's one identity: links are followed, and letters have the case that the disk gives them."""
        if path not in self._real:
            folder, name = os.path.split(path)
            if name in ("", os.curdir, os.pardir) or not folder:
                self._real[path] = self.disk.follow(path) or os.path.abspath(path)
            else:
                near = os.path.join(self.real(folder), name)
                far = self.disk.follow(near) or near
                self._real[path] = far  # Set before the recursion, since links can loop.
                self._real[path] = self._in_disk_case(near) if far == near else self.real(far)
        return self._real[path]

    def _in_disk_case(self, path: str) -> str:
        folder, name = os.path.split(path)
        # Only a disk that ignores case has the name in swapped case too. Elsewhere, spare the listing.
        if not self.disk.exists(os.path.join(folder, name.swapcase())):
            return path
        names = self._names_in(folder).get(name.lower(), [])
        return os.path.join(folder, names[0]) if len(names) == 1 and self.disk.exists(path) else path

    def located(self, path: str) -> str:
        """A path as discovery would spell it: links to folders are followed, but a link to a file is not."""
        if self.disk.is_folder(path):
            return self.real(os.path.realpath(path))
        folder, name = os.path.split(path)
        return self._in_disk_case(os.path.join(self.real(os.path.realpath(folder)), name))

    def read(self, path: str) -> Source | Unread:
        real = self.real(path)
        if real not in self._sources:
            data = self.overlays[real] if real in self.overlays else self.disk.read(real)
            if isinstance(data, Unread):
                self._sources[real] = data
            elif len(data) > limits.FILE_BYTES:
                self._sources[real] = TOO_LARGE
            else:
                if real not in self._derived or self._derived[real][0].data != data:
                    self._derived[real] = Source(real, data), {}
                self._sources[real] = self._derived[real][0]
        return self._sources[real]

    def data(self, path: str) -> bytes:
        """A file's bytes, which are empty if it cannot be read."""
        source = self.read(path)
        return source.data if isinstance(source, Source) else b""

    def derived(self, source: Source, derive: Callable[[Source], T]) -> T:
        """`derive(source)`, worked out once. The source is one that `read` gave."""
        known = self._derived[source.path][1]
        if derive not in known:
            known[derive] = derive(source)
        result: T = known[derive]
        return result

    def forget(self, path: str, derive: Callable[[Source], object]) -> None:
        """Drop the result of `derived`, to free its memory."""
        if entry := self._derived.get(self.real(path)):
            entry[1].pop(derive, None)

    def spelling(self, path: str, parts: int) -> str:
        """`path` with its last `parts` parts in the letter case that the disk has."""
        folder, name = os.path.split(path)
        if parts == 0 or not name:
            return path
        folder = self.spelling(folder, parts - 1)
        names = self._names_in(folder).get(name.lower(), [])
        keep = len(names) != 1 or (self.real(path) in self.overlays and not self.disk.exists(path))
        return os.path.join(folder, name if keep else names[0])

    def neighbours(self, path: str) -> list[str]:
        """The names in a path's folder."""
        listing = self._names_in(os.path.dirname(path)).values()
        return sorted(name for names in listing for name in names if not name.startswith("."))

    def _names_in(self, folder: str) -> dict[str, list[str]]:
        if folder not in self._listings:
            names = self._listings[folder] = {}
            for name in self.disk.names(folder):
                names.setdefault(name.lower(), []).append(name)
        return self._listings[folder]


def digest(data: bytes) -> str:
    import hashlib

    return hashlib.sha256(data).hexdigest()[:32]


def content_digest(source: Source) -> str:
    return digest(source.data)
