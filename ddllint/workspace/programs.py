"""Finds other programs, never among the files that are being checked."""

import os
from collections.abc import Sequence


def find_program(name: str, windows_suffixes: Sequence[str] = (".exe",)) -> str | None:
    """Only absolute folders of PATH count: Windows would look in the working folder first."""
    suffixes = windows_suffixes if os.name == "nt" else [""]
    folders = [folder.strip('"') for folder in os.get_exec_path()]
    for folder in folders:
        for suffix in suffixes:
            path = os.path.join(folder, name + suffix)
            if os.path.isabs(path) and os.path.isfile(path) and os.access(path, os.X_OK):
                return path
    return None
