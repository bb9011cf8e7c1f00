"""File patterns, which are those of .gitignore."""

import os
from collections.abc import Sequence

from ddllint.source import display_path


class Patterns:
    """Patterns relative to a folder. One without a slash matches at any depth."""

    def __init__(self, lines: Sequence[str], folder: str) -> None:
        self.lines = list(lines)
        self.folder = folder
        self._spec = None
        if lines:
            from pathspec import GitIgnoreSpec

            self._spec = GitIgnoreSpec.from_lines(
                [line.removeprefix(".") if line.startswith("./") else line for line in lines]
            )

    def verdict(self, path: str, is_folder: bool = False) -> bool | None:
        """True if it matches, False if a `!` pattern takes it back, None if no pattern speaks."""
        if self._spec is None:
            return None
        return self._spec.check_file(display_path(path, self.folder) + "/" * is_folder).include

    def match(self, path: str) -> bool:
        return bool(self.verdict(path))

    def __repr__(self) -> str:
        return f"Patterns({self.lines!r}, {self.folder!r})"


def read_ignore_file(path: str, folder: str) -> Patterns | None:
    """Lines that are not valid patterns are passed over, as git does."""
    if not os.path.isfile(path):
        return None
    try:
        with open(path, encoding="utf-8-sig", errors="surrogateescape") as file:
            lines = file.read().splitlines()
    except OSError:
        return None
    return Patterns([line for line in lines if is_valid(line)], folder)


def is_valid(line: str) -> bool:
    import re

    try:
        Patterns([line], "")
    except (ValueError, re.error):
        return False
    return True
