"""Loads plugins and gathers what they offer. A bad plugin is named and left out."""

import importlib.util
import os
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib.metadata import entry_points
from typing import Any

import pluggy

from ddllint.errors import UsageError
from ddllint.lint import hookspecs
from ddllint.lint.finding import Severity
from ddllint.lint.language import Language
from ddllint.lint.output import OutputFormat
from ddllint.lint.rule import LanguageRule, RuleClass

_RULE_NAME = re.compile(r"[\w.-]+(/[\w.-]+)?", re.ASCII)
# A plugin that calls sys.exit() must not end the run either.
PLUGIN_ERRORS = (Exception, SystemExit)


def describe(error: BaseException) -> str:
    """An exception and the line that raised it, without a traceback."""
    trace, where = error.__traceback__, ""
    while trace is not None:
        name = trace.tb_frame.f_code.co_filename
        if not name.startswith("<") and name != __file__:
            where = f" ({os.path.basename(name)}:{trace.tb_lineno})"
        trace = trace.tb_next
    return f"{type(error).__name__}: {error}{where}"


class Registry:
    def __init__(self, plugin_files: Sequence[str] = ()) -> None:
        self.rules: dict[str, RuleClass] = {}
        self.formats: dict[str, OutputFormat] = {}
        self.languages: dict[str, Language] = {}
        self.failures: list[str] = []
        # The plugin that gave each ("rule" | "format" | "language", name).
        self.origins: dict[tuple[str, str], str] = {}
        # Each plugin's version and module file, which cached results depend on.
        self.versions: dict[str, tuple[str, str]] = {}
        self.manager = pluggy.PluginManager("ddllint")
        self.manager.add_hookspecs(hookspecs)
        self._load_installed()
        for path in dict.fromkeys(plugin_files):
            if not os.path.isfile(path):
                raise UsageError(f"cannot read the plugin {path}: no such file")
            self._load(path, "", partial(_import_file, path))

    def _load_installed(self) -> None:
        # ddllint's own come first, so that in a clash of names it is the newcomer that is refused.
        points = [(p.dist.name if p.dist else "", p) for p in entry_points(group="ddllint")]
        if not any(owner == "ddllint" for owner, _ in points):
            raise UsageError("ddllint's own rules are not registered; install it with `pip install .`")
        for owner, point in sorted(points, key=lambda pair: (pair[0] != "ddllint", pair[0], pair[1].name)):
            name = point.name if point.name not in self.versions else f"{point.name} of {owner}"
            self._load(name, point.dist.version if point.dist and owner != "ddllint" else "", point.load)

    def _load(self, name: str, version: str, load: Callable[[], object]) -> None:
        try:
            plugin = load()
            others = self.manager.get_plugins()
            self.manager.register(plugin, name)
            self.versions[name] = version, getattr(plugin, "__file__", None) or ""
            self._check_hooks(plugin)
            for item in self._call("ddllint_rules", others):
                self.add_rule(item, name)
            for item in self._call("ddllint_formats", others):
                self._add("format", self.formats, item, name, isinstance(item, OutputFormat))
            for item in self._call("ddllint_languages", others):
                self._add("language", self.languages, item, name, isinstance(item, Language))
        except PLUGIN_ERRORS as error:
            self.failures.append(f"plugin `{name}` failed to load: {describe(error)}")

    def _check_hooks(self, plugin: object) -> None:
        hooks = self.manager.get_hookcallers(plugin) or []
        if not hooks:
            raise LookupError("it has no function marked with `@hookimpl`")
        for hook in hooks:
            if not hook.has_spec():
                raise LookupError(f"there is no hook `{hook.name}`")

    def _call(self, hook: str, without: Iterable[object]) -> list[Any]:
        """Call one plugin's hook alone, so that a failure has a name."""
        return [item for result in self.manager.subset_hook_caller(hook, without)() for item in result]

    def add_rule(self, rule: Any, plugin: str) -> None:
        sound = (
            isinstance(rule, type)
            and issubclass(rule, LanguageRule)
            and bool(_RULE_NAME.fullmatch(str(getattr(rule, "name", ""))))
            and isinstance(rule.severity, Severity)
        )
        self._add("rule", self.rules, rule, plugin, sound)

    def _add(self, kind: str, table: dict[str, Any], item: Any, plugin: str, sound: bool) -> None:
        name = getattr(item, "name", None)
        if not sound or not isinstance(name, str):
            self.failures.append(f"plugin `{plugin}` offers {item!r}, which is not a well-formed {kind}")
        elif name in table:
            owner = self.origins[kind, name]
            self.failures.append(f"plugin `{plugin}` reuses the {kind} name `{name}` of plugin `{owner}`")
        else:
            table[name] = item
            self.origins[kind, name] = plugin

    def language_of(self, path: str) -> Language | None:
        folded = path.lower()
        return next((item for item in self.languages.values() if folded.endswith(item.suffixes)), None)


def _import_file(path: str) -> object:
    spec = importlib.util.spec_from_file_location(f"ddllint_plugin_file_{len(sys.modules)}", path)
    if spec is None or spec.loader is None:
        raise ImportError("it is not a .py file")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
