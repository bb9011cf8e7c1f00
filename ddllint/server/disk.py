"""Caches the disk, so that an edit to one buffer does not read the repository again."""

from collections.abc import Iterable
from functools import cache

from ddllint.workspace.disk import Disk, Unread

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
