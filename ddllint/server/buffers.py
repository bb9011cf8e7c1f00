"""The editor's open documents and settings. These values are immutable, so threads can share them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any
from urllib.parse import quote

from ddllint.base.source import Source
from ddllint.checking.run.session import absolute
from ddllint.server import uris
from ddllint.server.client import Client
from ddllint.server.positions import Positions

BOM = "\ufeff"
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_SNIFFED_BYTES = 512


@dataclass(frozen=True, eq=False)
class Buffer:
    uri: str
    path: str
    version: int
    text: str
    # The editor's name for its language.
    language: str = ""

    def edited(self, version: int, changes: Iterable[Any], encoding: str) -> Buffer:
        """Each change has the new `text`, and a `range` unless it replaces the whole document."""
        text = self.text
        for change in changes:
            if hasattr(change, "range"):
                positions = Positions(text, encoding)
                start, end = positions.offset(change.range.start), positions.offset(change.range.end)
                text = text[:start] + change.text + text[end:]
            else:
                text = change.text
        return replace(self, version=version, text=text)

    def as_saved(self) -> bytes:
        """The bytes that saving would write: editors hide a file's BOM and encoding, and keep them."""
        text = _SURROGATE.sub("\ufffd", self.text)
        if text.startswith(BOM):
            return text.encode()
        saved = Source(self.path, _head(self.path))
        return saved.mark + text.encode(saved.encoding)


@dataclass(frozen=True, eq=False)
class State:
    """`buffers` are by the identity of their URI, with the one touched last at the end."""

    buffers: Mapping[str, Buffer] = field(default_factory=dict)
    folder_uris: tuple[str, ...] = ()
    client: Client = field(default_factory=Client)
    encoding: str = "utf-16"
    # It is incremented whenever files may have changed on disk.
    disk_version: int = 0

    @cached_property
    def folders(self) -> list[str]:
        return [path for path in map(_file_path, self.folder_uris) if path]

    def buffer(self, uri: str) -> Buffer | None:
        return self.buffers.get(uris.identity(uri))

    def with_buffer(self, buffer: Buffer) -> State:
        return replace(self, buffers={**self.without(buffer.uri).buffers, uris.identity(buffer.uri): buffer})

    def without(self, uri: str) -> State:
        gone = uris.identity(uri)
        return replace(self, buffers={key: item for key, item in self.buffers.items() if key != gone})

    def after_disk_change(self) -> State:
        return replace(self, disk_version=self.disk_version + 1)

    def path_for(self, uri: str) -> str:
        """A buffer that has no file is placed in the first workspace folder."""
        folder = self.folders[0] if self.folders else os.getcwd()
        return _file_path(uri) or os.path.join(folder, quote(uri, safe=""))


def _file_path(uri: str) -> str | None:
    path = uris.to_path(uri)
    return path and absolute(path)


def _head(path: str) -> bytes:
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                return file.read(_SNIFFED_BYTES)
    except OSError:
        pass
    return b""
