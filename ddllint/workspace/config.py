"""Finds and reads `ddllint.toml`, or `[tool.ddllint]` in `pyproject.toml`."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, display_path, written_path
from ddllint.base.suggest import unknown
from ddllint.workspace.disk import Unread
from ddllint.workspace.files import Files
from ddllint.workspace.patterns import Patterns, is_valid

FILE_NAME = "ddllint.toml"
SEVERITIES = ("error", "warning", "note")
FAIL_ON = (*SEVERITIES, "never")
WIDTHS = (8, 16, 32, 64)
_KEYS = (
    *("exclude", "generated", "include-map", "context", "infer", "int-bits", "ulen-bits"),
    *("select", "extend-select", "ignore", "per-file-ignores", "severity", "fail-on"),
    *("baseline", "entry-points", "max-includes", "options"),
)
_CONTEXT_KEYS = ("files", "prelude", "include-map", "int-bits", "ulen-bits")


class ContextRule(NamedTuple):
    """One `[[context]]` table. None leaves a setting to whatever comes next."""

    files: Patterns
    preludes: Sequence[str] | None
    include_map: Mapping[str, str]
    int_bits: int | None
    ulen_bits: int | None


class Config(NamedTuple):
    """Paths are absolute. `path` is None where there is no config."""

    root: str
    exclude: Patterns
    generated: Patterns
    path: str | None = None
    include_map: Mapping[str, str] = {}
    contexts: Sequence[ContextRule] = ()
    infer: bool = True
    int_bits: int | None = None
    ulen_bits: int | None = None
    select: Sequence[str] | None = None
    extend_select: Sequence[str] = ()
    ignore: Sequence[str] = ()
    per_file_ignores: Sequence[tuple[Patterns, Sequence[str]]] = ()
    severity: Mapping[str, str] = {}
    fail_on: str = "warning"
    baseline: str | None = None
    entry_points: Sequence[str] | None = None
    max_includes: int | None = None
    options: Mapping[str, Mapping[str, object]] = {}


def default_config(root: str) -> Config:
    return Config(root, Patterns([], root), Patterns([], root))


def config_in(folder: str, files: Files) -> Config | None:
    for name in (FILE_NAME, "pyproject.toml"):
        path = os.path.join(folder, name)
        is_file = files.disk.exists(path) and not files.disk.is_folder(path)
        if is_file and (config := _load(path, files, required=name == FILE_NAME)):
            return config
    return None


def load_config(path: str, files: Files) -> Config:
    config = _load(files.located(path), files, required=True)
    if config is None:
        raise UsageError(f"{display_path(path)} has no [tool.ddllint] table")
    return config


def _load(path: str, files: Files, required: bool) -> Config | None:
    real = files.real(path)
    data = files.overlays[real] if real in files.overlays else files.disk.read(real)
    if isinstance(data, Unread):
        raise UsageError(f"cannot read {display_path(path)}: {data.detail}")
    text = Source(path, data).text
    if not required and "ddllint" not in text:
        return None
    import tomllib

    try:
        document: Any = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        advice = "; write paths with `/`, or in single quotes" * ("\\" in text and "scape" in str(error))
        raise UsageError(f"{display_path(path)} is not valid TOML: {error}{advice}") from None
    if os.path.basename(path) == "pyproject.toml" or "tool" in document:
        tool = document.get("tool")
        document = tool.get("ddllint") if isinstance(tool, dict) else None
    return None if document is None else _config(_Table(document, path, "", _KEYS))


def _config(table: _Table) -> Config:
    ignores, severity, options = (table.table(key) for key in ("per-file-ignores", "severity", "options"))
    baseline = table.get("baseline", str, "a path")
    return Config(
        root=table.folder,
        path=table.path,
        exclude=table.patterns(table.texts("exclude") or ()),
        generated=table.patterns(table.texts("generated") or ()),
        include_map=_include_map(table),
        contexts=[
            _context(_Table(item, table.path, "context.", _CONTEXT_KEYS))
            for item in table.get("context", list, "written as [[context]]") or ()
        ],
        infer=table.get("infer", bool, "true or false") is not False,
        int_bits=table.choice("int-bits", WIDTHS),
        ulen_bits=table.choice("ulen-bits", WIDTHS),
        select=table.texts("select"),
        extend_select=table.texts("extend-select") or (),
        ignore=table.texts("ignore") or (),
        per_file_ignores=[(table.patterns([key]), ignores.texts(key) or ()) for key in ignores.data],
        severity={key: severity.choice(key, SEVERITIES) for key in severity.data},
        fail_on=table.choice("fail-on", FAIL_ON) or "warning",
        baseline=table.absolute(baseline) if baseline else None,
        entry_points=table.texts("entry-points"),
        max_includes=table.count("max-includes"),
        options={key: options.table(key).data for key in options.data},
    )


def _context(table: _Table) -> ContextRule:
    files, preludes = table.texts("files"), table.texts("prelude")
    if files is None:
        table.refuse("each [[context]] needs `files`")
    return ContextRule(
        table.patterns(files),
        None if preludes is None else [table.absolute(name) for name in preludes],
        _include_map(table),
        table.choice("int-bits", WIDTHS),
        table.choice("ulen-bits", WIDTHS),
    )


def _include_map(table: _Table) -> dict[str, str]:
    entries = table.table("include-map")
    return {prefix: table.absolute(entries.get(prefix, str, "a folder")) for prefix in entries.data}


class _Table:
    """A TOML table whose values are checked as they are taken."""

    def __init__(self, data: Any, path: str, prefix: str, keys: Sequence[str] | None = None) -> None:
        self.data, self.path, self.prefix = data, path, prefix
        self.folder = os.path.dirname(path)
        if not isinstance(data, dict):
            self.refuse(f"`{prefix.rstrip('.') or 'tool.ddllint'}` must be a table")
        for key in data if keys else ():
            if key in ("plugin", "plugins"):
                self.refuse(
                    f"unknown key `{key}`; a config cannot load code: install the plugin or pass --plugin"
                )
            if keys and key not in keys:
                self.refuse(unknown("key", prefix + key, [prefix + known for known in keys]))

    def refuse(self, problem: str) -> NoReturn:
        raise UsageError(f"{display_path(self.path)}: {problem}")

    def get(self, key: str, kind: type, described: str) -> Any:
        value = self.data.get(key)
        if value is not None and not isinstance(value, kind):
            self.refuse(f"`{self.prefix}{key}` must be {described}")
        return value

    def table(self, key: str) -> _Table:
        return _Table(self.data.get(key, {}), self.path, f"{self.prefix}{key}.")

    def texts(self, key: str) -> list[str] | None:
        described = 'a list of strings, like ["…"]'
        values: list[str] | None = self.get(key, list, described)
        if not all(isinstance(value, str) for value in values or ()):
            self.refuse(f"`{self.prefix}{key}` must be {described}")
        return values

    def count(self, key: str) -> int | None:
        value: int | None = self.get(key, int, "a whole number")
        if value is not None and (value < 0 or isinstance(value, bool)):
            self.refuse(f"`{self.prefix}{key}` must be a whole number")
        return value

    def choice(self, key: str, choices: Sequence[object]) -> Any:
        value = self.data.get(key)
        if value is not None and (value not in choices or isinstance(value, float)):
            self.refuse(
                f"`{self.prefix}{key}` is {value!r}, but must be one of {', '.join(map(str, choices))}"
            )
        return value

    def patterns(self, lines: Sequence[str]) -> Patterns:
        for line in lines:
            if not is_valid(line):
                self.refuse(f"`{line}` is not a valid file pattern")
        return Patterns(lines, self.folder)

    def absolute(self, name: str) -> str:
        return written_path(self.folder, name)
