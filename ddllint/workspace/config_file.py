"""Gets the table of ddllint's settings out of a TOML file's bytes."""

import os
import re
from typing import Any

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.workspace.config_keys import KEYS
from ddllint.workspace.config_types import Place

FILE_NAME = "ddllint.toml"
# ddllint's name, and its misspellings like `ddlint` and `ddl-lint`. `dlint` is another tool.
_OWN_NAME = r"(?i)\b(?!dlint)d+l+[-_]?l*int\b"


def settings_table(path: str, data: bytes, required: bool) -> Any:
    """None if the file is another tool's. One that is not `required` is parsed only if it names ddllint."""
    from json import detect_encoding

    # Windows PowerShell writes UTF-16. A byte that is not UTF-8 does no harm in a comment.
    text = data.decode(detect_encoding(data), "replace")
    if not (required or re.search(_OWN_NAME, text)):
        return None
    table = _own_table(_parse(path, text), Place(path))
    _refuse_undecoded(table, Place(path))
    return table


def _parse(path: str, text: str) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        problem = f"{display_path(path)} is not valid TOML: {error}"
        cause = _cause(text, str(error))
        raise UsageError(f"{problem}; {cause}" if cause else problem) from None


def _cause(text: str, message: str) -> str | None:
    from ddllint.base.parse_hints import likely_cause

    lines = text.rstrip("\n").split("\n")
    # Before Python 3.14, only the message has the line. Without one, the error is at the end.
    stated = re.search(r"\(at line (\d+)", message)
    line = min(int(stated[1]), len(lines)) if stated else len(lines)
    if cause := likely_cause(text, line):
        return cause
    if re.search(r'"[^"]*\\', lines[line - 1]):
        return "a backslash starts an escape, so write paths with `/`, or in single quotes"
    return None


def _own_table(document: dict[str, Any], place: Place) -> Any:
    """The whole document, unless it is laid out as `pyproject.toml` is."""
    file_name = os.path.basename(place.path)
    if file_name != "pyproject.toml" and "tool" not in document:
        return document
    tools = _as_table(document.get("tool"))
    _refuse_misnamed(document, place)
    if file_name == FILE_NAME and "ddllint" not in tools:
        key = ".".join(["tool", *tools][:2])
        place.refuse(f"unknown key `{key}`; {FILE_NAME} has only ddllint's settings, at its top level")
    if file_name != "pyproject.toml":
        for key in document:
            if key in KEYS:
                place.refuse(f"`{key}` must be under [tool.ddllint], since the file has a [tool] table")
    return tools.get("ddllint")


def _refuse_misnamed(document: dict[str, Any], place: Place) -> None:
    """Refuse a table like `[tool.ddlint]` or `[tools.ddllint]`, if it has one of ddllint's keys."""
    homes = {"": document, "tool.": document.get("tool"), "tools.": document.get("tools")}
    for prefix, home in homes.items():
        for name, table in _as_table(home).items():
            is_misnamed = re.fullmatch(_OWN_NAME, name) and prefix + name != "tool.ddllint"
            if is_misnamed and not KEYS.keys().isdisjoint(_as_table(table)):
                place.refuse(f"unknown key `{prefix}{name}`; did you mean `tool.ddllint`?")


def _as_table(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _refuse_undecoded(value: object, place: Place) -> None:
    """Refuse a key or value with U+FFFD, which decoding leaves for each byte that is not UTF-8."""
    if isinstance(value, dict):
        for key, inner in value.items():
            _refuse_undecoded(key, place)
            _refuse_undecoded(inner, place.at(key))
    elif isinstance(value, list):
        for item in value:
            _refuse_undecoded(item, place)
    elif isinstance(value, str) and "\ufffd" in value:
        holder = f"`{place.key}`" if place.key else "a key"
        place.refuse(f"{holder} has text that is not UTF-8; save the file as UTF-8")
