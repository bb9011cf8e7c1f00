"""One consistent view of buffers, disk and configs. Everything here runs on the analysis thread."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.checking.run.session import Options, Session
from ddllint.lint.editor.document import Document
from ddllint.lint.editor.moves import Moves
from ddllint.lint.editor.support import EditorSupport
from ddllint.lint.registry import Registry
from ddllint.server.buffers import BOM, Buffer, State
from ddllint.server.disk import CachedDisk, MovedDisk
from ddllint.server.languages import editor_supports
from ddllint.server.positions import Positions
from ddllint.server.project import Project
from ddllint.server.uris import Spelling
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within
from ddllint.workspace.workspace import workspace_roots

_NO_SUPPORT = EditorSupport()


class Snapshot:
    """It reuses the syntax trees and programs of `earlier` that are still valid."""

    def __init__(
        self,
        options: Options,
        registry: Registry,
        state: State,
        earlier: Snapshot | None,
        changes: Mapping[str, bytes] | None = None,
        disk: CachedDisk | None = None,
    ) -> None:
        in_editor = tuple(sorted((buffer.path, buffer.language) for buffer in state.buffers.values()))
        overrides = options.overrides._replace(editor_languages=in_editor)
        # An editor that lacks a team's plugin still follows the rest of the config.
        self.options = options._replace(overrides=overrides, lenient=True)
        self.registry, self.state = registry, state
        self._supports = editor_supports(registry)
        self._disk: CachedDisk = disk or CachedDisk()
        # By workspace root, why its configs cannot be used, or None. It is found out once for each disk.
        self._config_errors: dict[str, str | None] = {}
        if earlier and earlier.state.disk_version == state.disk_version and earlier._refresh_disk():
            self._disk, self._config_errors = earlier._disk, dict(earlier._config_errors)
        buffers = state.buffers.values()
        overlays = {buffer.path: buffer.as_saved() for buffer in buffers}
        self.files: Files = Files(
            {**overlays, **(changes or {})}, earlier.files if earlier else None, self._disk
        )
        self.open = {self.files.real(buffer.path): buffer for buffer in buffers}
        # To show to the user: broken configs and failed plugins, and the parts of configs that are ignored.
        self.errors = list(registry.failures)
        self.warnings: list[str] = []
        # The paths of the baselines that the checks so far have used.
        self.baselines: set[str] = set()
        self._positions: dict[Source, Positions] = {}
        self._workspace_roots: dict[str, str] = {}
        self._projects: dict[str, Project] = {}
        for top in dict.fromkeys(self._workspace_root(buffer.path) for buffer in buffers):
            self._add_project(top, earlier._projects.get(top) if earlier else None)

    def _refresh_disk(self) -> bool:
        """Prepare the cached disk for the next snapshot. False if a config has changed since.

        Not every editor watches files.
        """
        self._disk.forget(path for project in self._projects.values() for path in project.files_read())
        return not self._disk.has_changed(self.registry.suffixes)

    def files_read(self) -> set[str]:
        """The real paths of all that the checks so far have read, or have found to be absent."""
        return self._disk.paths_read() | set(map(self.files.real, self.baselines))

    def _workspace_root(self, path: str) -> str:
        """The root of a file's workspace. The editor's folder stands in for the working folder."""
        folder = os.path.dirname(path)
        if folder not in self._workspace_roots:
            here = min((top for top in self.state.folders if is_within(folder, top)), key=len, default=folder)
            [self._workspace_roots[folder]] = workspace_roots(
                [path], self.options.overrides, self.files, here
            )
        return self._workspace_roots[folder]

    def _add_project(self, top: str, earlier: Project | None) -> Project:
        buffers = self.state.buffers.values()
        paths = [buffer.path for buffer in buffers if self._workspace_root(buffer.path) == top]
        if not self._config_errors.get(top):
            try:
                project = Project(Session(self.options, paths, self.files, self.registry, top), earlier)
                if top not in self._config_errors:
                    for path in paths:
                        project.all_roots(path)  # Raises if the config names a prelude that is missing.
                self._config_errors[top] = None
            except UsageError as error:
                self._config_errors[top] = f"{error}; checking with the default settings"
        if config_error := self._config_errors[top]:
            self.errors.append(config_error)
            overrides = self.options.overrides._replace(config_file=None, isolated=True)
            options = self.options._replace(overrides=overrides)
            project = Project(Session(options, paths, self.files, self.registry, top), earlier)
        self._projects[top] = project
        return project

    def project(self, path: str) -> Project:
        """The project of a file, open or not."""
        top = self._workspace_root(path)
        return self._projects.get(top) or self._add_project(top, None)

    def projects(self) -> list[Project]:
        """The projects of the open documents and of the editor's folders."""
        paths = [buffer.path for buffer in self.state.buffers.values()]
        paths += [os.path.join(folder, "any-file") for folder in self.state.folders]
        return list(dict.fromkeys(map(self.project, paths)))

    def roots_for(self, paths: Iterable[str]) -> list[str]:
        """A schema may be used in several projects, so all of them are asked."""
        asked = ((project, path) for path in paths for project in [self.project(path), *self.projects()])
        return list(
            dict.fromkeys(root for project, path in asked for root in project.roots_with_excluded(path))
        )

    def document(self, path: str) -> Document | None:
        """None if the file cannot be read, or is too large."""
        source = self.files.read(path)
        return Document(self, path, source) if isinstance(source, Source) else None

    def editor_support(self, path: str) -> EditorSupport:
        return self._supports.get(type(self.project(path).session.language_of(path)), _NO_SUPPORT)

    def is_open(self, path: str) -> bool:
        return self.files.real(path) in self.open

    def is_in_editor_folder(self, path: str) -> bool:
        return any(is_within(path, self.files.real(folder)) for folder in self.state.folders)

    def with_buffer(self, buffer: Buffer) -> Snapshot:
        return Snapshot(self.options, self.registry, self.state.with_buffer(buffer), self)

    def with_text(self, path: str, text: str) -> Snapshot:
        buffer = self.open[self.files.real(path)]
        mark = BOM if buffer.text.startswith(BOM) else ""
        return self.with_buffer(replace(buffer, text=mark + text))

    def with_contents(self, changes: Mapping[str, bytes]) -> Snapshot:
        return Snapshot(self.options, self.registry, self.state.after_disk_change(), self, changes)

    def with_moves(self, moves: Moves, changes: Mapping[str, bytes]) -> Snapshot:
        buffers = {
            key: replace(buffer, path=moves.new_path(buffer.path))
            for key, buffer in self.state.buffers.items()
        }
        contents = {moves.new_path(path): data for path, data in {**self.files.overlays, **changes}.items()}
        state = replace(self.state, buffers=buffers)
        return Snapshot(self.options, self.registry, state, None, contents, MovedDisk(self._disk, moves))

    def positions(self, source: Source) -> Positions:
        if source not in self._positions:
            buffer = self.open.get(source.path)
            mark = BOM if buffer and buffer.text.startswith(BOM) else ""
            self._positions[source] = Positions(mark + source.text, self.state.encoding, len(mark))
        return self._positions[source]

    def uri(self, path: str) -> str:
        """How the editor spells a real path."""
        return self.open[path].uri if path in self.open else self._spelling.uri(path)

    @cached_property
    def _spelling(self) -> Spelling:
        known = [*self.state.folder_uris, *(buffer.uri for buffer in self.state.buffers.values())]
        return Spelling(known, self.files.real)
