"""Finds other programs, never among the files that are being checked."""

import os
from collections.abc import Sequence


def find_program(name: str, windows_suffixes: Sequence[str] = (".exe",)) -> str | None:
    """Only absolute folders of PATH count: Windows would look in the working folder first."""
    suffixes = windows_suffixes if os.name == "nt" else [""]
    folders = [folder.strip('"') for folder in os.get_exec_path()]
    paths = (os.path.join(folder, name + suffix) for folder in folders for suffix in suffixes)
    return next((p for p in paths if os.path.isabs(p) and os.path.isfile(p) and os.access(p, os.X_OK)), None)
