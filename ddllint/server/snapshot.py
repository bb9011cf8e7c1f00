"""One consistent view of buffers, disk and configs. Everything here runs on the analysis thread."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

from lsprotocol import types as lsp

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span
from ddllint.checking.session import Options, Session
from ddllint.ddl.ide.scope_index import ScopeIndex
from ddllint.lint.registry import Registry
from ddllint.server.buffers import MARK, Buffer, State
from ddllint.server.disk import RememberedDisk
from ddllint.server.positions import Positions
from ddllint.server.project import Project
from ddllint.server.uris import Spelling
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within
from ddllint.workspace.workspace import workspace_roots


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
        self._disk: RememberedDisk = RememberedDisk()
        # By workspace root, why its configs cannot be used, or None. It is found out once for each disk.
        self._faults: dict[str, str | None] = {}
        if earlier and earlier.state.disk_version == state.disk_version:
            self._disk, self._faults = earlier._disk, dict(earlier._faults)
            # No editor watches every file that an open one may include.
            self._disk.forget(path for project in earlier._projects.values() for path in project.files_read())
        buffers = state.buffers.values()
        overlays = {buffer.path: buffer.as_saved() for buffer in buffers}
        self.files: Files = Files(
            {**overlays, **(changes or {})}, earlier.files if earlier else None, self._disk
        )
        self.open = {self.files.real(buffer.path): buffer for buffer in buffers}
        # What the user should hear of: broken configs and failed plugins.
        self.troubles = list(registry.failures)
        self._positions: dict[Source, Positions] = {}
        self._tops: dict[str, str] = {}
        self._projects: dict[str, Project] = {}
        for top in dict.fromkeys(self._top(buffer.path) for buffer in buffers):
            self._add_project(top, earlier._projects.get(top) if earlier else None)

    def _top(self, path: str) -> str:
        """The root of a file's workspace. The editor's folder stands in for the working folder."""
        folder = os.path.dirname(path)
        if folder not in self._tops:
            here = min((top for top in self.state.folders if is_within(folder, top)), key=len, default=folder)
            [self._tops[folder]] = workspace_roots([path], self.options.overrides, self.files, here)
        return self._tops[folder]

    def _add_project(self, top: str, earlier: Project | None) -> Project:
        buffers = self.state.buffers.values()
        paths = [buffer.path for buffer in buffers if self._top(buffer.path) == top]
        if not self._faults.get(top):
            try:
                project = Project(Session(self.options, paths, self.files, self.registry, top), earlier)
                for path in () if top in self._faults else paths:
                    project.all_roots(path)  # A config that names a missing prelude is to fail here.
                self._faults[top] = None
            except UsageError as error:
                self._faults[top] = f"{error}; checking with the default settings"
        if fault := self._faults[top]:
            self.troubles.append(fault)
            overrides = self.options.overrides._replace(config_file=None, isolated=True)
            options = self.options._replace(overrides=overrides)
            project = Project(Session(options, paths, self.files, self.registry, top), earlier)
        self._projects[top] = project
        return project

    def project(self, path: str) -> Project:
        """That of a file, open or not."""
        top = self._top(path)
        return self._projects.get(top) or self._add_project(top, None)

    def projects(self) -> list[Project]:
        """Those of the open documents and of the editor's folders."""
        paths = [buffer.path for buffer in self.state.buffers.values()]
        paths += [os.path.join(folder, "any.ddl") for folder in self.state.folders]
        return list(dict.fromkeys(map(self.project, paths)))

    def roots_for(self, paths: Iterable[str]) -> list[str]:
        """Those that have one of these files, or might as well. A schema may serve several projects."""
        asked = ((project, path) for path in paths for project in [self.project(path), *self.projects()])
        return list(
            dict.fromkeys(root for project, path in asked for root in project.roots_with_excluded(path))
        )

    def programs_with(self, source: Source) -> Iterator[tuple[str, ScopeIndex]]:
        """Every root whose program has a file, with that program."""
        for root in self.roots_for([source.path]):
            yield from ((root, layout) for layout in self.project(root).layouts([root], source))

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
