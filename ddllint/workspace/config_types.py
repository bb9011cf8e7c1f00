"""The types of a config's values. Each checks and converts a TOML value, and has its JSON schema."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path, written_path
from ddllint.base.suggest import unknown
from ddllint.workspace.patterns import Patterns, is_valid


class Place(NamedTuple):
    """Where a value is written: the config's path, and the dotted key."""

    path: str
    key: str = ""

    @property
    def folder(self) -> str:
        return os.path.dirname(self.path)

    def at(self, key: str) -> Place:
        return Place(self.path, f"{self.key}.{key}" if self.key else key)

    def refuse(self, problem: str) -> NoReturn:
        raise UsageError(f"{display_path(self.path)}: {problem}")


class Type(NamedTuple):
    schema: Mapping[str, Any]
    read: Callable[[Any, Place], Any]

    def then(self, convert: Callable[[Any, Place], Any]) -> Type:
        """The same type, with its value converted once it is checked."""
        return Type(self.schema, lambda value, place: convert(self.read(value, place), place))


class Key(NamedTuple):
    type: Type
    description: str
    # Joins the value of an extended config with this config's own. Without it, the own value is taken.
    merge: Callable[[Any, Any], Any] | None = None
    # The field that holds the value, if it is not named like the key.
    field: str = ""
    required: bool = False


def _checked(schema: Mapping[str, Any], described: str, accepts: Callable[[Any], bool]) -> Type:
    def read(value: Any, place: Place) -> Any:
        if not accepts(value):
            place.refuse(f"`{place.key or 'tool.ddllint'}` must be {described}")
        return value

    return Type(schema, read)


def choice(choices: Sequence[object]) -> Type:
    def read(value: Any, place: Place) -> Any:
        if value not in choices and value in map(str, choices):
            place.refuse(f"`{place.key}` must be a number without quotes")
        if value not in choices or isinstance(value, float):
            place.refuse(f"`{place.key}` is {value!r}, but must be one of {', '.join(map(str, choices))}")
        return value

    return Type({"enum": list(choices)}, read)


def path_to(described: str) -> Type:
    """A path, which is made absolute from the folder of the file that states it."""
    text = _checked({"type": "string"}, described, lambda value: isinstance(value, str))
    return text.then(_path)


def _path(name: str, place: Place) -> str:
    _refuse_escapes(name, place)
    return written_path(place.folder, name)


def _refuse_escapes(name: str, place: Place) -> None:
    r"""In double quotes, the `\n` of `old\new.ddl` is a line break, which no file's name has."""
    if control := re.search(r"[\x00-\x1f]", name):
        advice = "in double quotes a backslash starts an escape, so write paths with `/`, or in single quotes"
        place.refuse(f"{name!r} in `{place.key}` has the control character {control[0]!r}; {advice}")


def patterns(lines: Sequence[str], place: Place, inverted: bool = False) -> Patterns:
    for line in lines:
        _refuse_escapes(line, place)
        if not is_valid(line):
            place.refuse(f"`{line}` is not a valid file pattern")
    return Patterns([line.lstrip()[1:] for line in lines] if inverted else lines, place.folder, inverted)


FLAG = _checked({"type": "boolean"}, "true or false", lambda value: isinstance(value, bool))
COUNT = _checked({"type": "integer", "minimum": 0}, "a whole number", lambda n: type(n) is int and n >= 0)
TABLE = _checked({"type": "object"}, "a table", lambda value: isinstance(value, dict))
TEXTS = _checked(
    {"type": "array", "items": {"type": "string"}},
    'a list of strings, like ["…"]',
    lambda value: isinstance(value, list) and all(isinstance(item, str) for item in value),
)
PATHS = TEXTS.then(lambda names, place: [_path(name, place) for name in names])
PATTERNS = TEXTS.then(patterns)


def table_of(values: Type) -> Type:
    """A table whose keys the user chooses."""

    def read(table: Any, place: Place) -> dict[str, Any]:
        return {key: values.read(value, place.at(key)) for key, value in TABLE.read(table, place).items()}

    return Type({"type": "object", "additionalProperties": values.schema}, read)


def record(keys: Mapping[str, Key]) -> Type:
    """A table with known keys. It is read as a dict of those that are stated."""

    def read(table: Any, place: Place) -> dict[str, Any]:
        for name in TABLE.read(table, place):
            if name in ("plugin", "plugins"):
                advice = "a config cannot load code: install the plugin or pass --plugin"
                place.refuse(f"unknown key `{name}`; {advice}")
            if name not in keys:
                place.refuse(unknown("key", place.at(name).key, [place.at(known).key for known in keys]))
        for name in keys:
            if keys[name].required and name not in table:
                place.refuse(f"each [[{place.key}]] needs `{name}`")
        return {name: keys[name].type.read(value, place.at(name)) for name, value in table.items()}

    properties = {name: {"description": key.description, **key.type.schema} for name, key in keys.items()}
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    required = [name for name, key in keys.items() if key.required]
    return Type({**schema, "required": required} if required else schema, read)


def array_of(tables: Type) -> Type:
    """An array of tables, which TOML writes as `[[key]]`."""

    def read(items: Any, place: Place) -> list[Any]:
        if not isinstance(items, list):
            place.refuse(f"`{place.key}` must be written as [[{place.key}]]")
        return [tables.read(item, place) for item in items]

    return Type({"type": "array", "items": tables.schema}, read)


def field_of(name: str, keys: Mapping[str, Key]) -> str:
    return keys[name].field or name.replace("-", "_")
