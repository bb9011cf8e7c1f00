"""One consistent view of buffers, disk and configs. Everything here runs on the analysis thread."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import cached_property

from lsprotocol import types as lsp

from ddllint.checking.session import Options, Session, choose_config
from ddllint.errors import UsageError
from ddllint.lint.registry import Registry
from ddllint.server.buffers import MARK, Buffer, State
from ddllint.server.positions import Positions
from ddllint.server.project import Project
from ddllint.server.uris import Spelling
from ddllint.source import Source, Span
from ddllint.workspace.config import Config, default_config
from ddllint.workspace.files import Files, is_within


class Snapshot:
    """It takes over the parses and programs of `earlier` that are still good."""

    def __init__(
        self,
        options: Options,
        registry: Registry,
        state: State,
        earlier: Snapshot | None,
        changes: Mapping[str, bytes] | None = None,
    ) -> None:
        self.options, self.registry, self.state = options, registry, state
        buffers = state.buffers.values()
        overlays = {buffer.path: buffer.as_saved() for buffer in buffers}
        self.files: Files = Files(
            {**overlays, **(changes or {})}, dict(earlier.files.trees) if earlier else {}
        )
        self.open = {self.files.real(buffer.path): buffer for buffer in buffers}
        # What the user should hear of: broken configs and failed plugins.
        self.troubles = list(registry.failures)
        self._positions: dict[Source, Positions] = {}
        self._by_config: dict[str, Project] = {}
        self._by_path: dict[str, Project] = {}
        groups: dict[str, tuple[Config, list[str]]] = {}
        for buffer in buffers:
            config = self._config(buffer.path)
            groups.setdefault(repr(config), (config, []))[1].append(buffer.path)
        for key, (config, paths) in groups.items():
            project = self._by_config[key] = self._project(config, paths, earlier)
            self._by_path.update(dict.fromkeys(paths, project))

    def _config(self, path: str) -> Config:
        """The config nearest to the file. With none, the workspace folder is the root."""
        folder = os.path.dirname(path)
        top = min((top for top in self.state.folders if is_within(path, top)), key=len, default=folder)
        try:
            config = choose_config(self.options, [path], folder)
        except UsageError as error:
            self._note_broken(error)
            config = default_config(folder)
        in_git = os.path.exists(os.path.join(config.root, ".git"))
        return config if config.path or in_git else default_config(top)

    def _project(self, config: Config, paths: list[str], earlier: Snapshot | None) -> Project:
        before = earlier._by_config.get(repr(config)) if earlier else None
        same_disk = earlier is not None and earlier.state.disk_version == self.state.disk_version

        def project(config: Config) -> Project:
            session = Session(self.options, paths, self.files, self.registry, config)
            alike = before is not None and repr(before.session.config) == repr(config)
            return Project(session, before if alike else None, same_disk)

        try:
            return project(config)
        except UsageError as error:
            self._note_broken(error)
            return project(default_config(config.root))

    def _note_broken(self, error: UsageError) -> None:
        self.troubles.append(f"{error}; checking with the default settings")

    def project(self, buffer: Buffer) -> Project:
        return self._by_path[buffer.path]

    def ddl_sources(self) -> list[Source]:
        """The DDL files of the workspace folders and of the open documents' projects, less the excluded."""
        for folder in self.state.folders:
            config = self._config(os.path.join(folder, ""))
            if repr(config) not in self._by_config:
                self._by_config[repr(config)] = self._project(config, [], None)
        sessions = [project.session for project in self._by_config.values()]
        paths = [p for s in sessions for p in s.workspace.paths if not s.config.exclude.match(p)]
        return [source for source in dict.fromkeys(map(self.files.read, paths)) if isinstance(source, Source)]

    def having(self, buffer: Buffer) -> Snapshot:
        """A view on the side, in which one document has other text."""
        return Snapshot(self.options, self.registry, self.state.having(buffer), self)

    def changed(self, changes: Mapping[str, bytes]) -> Snapshot:
        """A view on the side, in which the disk is read again, and these files have other bytes."""
        return Snapshot(self.options, self.registry, self.state.after_disk_change(), self, changes)

    def positions(self, source: Source) -> Positions:
        if source not in self._positions:
            buffer = self.open.get(source.path)
            mark = MARK if buffer and buffer.text.startswith(MARK) else ""
            self._positions[source] = Positions(mark + source.text, self.state.encoding, len(mark))
        return self._positions[source]

    def uri(self, path: str) -> str:
        """How the editor spells a real path."""
        return self.open[path].uri if path in self.open else self._spelling.uri(path)

    @cached_property
    def _spelling(self) -> Spelling:
        known = [*self.state.folder_uris, *(buffer.uri for buffer in self.state.buffers.values())]
        return Spelling(known, self.files.real)

    def range(self, span: Span) -> lsp.Range:
        return self.positions(span.source).range(span.start, span.end)

    def location(self, span: Span) -> lsp.Location:
        return lsp.Location(self.uri(span.source.path), self.range(span))
