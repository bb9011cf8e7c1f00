"""Loads plugins and gathers their rules, formats and languages. A faulty plugin is reported and skipped."""

import importlib
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stdout
from functools import partial
from typing import Any, TypeVar

import pluggy

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.base.suggest import unknown
from ddllint.lint import hookspecs, installed_plugins
from ddllint.lint.finding import Severity
from ddllint.lint.hookspecs import Mention
from ddllint.lint.installed_plugins import InstalledPlugin
from ddllint.lint.language import ANY_LANGUAGE, BaseProgram, Language
from ddllint.lint.output import OutputFormat
from ddllint.lint.rule import LanguageRule
from ddllint.lint.rule_table import RuleSet, RuleTable

T = TypeVar("T")
# A plugin's version and files, which cached results depend on. A bundled plugin lists its module's file.
# Any other lists none, and has a digest of all its code in its version.
Version = tuple[str, list[str]]
_HOOKS = ("ddllint_rules", "ddllint_formats", "ddllint_languages", "ddllint_hover", "ddllint_mentions")
_NAME = re.compile(r"[\w.-]+(/[\w.-]+)?", re.ASCII)
_LOADERS = (__name__, "ddllint.lint.plugin_code")
_PLUMBING = ("contextlib", "importlib", "pluggy")
# A plugin that calls sys.exit() must not end the run either.
PLUGIN_ERRORS = (Exception, SystemExit)


def describe(error: BaseException) -> str:
    """An exception and the line that raised it, without a traceback.

    Where a plugin called into ddllint or Python's library, the line is the plugin's own.
    """
    frames: list[tuple[bool, int, str]] = []
    trace = error.__traceback__
    while trace is not None:
        module, file = trace.tb_frame.f_globals.get("__name__", ""), trace.tb_frame.f_code.co_filename
        package = module.partition(".")[0]
        if not file.startswith("<") and module not in _LOADERS and package not in _PLUMBING:
            is_plugin = package != "ddllint" and package not in sys.stdlib_module_names
            frames.append((is_plugin, len(frames), f" ({os.path.basename(file)}:{trace.tb_lineno})"))
        trace = trace.tb_next
    return f"{type(error).__name__}: {error}".removesuffix(": ") + (max(frames)[2] if frames else "")


class Registry:
    def __init__(self, plugin_files: Sequence[str] = ()) -> None:
        self.rules = RuleTable(self._load_rules, lambda: list(self.languages))
        # The plugins whose `ddllint_rules` takes a language, each with the languages that it was asked for.
        self._asked: dict[str, set[str]] = {}
        self.formats: dict[str, OutputFormat] = {}
        self.languages: dict[str, Language] = {}
        self.failures: list[str] = []
        # The plugin that gave each ("rule" | "format" | "language", name).
        self.origins: dict[tuple[str, str], str] = {}
        self.versions: dict[str, Version] = {}
        self.manager = pluggy.PluginManager("ddllint")
        self.manager.add_hookspecs(hookspecs)
        self._load_installed()
        for path in {os.path.realpath(path): path for path in plugin_files}.values():
            if not os.path.isfile(path):
                raise UsageError(f"cannot read the plugin {path}: no such file")
            self._load(path, partial(_load_file, path))

    def _load_installed(self) -> None:
        # ddllint's own come first, so that in a clash of names it is the newcomer that is refused.
        points = installed_plugins.installed()
        points.sort(key=lambda point: (point.distribution != "ddllint", point.distribution, point.name))
        if not points or points[0].distribution != "ddllint":
            raise UsageError("ddllint's own rules are not registered; install it with `pip install .`")
        for point in points:
            name = point.name if point.name not in self.versions else f"{point.name} of {point.distribution}"
            self._load(name, partial(_load_entry_point, point))

    def _load(self, name: str, load: Callable[[], tuple[object, Version]]) -> None:
        with self._loading(name):
            plugin, self.versions[name] = load()
            self._register(name, plugin)

    @contextmanager
    def _loading(self, plugin: str) -> Iterator[None]:
        try:
            with redirect_stdout(sys.stderr):  # A stray `print` must not spoil the results.
                yield
        except PLUGIN_ERRORS as error:
            self._note_once(f"plugin `{plugin}` failed to load: {describe(error)}")

    def _register(self, name: str, plugin: object) -> None:
        others = self.manager.get_plugins()
        self.manager.register(plugin, name)
        self._check_hooks(plugin)
        offers = self.manager.hook.ddllint_rules.get_hookimpls()
        if any(offer.plugin is plugin and "language" in offer.argnames for offer in offers):
            self._asked[name] = set()
        else:
            for item in self._call("ddllint_rules", others, language=ANY_LANGUAGE):
                self.add_rule(item, name)
        for item in self._call("ddllint_formats", others):
            self._add("format", self.formats, item, name, _instance_fault(item, OutputFormat))
        for item in self._call("ddllint_languages", others):
            self._add("language", self.languages, item, name, self._language_fault(item))

    def _load_rules(self, language: str) -> None:
        for name, asked in self._asked.items():
            if language not in asked:
                asked.add(language)
                others = self.manager.get_plugins() - {self.manager.get_plugin(name)}
                with self._loading(name):
                    for item in self._call("ddllint_rules", others, language=language):
                        self._add("rule", self.rules.loaded, item, name, _rule_fault(item))

    def _check_hooks(self, plugin: object) -> None:
        hooks = self.manager.get_hookcallers(plugin) or []
        if not hooks:
            raise LookupError("it has no function marked with `@hookimpl`")
        for hook in hooks:
            if not hook.has_spec():
                raise LookupError(f"there is no hook `{hook.name}`; the hooks are {', '.join(_HOOKS)}")
        for name in _HOOKS:
            if callable(getattr(plugin, name, None)) and all(hook.name != name for hook in hooks):
                raise LookupError(f"`{name}` is not marked with `@hookimpl`")

    def _call(self, hook: str, without: Iterable[object], **arguments: object) -> list[Any]:
        """Call one plugin's hook alone, so that a failure has a name."""
        results = self.manager.subset_hook_caller(hook, without)(**arguments)
        if not all(isinstance(result, Iterable) and not isinstance(result, str) for result in results):
            raise TypeError(f"`{hook}` must return a list")
        return [item for result in results for item in result]

    def hover(self, program: BaseProgram, name: str) -> list[str]:
        """The lines that plugins add to the hover of a definition."""
        lines = self._ask("ddllint_hover", str, program=program, name=name)
        return [" ".join(line.splitlines()) for line in lines]

    def mentions(self, program: BaseProgram) -> list[Mention]:
        """The words in comments that stand for definitions."""
        return self._ask("ddllint_mentions", Mention, program=program)

    def _ask(self, hook: str, kind: type[T], **arguments: object) -> list[T]:
        """Every plugin's answers. One that fails is noted in `failures`, and the others still answer."""
        answers: list[T] = []
        for offer in getattr(self.manager.hook, hook).get_hookimpls():
            try:
                with redirect_stdout(sys.stderr):
                    items = self._call(hook, self.manager.get_plugins() - {offer.plugin}, **arguments)
                if not all(isinstance(item, kind) for item in items):
                    raise TypeError(f"it must return a list of `{kind.__name__}`")
                answers += items
            except PLUGIN_ERRORS as error:
                failure = f"`{hook}` of plugin `{offer.plugin_name}` failed: {describe(error)}"
                self._note_once(failure)
        return answers

    def _note_once(self, failure: str) -> None:
        if failure not in self.failures:
            self.failures.append(failure)

    def add_rule(self, rule: Any, plugin: str) -> None:
        self.rules.load_all()  # In a clash of names, it is the newcomer that is refused.
        self._add("rule", self.rules.loaded, rule, plugin, _rule_fault(rule))

    def _add(self, kind: str, table: dict[str, Any], item: Any, plugin: str, fault: str | None) -> None:
        if fault:
            title = (item if isinstance(item, type) else type(item)).__name__
            self.failures.append(
                f"plugin `{plugin}` offers `{title}`, which is not a well-formed {kind}: {fault}"
            )
        elif item.name in table:
            owner = self.origins[kind, item.name]
            self.failures.append(
                f"plugin `{plugin}` reuses the {kind} name `{item.name}` of plugin `{owner}`"
            )
        else:
            table[item.name] = item
            self.origins[kind, item.name] = plugin

    def _language_fault(self, item: Any) -> str | None:
        if fault := _instance_fault(item, Language):
            return fault
        suffixes = getattr(item, "suffixes", None)
        if not (suffixes and isinstance(suffixes, tuple) and all(map(_is_suffix, suffixes))):
            return '`suffixes` must be a tuple in lower case, like (".ini",)'
        for other in self.languages.values():
            if other.name != item.name and (taken := sorted(set(suffixes) & set(other.suffixes))):
                return f"`{taken[0]}` belongs to the language `{other.name}`"
        return None

    @property
    def fatal_rules(self) -> RuleSet:
        """The names of the rules whose findings mean that a program is broken."""
        return RuleSet(self.rules, lambda rule: bool(rule.fatal))

    @property
    def suffixes(self) -> tuple[str, ...]:
        return tuple(suffix for language in self.languages.values() for suffix in language.suffixes)

    @property
    def fallback_language(self) -> str:
        return next(name for name, language in self.languages.items() if language.is_fallback)

    def language_by_suffix(self, path: str) -> str | None:
        folded = path.lower()
        return next((name for name, item in self.languages.items() if folded.endswith(item.suffixes)), None)

    def language_by_content(self, source: Source, among: Iterable[str]) -> str | None:
        """The first of some languages that recognizes a file. One that fails is noted in `failures`."""
        for name in among:
            try:
                with redirect_stdout(sys.stderr):
                    if self.languages[name].recognizes(source):
                        return name
            except PLUGIN_ERRORS as error:
                failure = (
                    f"`recognizes` of plugin `{self.origins['language', name]}` failed: {describe(error)}"
                )
                self._note_once(failure)
        return None

    def require_language(self, name: str, where: str) -> None:
        if name not in self.languages:
            problem = (
                f"{where}: {unknown('language', name, self.languages)} (known: {', '.join(self.languages)})"
            )
            raise UsageError("\n".join([*self.failures, problem]))


def _rule_fault(rule: Any) -> str | None:
    if not (isinstance(rule, type) and issubclass(rule, LanguageRule)):
        return "the hook must give subclasses of `Rule` or `LanguageRule`, not instances"
    if not isinstance(rule.severity, Severity):
        return "`severity` must be a `Severity`, like `Severity.ERROR`"
    if not (isinstance(rule.family, str) and isinstance(rule.language, str)):
        return "`family` and `language` must be text"
    for name in ("directives", "supersedes"):
        texts = getattr(rule, name)
        if not (isinstance(texts, tuple) and all(isinstance(text, str) for text in texts)):
            return f"`{name}` must be a tuple of text"
    types = {} if rule.option_types is None else rule.option_types
    if not (isinstance(types, Mapping) and all(isinstance(one, type | tuple) for one in types.values())):
        return "`option_types` must map each name to a type, or to a tuple of values"
    return _name_fault(rule)


def _instance_fault(item: object, base: type) -> str | None:
    if not isinstance(item, base):
        return f"the hook must give instances of `{base.__name__}`"
    return _name_fault(item)


def _name_fault(item: object) -> str | None:
    name = getattr(item, "name", None)
    if isinstance(name, str) and _NAME.fullmatch(name):
        return None
    return "it needs a `name` of letters, digits, `-`, `_` and `.`, with at most one `/` after a prefix"


def _is_suffix(suffix: object) -> bool:
    return isinstance(suffix, str) and suffix.startswith(".") and suffix == suffix.lower()


def _load_entry_point(point: InstalledPlugin) -> tuple[object, Version]:
    if point.distribution == "ddllint":
        plugin = point.load()
        return plugin, (point.version, [getattr(plugin, "__file__", "")])
    from ddllint.lint.plugin_code import code_of_module

    code = code_of_module(point.target.partition(":")[0].strip())
    return point.load(), (f"{point.version} {code.digest()}", [])


def _load_file(path: str) -> tuple[object, Version]:
    from ddllint.lint.plugin_code import code_of_file

    code = code_of_file(path)
    return importlib.import_module(code.name), (code.digest(), [])
