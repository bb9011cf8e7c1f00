"""Which changes on disk the editor is asked to report, and which of those call for a new check."""

import os
from collections.abc import Sequence

from lsprotocol import types as lsp

from ddllint.server.uris import to_path

# Beside the source files. Any JSON file may be a baseline.
_OTHER_ENDINGS = (".toml", ".json", ".gitignore")


def watchers(suffixes: Sequence[str]) -> list[lsp.FileSystemWatcher]:
    endings = [*suffixes, *map(str.upper, suffixes), *_OTHER_ENDINGS]
    # When a folder is moved or deleted, editors report only the folder, which may have any name.
    any_folder = lsp.FileSystemWatcher("**/*", lsp.WatchKind.Create | lsp.WatchKind.Delete)
    return [*(lsp.FileSystemWatcher(f"**/*{ending}") for ending in endings), any_folder]


def is_relevant(event: lsp.FileEvent, suffixes: Sequence[str]) -> bool:
    """False for git's own files, and for a new file of another kind, of which a build makes many."""
    path = to_path(event.uri) or ""
    if ".git" in path.split(os.sep)[:-1]:
        return False
    is_watched = path.lower().endswith((*suffixes, *_OTHER_ENDINGS))
    return event.type != lsp.FileChangeType.Created or is_watched or os.path.isdir(path)
