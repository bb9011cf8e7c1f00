"""Which changes on disk the editor is asked to report, and which of those call for a new check."""

import os
import re
from collections.abc import Iterable, Sequence

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from ddllint.server.buffers import State
from ddllint.server.uris import to_path, to_uri
from ddllint.workspace.paths import is_within

_CAPABILITY = "workspace.did_change_watched_files"
# Beside the source files. Any JSON file may be a baseline.
_OTHER_ENDINGS = (".toml", ".json", ".gitignore")
_WILDCARD = re.compile(r"[*?\[\]{}\\]")

# A folder, or None for those of the editor, and a glob pattern in it.
_Pattern = tuple[str | None, str]


class Watching:
    """Sources and configs are watched by their endings, and any other file once it has been read."""

    def __init__(self, server: LanguageServer, suffixes: Sequence[str]) -> None:
        self._server = server
        self._endings = (*suffixes, *map(str.upper, suffixes), *_OTHER_ENDINGS)
        self._files: set[str] = set()
        # In lower case, since an absent include may turn up in another.
        self._names: set[str] = set()
        self._patterns: set[_Pattern] = set()

    def start(self, state: State) -> None:
        # When a folder is moved or deleted, editors report only the folder, which may have any name.
        any_folder = lsp.FileSystemWatcher("**/*", lsp.WatchKind.Create | lsp.WatchKind.Delete)
        self._register(state, [*(lsp.FileSystemWatcher(f"**/*{end}") for end in self._endings), any_folder])

    def add(self, state: State, files: set[str]) -> None:
        """Watch these real paths too, whether or not they exist."""
        new = files - self._files
        if not new:
            return
        self._files |= new
        self._names.update(os.path.basename(path).lower() for path in new)
        patterns = set(self._patterns_for(state, new)) - self._patterns
        self._patterns |= patterns
        if patterns:
            self._register(state, [_watcher(state, *pattern) for pattern in sorted(patterns, key=str)])

    def is_relevant(self, event: lsp.FileEvent) -> bool:
        """False for git's own files, and for a file that nothing reads, of which a build makes many."""
        path = to_path(event.uri) or ""
        if os.path.basename(path).lower() in self._names:
            return True
        if ".git" in path.split(os.sep)[:-1]:
            return False
        if event.type == lsp.FileChangeType.Deleted or path.lower().endswith(self._endings):
            return True
        return event.type == lsp.FileChangeType.Created and os.path.isdir(path)

    def _patterns_for(self, state: State, files: Iterable[str]) -> Iterable[_Pattern]:
        for path in files:
            folder, name = os.path.split(path)
            if not any(is_within(path, top) for top in state.folders):
                yield folder, "*"
            elif not name.endswith(self._endings):
                yield None, f"**/{_escaped(name)}"

    def _register(self, state: State, watchers: list[lsp.FileSystemWatcher]) -> None:
        if not state.client.has(f"{_CAPABILITY}.dynamic_registration"):
            return
        options = lsp.DidChangeWatchedFilesRegistrationOptions(watchers)
        name = f"files-{len(self._patterns)}"
        registration = lsp.Registration(name, lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        self._server.client_register_capability(lsp.RegistrationParams([registration]))


def _watcher(state: State, folder: str | None, pattern: str) -> lsp.FileSystemWatcher:
    if folder is None:
        return lsp.FileSystemWatcher(pattern)
    # Only a relative pattern makes an editor look outside its folders. Some older ones take a whole path.
    if state.client.has(f"{_CAPABILITY}.relative_pattern_support"):
        return lsp.FileSystemWatcher(lsp.RelativePattern(to_uri(folder), pattern))
    return lsp.FileSystemWatcher(f"{_escaped(folder.replace(os.sep, '/'))}/{pattern}")


def _escaped(name: str) -> str:
    """The protocol's patterns have no escape, but `?` matches any character."""
    return _WILDCARD.sub("?", name)
