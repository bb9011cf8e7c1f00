"""Keeps data about files between runs.

An entry is valid while the content that it depends on is the same; times and sizes are never trusted.
The cache is plain JSON under a checksum, and nothing that goes wrong with it changes a result.
"""

import contextlib
import json
import os
from collections.abc import Callable
from typing import Any

from ddllint.base.atomic import write_atomically
from ddllint.base.source import Source
from ddllint.workspace.disk import Disk, Unread
from ddllint.workspace.files import digest

FOLDER = ".ddllint_cache"
_FILES_KEPT = 8


def cache_folder(root: str, given: str | None) -> str:
    """In a `given` folder each workspace has one of its own, so that no file of anyone else is evicted."""
    if given is None:
        return os.path.join(root, FOLDER)
    return os.path.join(os.path.realpath(given), f"ddllint-{digest(ascii(root).encode())[:16]}")


class Store:
    """One cache file, with entries by path.

    `settings` is everything else that the entries depend on. Other settings get another cache file.
    """

    def __init__(self, folder: str, suffix: str, settings: object) -> None:
        self.folder = folder
        self.suffix = suffix
        self.path = os.path.join(self.folder, digest(ascii(settings).encode()) + suffix)
        self.entries = self._read()
        self.changed = False

    def _read(self) -> dict[str, Any]:
        data = Disk().read(self.path)
        if isinstance(data, Unread) or data != self._sealed(data.partition(b"\n")[2][:-1]):
            return {}
        try:
            return dict(json.loads(data)[1])
        except (ValueError, TypeError, RecursionError):
            return {}

    def _sealed(self, body: bytes) -> bytes:
        """The JSON array `[checksum, body]`. The checksum covers the path, so a copied file is invalid."""
        return b'["%s",\n%s]' % (digest(ascii(self.path).encode() + body).encode(), body)

    def save(self) -> None:
        # A link here could have come with the repository, and point at anything.
        if not self.changed or os.path.realpath(self.path) != self.path:
            return
        entries = {path: entry for path, entry in self.entries.items() if os.path.lexists(path)}
        with contextlib.suppress(OSError):
            os.makedirs(self.folder, exist_ok=True)
            ignore_file = os.path.join(self.folder, ".gitignore")
            with contextlib.suppress(FileExistsError), open(ignore_file, "xb") as file:
                file.write(b"*\n")
            write_atomically(self.path, self._sealed(json.dumps(entries).encode()))
            stored = [entry for entry in os.scandir(self.folder) if entry.name.endswith(self.suffix)]
            for entry in sorted(stored, key=lambda entry: entry.stat().st_mtime)[:-_FILES_KEPT]:
                os.unlink(entry.path)


class Summaries(Store):
    """What the map of roots needs to know of each file, so that no unchanged file is scanned again."""

    def get(self, source: Source, content: str, summarize: Callable[[Source], Any]) -> Any:
        entry = self.entries.get(source.path)
        if not isinstance(entry, dict) or entry.get("") != content:
            entry = self.entries[source.path] = {"": content}
        if summarize.__name__ not in entry:
            entry[summarize.__name__] = summarize(source)
            self.changed = True
        return entry[summarize.__name__]
