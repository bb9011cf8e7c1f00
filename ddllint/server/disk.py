"""The disk as it was when first asked, so that an edit to one buffer does not read the repository again."""

from collections.abc import Iterable
from functools import cache

from ddllint.workspace.disk import Disk, Unread

_QUESTIONS = (
    "names",
    "exists",
    "is_folder",
    "follow",
    "discover",
    "discover_ignored",
    "ignored",
    "submodules",
)


class RememberedDisk(Disk):
    def __init__(self) -> None:
        self._contents: dict[str, bytes | Unread] = {}
        for question in _QUESTIONS:
            setattr(self, question, cache(getattr(self, question)))

    def read(self, path: str) -> bytes | Unread:
        if path not in self._contents:
            self._contents[path] = super().read(path)
        return self._contents[path]

    def forget(self, paths: Iterable[str]) -> None:
        for path in paths:
            self._contents.pop(path, None)
