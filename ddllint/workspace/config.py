"""Finds and reads `ddllint.toml`, or `[tool.ddllint]` in `pyproject.toml`, and what it extends."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.workspace.config_file import FILE_NAME as FILE_NAME
from ddllint.workspace.config_file import settings_table
from ddllint.workspace.config_keys import CONFIG, KEYS, ContextRule
from ddllint.workspace.config_types import Place, field_of
from ddllint.workspace.disk import Unread
from ddllint.workspace.files import Files
from ddllint.workspace.patterns import Patterns


class Config(NamedTuple):
    """Paths are absolute. `path` is None where there is no config. The keys are in `config_keys`.

    `select`, `extend_select`, `ignore`, `severity` and `options` are this file's own, to be applied after
    those of `base`. The other fields have what it inherits, too.
    """

    root: str
    exclude: Patterns
    generated: Patterns
    path: str | None = None
    # The config that it extends.
    base: Config | None = None
    # Each language's name, with the patterns of its files. The last match wins.
    languages: Sequence[tuple[str, Patterns]] = ()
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

    @property
    def chain(self) -> list[Config]:
        """The configs that it extends, the farthest first, and then itself."""
        return [*self.base.chain, self] if self.base else [self]


def default_config(root: str) -> Config:
    return Config(root, Patterns([], root), Patterns([], root))


def config_in(folder: str, files: Files) -> Config | None:
    for name in (FILE_NAME, "pyproject.toml"):
        path = os.path.join(folder, name)
        is_file = path in files.overlays or (files.disk.exists(path) and not files.disk.is_folder(path))
        if is_file and (config := _load(path, files, required=name == FILE_NAME)):
            return config
    return None


def load_config(path: str, files: Files) -> Config:
    config = _load(files.located(path), files, required=True)
    if config is None:
        raise UsageError(f"{display_path(path)} has no [tool.ddllint] table")
    return config


def _load(path: str, files: Files, required: bool, extending: Sequence[str] = ()) -> Config | None:
    """`extending` are the configs whose `extend` has led to this one."""
    real = files.real(path)
    data = files.overlays[real] if real in files.overlays else files.disk.read(real)
    if isinstance(data, Unread):
        user = f", which {display_path(extending[-1])} extends" if extending else ""
        raise UsageError(f"cannot read {display_path(path)}{user}: {data.detail}")
    table = settings_table(path, data, required)
    if table is None:
        return None
    values = CONFIG.read(table, Place(path))
    base = _load_base(values.pop("extend"), files, [*extending, path]) if "extend" in values else None
    return _merged(path, values, base)


def _load_base(path: str, files: Files, extending: Sequence[str]) -> Config:
    place = Place(extending[-1])
    # Patterns are matched against paths as discovery spells them, with the links to folders followed.
    path = os.path.join(files.real(os.path.dirname(path)), os.path.basename(path))
    if files.real(path) in map(files.real, extending):
        place.refuse(f"`extend` makes a loop: {' -> '.join(map(display_path, [*extending, path]))}")
    base = _load(path, files, True, extending)
    return base or place.refuse(f"it extends {display_path(path)}, which has no [tool.ddllint] table")


def _merged(path: str, values: dict[str, Any], base: Config | None) -> Config:
    folder = os.path.dirname(path)
    inherited = (base or default_config(folder))._replace(
        select=None, extend_select=(), ignore=(), severity={}, options={}
    )
    own = {}
    for name, value in values.items():
        field, merge = field_of(name, KEYS), KEYS[name].merge
        value_of_base = getattr(inherited, field)
        own[field] = merge(value_of_base, value) if merge and value_of_base else value
    return inherited._replace(root=folder, path=path, base=base, **own)
