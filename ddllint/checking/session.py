"""One view of a workspace with its config, plugins and rules."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ddllint import limits
from ddllint.checking.results import RootResult
from ddllint.errors import UsageError
from ddllint.lint.finding import Severity
from ddllint.lint.language import Language, UnreadableFile, unreadable
from ddllint.lint.registry import PLUGIN_ERRORS, Registry, describe
from ddllint.lint.runner import Runner
from ddllint.lint.selection import Selection, Selector
from ddllint.source import display_path
from ddllint.workspace.config import Config, default_config, find_config, load_config
from ddllint.workspace.files import Files, Unread, is_within, may_quote
from ddllint.workspace.workspace import Overrides, Workspace

if TYPE_CHECKING:
    from ddllint.checking.programs import Loading


@dataclass(frozen=True)
class Options:
    """What the command line says, apart from the paths."""

    config_file: str | None = None
    isolated: bool = False
    overrides: Overrides = Overrides()  # noqa: RUF009 - it is frozen
    selection: Selection = Selection()  # noqa: RUF009 - it is frozen
    plugins: tuple[str, ...] = ()


def absolute(path: str) -> str:
    """A named path as discovery would spell it: real, but for the last name of a file."""
    if os.path.isdir(path):
        return os.path.realpath(path)
    folder, name = os.path.split(path)
    return os.path.join(os.path.realpath(folder), name)


def choose_config(options: Options, paths: Sequence[str], folder: str) -> Config:
    """The config of the working folder, unless the paths lie elsewhere or have the only one."""
    if options.config_file is not None:
        return load_config(options.config_file)
    found = None if options.isolated else find_config(folder)
    config = found or default_config(folder)
    inside = any(is_within(path, config.root) for path in paths)
    if not paths or (found and inside):
        return config
    common = os.path.commonpath([path if os.path.isdir(path) else os.path.dirname(path) for path in paths])
    theirs = None if options.isolated else find_config(common)
    if theirs or inside or common == os.path.dirname(common):
        return theirs or config
    return default_config(common)


class Session:
    """`paths` are the named files and folders, as `absolute` gives them."""

    def __init__(
        self,
        options: Options,
        paths: Sequence[str],
        files: Files | None = None,
        registry: Registry | None = None,
        config: Config | None = None,
    ) -> None:
        self.options = options
        self.paths = list(paths)
        self.files = files or Files()
        self.config = config or choose_config(options, paths, os.getcwd())
        self.registry = registry or Registry(options.plugins)
        suffixes = tuple(s for language in self.registry.languages.values() for s in language.suffixes)
        self.workspace = Workspace(self.config, options.overrides, self.files, suffixes)
        for path in paths:
            self._trust(path)
        self._choose_rules()

    def with_files(self, files: Files, paths: Sequence[str] | None = None) -> Session:
        """The same settings on another view of the files."""
        return Session(
            self.options, self.paths if paths is None else paths, files, self.registry, self.config
        )

    def _trust(self, path: str) -> None:
        if not is_within(path, self.config.root):
            self.workspace.trusted.append(path if os.path.isdir(path) else os.path.dirname(path))

    def _choose_rules(self) -> None:
        config, rules = self.config, self.registry.rules
        lenient = bool(self.registry.failures)
        stated = Selector(rules, display_path(config.path or "config"), lenient)
        active = {name for name, rule in rules.items() if rule.default}
        active = stated.apply(Selection(config.select, config.extend_select, config.ignore), active)
        self.active = Selector(rules, "command line", lenient).apply(self.options.selection, active)
        self.file_ignores = [(patterns, stated.expand(names)) for patterns, names in config.per_file_ignores]
        stated.expand(config.options)
        # A rule's own entry outranks its family's.
        by_breadth = sorted(config.severity, key=lambda key: key in rules)
        severities = {
            name: Severity(config.severity[key]) for key in by_breadth for name in stated.expand([key])
        }
        shared = {"": {"entry-points": config.entry_points}} if config.entry_points is not None else {}
        self.runner = Runner(self.registry, self.active, severities, {**config.options, **shared})

    def language_of(self, path: str) -> Language:
        """A named file with no known suffix is taken for DDL."""
        return self.registry.language_of(path) or self.registry.languages["ddl"]

    def load(self, root: str, questions: set[tuple[str, ...]] | None = None) -> Loading:
        from ddllint.checking.programs import Loading, load_in_workspace

        questions = set() if questions is None else questions
        language = self.language_of(root)
        if language.name == "ddl":
            return load_in_workspace(self.workspace, root, questions)
        questions.add(("file", root))
        source = self.files.read(root)
        if isinstance(source, Unread):
            return Loading(unreadable(root, source.reason, source.detail))
        if not may_quote(source.path, self.workspace.trusted):
            return Loading(unreadable(root, "foreign", "it links to a file outside the workspace"))
        return Loading(language.analyze(source))

    def check_root(self, root: str) -> RootResult:
        """A failure of the engine or a plugin is part of the result, so that the run goes on."""
        questions: set[tuple[str, ...]] = set()
        try:
            with limits.room_to_work():
                result = self.check_loaded(root, self.load(root, questions))
        except UsageError:
            raise
        except PLUGIN_ERRORS as error:
            plugin = self.registry.origins["language", self.language_of(root).name]
            failure = f"plugin `{plugin}` failed on {display_path(root)}: {describe(error)}"
            return RootResult(root, files=[self.files.real(root)], failures={"": failure})
        result.questions = sorted(map(list, questions))
        return result

    def check_loaded(self, root: str, loading: Loading) -> RootResult:
        program = loading.program
        was_read = next(program.facts(UnreadableFile), None) is None
        findings, failures = self.runner.run(program, self.language_of(root).name if was_read else "")
        return RootResult(
            root,
            findings,
            files=[source.path for source in program.sources],
            inferred_preludes=list(loading.preludes),
            inferred_map=loading.include_map,
            near_misses=sorted(loading.near_misses),
            lacks_prelude=loading.lacks_prelude,
            is_schema=loading.is_schema,
            is_whole=program.is_whole,
            failures=failures,
        )
