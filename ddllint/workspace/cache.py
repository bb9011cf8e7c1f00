"""Results by root, each with the answers that the disk gave while it was made.

An entry is good while every question still gets the same answer. The cache is plain JSON under a
checksum, and nothing that goes wrong with it changes a result.
"""

import contextlib
import hashlib
import json
import os
from collections.abc import Sequence
from typing import Any

from ddllint.atomic import write_atomically
from ddllint.workspace.files import Unread
from ddllint.workspace.workspace import Workspace

FOLDER = ".ddllint_cache"
_FILES_KEPT = 8


def digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=16).hexdigest()


class Cache:
    """`settings` is everything else that results depend on. Each value of it has its own file."""

    def __init__(self, workspace: Workspace, settings: object) -> None:
        self.workspace = workspace
        self.folder = os.path.join(workspace.config.root, FOLDER)
        self.path = os.path.join(self.folder, digest(ascii(settings).encode()) + ".json")
        self.entries = self._read()
        self.changed = False
        self._answers: dict[tuple[str, ...], str] = {}

    def _read(self) -> dict[str, Any]:
        source = self.workspace.files.read(self.path)
        if isinstance(source, Unread):
            return {}
        try:
            document = json.loads(source.data)
            entries = document["entries"]
            return entries if document["checksum"] == self._checksum(entries) else {}
        except (ValueError, KeyError, TypeError, RecursionError):
            return {}

    def _checksum(self, entries: object) -> str:
        return digest(json.dumps([self.path, entries]).encode())

    def get(self, root: str) -> Any:
        try:
            entry = self.entries[root]
            holds = entry["answers"] == self._answer_all(entry["result"]["questions"])
            return entry["result"] if holds else None
        except (KeyError, TypeError, ValueError):
            return None

    def put(self, root: str, result: dict[str, Any]) -> None:
        self.entries[root] = {"answers": self._answer_all(result["questions"]), "result": result}
        self.changed = True

    def _answer_all(self, questions: Sequence[Sequence[str]]) -> str:
        for question in map(tuple, questions):
            if question not in self._answers:
                self._answers[question] = digest(ascii(self._answer(*question)).encode())
        return digest("".join(self._answers[tuple(question)] for question in questions).encode())

    def _answer(self, kind: str, subject: str, parts: str = "0") -> object:
        if kind != "file":
            return self.workspace.answer(kind, subject, parts)
        files = self.workspace.files
        source = files.read(subject)
        return files.real(subject), source if isinstance(source, Unread) else digest(source.data)

    def save(self) -> None:
        # A link here could have come with the repository, and point at anything.
        if not self.changed or os.path.islink(self.folder) or os.path.islink(self.path):
            return
        entries = {root: entry for root, entry in self.entries.items() if os.path.lexists(root)}
        with contextlib.suppress(OSError):
            os.makedirs(self.folder, exist_ok=True)
            with (
                contextlib.suppress(FileExistsError),
                open(os.path.join(self.folder, ".gitignore"), "x") as file,
            ):
                file.write("*\n")
            write_atomically(
                self.path,
                json.dumps({"checksum": self._checksum(entries), "entries": entries}).encode(),
            )
            stored = [entry for entry in os.scandir(self.folder) if entry.name.endswith(".json")]
            for entry in sorted(stored, key=lambda entry: entry.stat().st_mtime)[:-_FILES_KEPT]:
                os.unlink(entry.path)
