"""Decides which language each file of a workspace is in, and so which files of a folder are sources."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Protocol

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.workspace.config import FILE_NAME, Config
from ddllint.workspace.discovery import Listing
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within

_CONFIG_NAMES = (FILE_NAME, "pyproject.toml")
# As suffixes, this matches every file.
_ALL_FILES = ("",)


class KnownLanguages(Protocol):
    """The languages that plugins have registered, by name."""

    @property
    def languages(self) -> Collection[str]: ...

    @property
    def suffixes(self) -> tuple[str, ...]: ...

    @property
    def fallback_language(self) -> str: ...

    def language_by_suffix(self, path: str) -> str | None: ...

    def language_by_content(self, source: Source, among: Iterable[str]) -> str | None: ...


class LanguageChoice:
    """`paths` are the named files and folders, and `flag` is `--language`.

    `in_editor` has the language that the editor gives each open file.
    """

    def __init__(
        self,
        known: KnownLanguages,
        files: Files,
        config_at: Callable[[str], Config],
        paths: Sequence[str],
        flag: str | None,
        in_editor: Mapping[str, str],
    ) -> None:
        self._known, self._files, self._config_at = known, files, config_at
        self._paths, self._flag = paths, flag
        # A finding names its file by the real path, which differs for a link.
        self._named = {files.real(path) for path in paths}
        self._in_editor = {files.real(path): name for path, name in in_editor.items()}
        self._chosen: dict[str, str] = {}

    def of(self, path: str) -> str:
        if path not in self._chosen:
            self._chosen[path] = self._choose(path) or self._known.fallback_language
        return self._chosen[path]

    def assume(self, path: str, language: str) -> None:
        """Give a file the language that it has in another view of the workspace."""
        self._chosen[path] = language

    def is_source_name(self, path: str) -> bool:
        """Whether a file's suffix or a config gives it a language."""
        return bool(self._known.language_by_suffix(path) or self._configured(path))

    def sources(self, discover: Callable[[tuple[str, ...]], Listing]) -> Listing:
        """The source files among those that `discover` lists by their suffixes.

        Listing every file costs more, so that is done only where a config or the flag may choose others.
        """
        found = discover((*self._known.suffixes, *_CONFIG_NAMES))
        configs = [path for path in found.files if os.path.basename(path) in _CONFIG_NAMES]
        named = [path if self._files.disk.is_folder(path) else os.path.dirname(path) for path in self._paths]
        has_table, broken = False, []
        for folder in dict.fromkeys([*map(os.path.dirname, configs), *named]):
            try:
                if self._config_at(folder).languages:
                    has_table = True
            except UsageError as error:
                # The files that it would choose must not be passed over in silence.
                if any(b"languages" in self._files.data(os.path.join(folder, n)) for n in _CONFIG_NAMES):
                    broken.append((folder, f"its config is not valid: {error}"))
        if has_table or (self._flag and any(map(self._files.disk.is_folder, self._paths))):
            found = discover(_ALL_FILES)
            files = [path for path in found.files if self._is_source(path)]
        else:
            files = [path for path in found.files if path.lower().endswith(self._known.suffixes)]
        others = sorted({*found.files} - {*files}) if self._flag else []
        unrecognized = [path for path in others if os.path.basename(path) not in _CONFIG_NAMES]
        return Listing(files, [*found.closed, *broken], found.left_out, unrecognized)

    def _is_source(self, path: str) -> bool:
        """Whether a check of a folder takes this file."""
        return self.is_source_name(path) or bool(self._recognized_in_folder(path))

    def _choose(self, path: str) -> str | None:
        is_named = self._files.real(path) in self._named
        if is_named and self._flag:
            return self._flag
        # A name that no plugin has is reported with the other mistakes of its config.
        if (configured := self._configured(path)) and configured in self._known.languages:
            return configured
        if stated := self._by_editor_or_suffix(path):
            return stated
        return self._recognized(path, self._known.languages) if is_named else self._recognized_in_folder(path)

    def _configured(self, path: str) -> str | None:
        if os.path.basename(path) in _CONFIG_NAMES:
            return None
        try:
            table = self._config_at(os.path.dirname(path)).languages
        except UsageError:
            return None  # It is reported when a file under it is checked.
        return next((name for name, patterns in reversed(table) if patterns.match(path)), None)

    def _by_editor_or_suffix(self, path: str) -> str | None:
        by_editor = self._in_editor.get(self._files.real(path))
        by_suffix = self._known.language_by_suffix(path)
        if by_editor is None or by_editor not in self._known.languages:
            return by_suffix
        # An editor that is set up for the fallback language alone gives its name to every file.
        return by_suffix if by_suffix and by_editor == self._known.fallback_language else by_editor

    def _recognized_in_folder(self, path: str) -> str | None:
        if self._flag is None or not any(is_within(path, named) for named in self._paths):
            return None
        return self._recognized(path, [self._flag])

    def _recognized(self, path: str, among: Iterable[str]) -> str | None:
        source = self._files.read(path)
        return self._known.language_by_content(source, among) if isinstance(source, Source) else None
