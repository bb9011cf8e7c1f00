"""The files and folders that an editor is about to rename."""

import os
from collections.abc import Iterable

from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within, upwards


class Moves:
    """Made from pairs of an old and a new path. All are renamed at once, so two may swap their names."""

    def __init__(self, files: Files, pairs: Iterable[tuple[str, str]]) -> None:
        self._files = files
        self.pairs = [(self._in_real_folder(old), self._in_real_folder(new)) for old, new in pairs]
        self._new_by_old = dict(self.pairs)
        self._old_by_new = {new: old for old, new in self.pairs}

    def new_path(self, path: str) -> str:
        """The path that a file or folder will have, which for most is the one that it has."""
        # An include may lead through a link, or on Windows have another letter case than the file.
        for spelling in (path, self._in_real_folder(path), self._files.located(path)):
            if moved := _translated(spelling, self._new_by_old):
                return moved
        return path

    def old_path(self, path: str) -> str | None:
        """The present path of what will be at `path`. None if that is moved away."""
        if moved := _translated(path, self._old_by_new):
            return moved
        return None if _translated(path, self._new_by_old) else path

    def arrivals(self, folder: str) -> set[str]:
        """The names that the moves add to a folder, those of new subfolders included."""
        below = [new for new in self._old_by_new if new != folder and is_within(new, folder)]
        return {os.path.relpath(new, folder).split(os.sep)[0] for new in below}

    def _in_real_folder(self, path: str) -> str:
        """The last name is kept: renaming a link leaves its target, and a rename may change only case."""
        folder, name = os.path.split(os.path.normpath(path))
        return os.path.join(self._files.real(folder), name)


def _translated(path: str, replacements: dict[str, str]) -> str | None:
    """`path`, with itself or the nearest folder above it replaced. None if there is no replacement."""
    for start in upwards(path):
        if start in replacements:
            return replacements[start] + path[len(start) :]
    return None
