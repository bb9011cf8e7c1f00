"""One view of a workspace, with its plugins, the map of each language and the settings of each config."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import NamedTuple

from ddllint.checking.run.settings import Settings
from ddllint.lint.language import BaseProgram, Language
from ddllint.lint.registry import Registry
from ddllint.lint.selection import Selection
from ddllint.workspace.config import Config
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_checkout
from ddllint.workspace.roots import Root, RootMap
from ddllint.workspace.workspace import Overrides, Question, Workspace, workspace_roots


class Options(NamedTuple):
    """What the command line says, apart from the paths. For `lenient`, see `Settings`."""

    overrides: Overrides = Overrides()
    selection: Selection = Selection()
    plugins: tuple[str, ...] = ()
    lenient: bool = False
    # Whether the rules that compare revisions may run.
    comparing: bool = False
    # Whether to judge the commit that a hook runs for, and not the working files.
    hook: bool = False
    # Whether the hook got no paths, which then does not stand for the whole workspace.
    has_no_paths: bool = False
    # Where the cache is kept, if not in each workspace.
    cache_dir: str | None = None


class Loading(NamedTuple):
    """A root's program. `questions` are all that loading asked of the disk, for the cache to ask again."""

    root: Root
    program: BaseProgram
    questions: set[Question]


def absolute(path: str) -> str:
    """A path from the command line, in the absolute form in which the workspace lists its files."""
    return Files().located(path)


class Session:
    """`paths` are the named files and folders of one workspace, as `absolute` gives them."""

    def __init__(
        self,
        options: Options,
        paths: Sequence[str],
        files: Files | None = None,
        registry: Registry | None = None,
        root: str | None = None,
    ) -> None:
        self.options = options
        self.paths = list(paths)
        self.files = files or Files()
        self.registry = registry or Registry(options.plugins)
        root = root or next(iter(workspace_roots(paths, options.overrides, self.files)))
        if options.overrides.language is not None:
            self.registry.require_language(options.overrides.language, "--language")
        self.workspace = Workspace(root, paths, options.overrides, self.files, self.registry)
        self.workspace.prunes_named_files = options.hook
        # Programs that were loaded already, by root, for the next `load` to take.
        self.kept: dict[str, Loading] = {}
        self._maps: dict[str, RootMap] = {}
        self._settings: dict[str | None, Settings] = {}
        # A bad config is reported even if there turns out to be nothing to check.
        folders = [path if self.files.disk.is_folder(path) else os.path.dirname(path) for path in paths]
        self.named_settings = [self.settings(self.workspace.config_at(one)) for one in dict.fromkeys(folders)]

    def with_files(self, files: Files, paths: Sequence[str] | None = None) -> Session:
        """The same options on another view of the files."""
        paths = self.paths if paths is None else paths
        session = Session(self.options, paths, files, self.registry, self.workspace.root)
        # A fix does not change a file's language, and nor does naming it only to check it again.
        session.workspace.languages = self.workspace.languages
        if files.disk is self.files.disk:
            session.workspace.listing = self.workspace.listing
        return session

    def settings(self, config: Config) -> Settings:
        if config.path not in self._settings:
            options = self.options
            self._settings[config.path] = Settings(
                config, options.selection, self.registry, options.lenient, options.comparing
            )
        return self._settings[config.path]

    def settings_of(self, path: str, root: str | None = None) -> Settings:
        """The settings of a file's nearest config. If it has none, those of the `root` that uses it."""
        space = self.workspace
        if root is not None and (space.config_of(path).path is None or space.is_borrowed(path)):
            path = root
        return self.settings(space.config_of(path))

    def language_of(self, path: str) -> Language:
        return self.registry.languages[self.workspace.languages.of(path)]

    def map_of(self, path: str) -> RootMap:
        language = self.language_of(path)
        if language.name not in self._maps:
            self._maps[language.name] = language.map_roots(self.workspace)
        return self._maps[language.name]

    def is_root(self, path: str) -> bool:
        """Whether a file exists, and is checked as a program and not only as a part of another."""
        return self.files.disk.exists(path) and path in self.map_of(path).own_roots(path)

    def load(self, root: Root | str) -> Loading:
        """The program of a root, or of a file taken as one."""
        root = self.map_of(root).root(root) if isinstance(root, str) else root
        kept = self.kept.pop(root.path, None)
        if kept and kept.root.context == root.context:
            return kept._replace(root=root)
        questions: set[Question] = {("language", root.path)}
        program = self.language_of(root.path).load_root(self.workspace, root, questions)
        return Loading(root, program, questions)


def open_sessions(options: Options, paths: Sequence[str], files: Files) -> list[Session]:
    """One session for each workspace that the paths lie in."""
    registry, roots = Registry(options.plugins), workspace_roots(paths, options.overrides, files)
    return [open_session(options, own, files, registry, root) for root, own in roots.items()]


def open_session(
    options: Options, paths: Sequence[str], files: Files, registry: Registry | None, root: str
) -> Session:
    """A plain check reads the disk. A comparison or a hook reads the files that git would commit."""
    if not (options.hook or options.comparing) or not is_checkout(root):
        return Session(options, paths, files, registry, root)
    if not options.hook:
        from ddllint.workspace.checkout import Checkout

        return Session(options, paths, Files(files.overlays, disk=Checkout(root)), registry, root)
    from ddllint.workspace.hooks import hook_view

    registry = registry or Registry(options.plugins)
    named = [] if options.has_no_paths else paths
    suffixes = tuple({os.path.splitext(path)[1].lower() for path in named} - {""})
    usual = registry.languages[registry.fallback_language].suffixes
    disk, paths = hook_view(root, named, suffixes or usual, options.comparing)
    return Session(
        options._replace(has_no_paths=False), paths, Files(files.overlays, disk=disk), registry, root
    )
