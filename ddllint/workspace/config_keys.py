"""The keys of a config. One table validates a config, merges it with its base, and gives the schema.

To add a key, add a row to `KEYS` and a field of the same name to `Config`. Then run
`ddllint explain --config-schema > editors/vscode/ddllint.schema.json`.
"""

from collections.abc import Mapping, Sequence
from operator import add, or_
from typing import Any, NamedTuple

from ddllint.workspace import config_types as types
from ddllint.workspace.config_types import COUNT, FLAG, PATHS, PATTERNS, TABLE, TEXTS, Key, Place
from ddllint.workspace.patterns import Patterns

SEVERITIES = ("error", "warning", "note")
FAIL_ON = (*SEVERITIES, "never")
WIDTHS = (8, 16, 32, 64)


class ContextRule(NamedTuple):
    """One `[[context]]` table of the config at `path`. None means that the table does not set the key."""

    path: str
    files: Patterns
    preludes: Sequence[str] | None = None
    include_map: Mapping[str, str] = {}
    int_bits: int | None = None
    ulen_bits: int | None = None


def _context_rule(values: dict[str, Any], place: Place) -> ContextRule:
    return ContextRule(place.path, **{types.field_of(name, _CONTEXT_KEYS): values[name] for name in values})


def _file_ignores(table: dict[str, list[str]], place: Place) -> list[tuple[Patterns, list[str]]]:
    """A pattern that starts with `!` stands for the files that the rest of it does not match."""
    return [(types.patterns([key], place, key.lstrip().startswith("!")), table[key]) for key in table]


_INCLUDE_MAP = Key(
    types.table_of(types.path_to("a folder")), "The folder for each prefix of a virtual include.", or_
)
_INT_BITS = Key(types.choice(WIDTHS), "The width of `int` on the target; 32 by default.")
_ULEN_BITS = Key(types.choice(WIDTHS), "The width of `ulen` on the target; 64 by default.")

_CONTEXT_KEYS = {
    "files": Key(PATTERNS, "Patterns of the roots that this context is for.", required=True),
    "prelude": Key(PATHS, "The files to read first. An empty list says there is none.", field="preludes"),
    "include-map": _INCLUDE_MAP,
    "int-bits": _INT_BITS,
    "ulen-bits": _ULEN_BITS,
}

KEYS = {
    "extend": Key(types.path_to("a path"), "Another config, whose settings this one starts from."),
    "exclude": Key(PATTERNS, "Patterns of files not to check, even when named on the command line."),
    "generated": Key(PATTERNS, "Patterns of includes that a build makes, and that may be absent."),
    "languages": Key(
        types.table_of(PATTERNS).then(lambda table, _: list(table.items())),
        "For each language, patterns of its files, whatever their suffix. The last match wins.",
        add,
    ),
    "include-map": _INCLUDE_MAP,
    "context": Key(
        types.array_of(types.record(_CONTEXT_KEYS).then(_context_rule)),
        "What the roots that match `files` are read with. The last match wins.",
        add,
        field="contexts",
    ),
    "infer": Key(FLAG, "Whether to infer preludes and virtual folders; true by default."),
    "int-bits": _INT_BITS,
    "ulen-bits": _ULEN_BITS,
    "max-includes": Key(COUNT, "How many includes the reading program allows; 100 by default."),
    "select": Key(TEXTS, "The rules or families to run in place of the defaults."),
    "extend-select": Key(TEXTS, "Rules or families to run as well."),
    "ignore": Key(TEXTS, "Rules or families not to run."),
    "per-file-ignores": Key(
        types.table_of(TEXTS).then(_file_ignores),
        "For each pattern, the rules not to report there. With `!`, in the files that do not match.",
    ),
    "severity": Key(types.table_of(types.choice(SEVERITIES)), "The severity of a rule or a family."),
    "fail-on": Key(types.choice(FAIL_ON), "The least severity that gives status 1; `warning` by default."),
    "baseline": Key(
        # An empty path turns off the baseline of an extended config.
        types.path_to("a path").then(lambda path, place: None if path == place.folder else path),
        "The file of accepted findings.",
    ),
    "entry-points": Key(TEXTS, "The names that the reading program looks up. `*` is a wildcard."),
    "options": Key(types.table_of(TABLE), "Options of a plugin's rules, by prefix or rule."),
}
CONFIG = types.record(KEYS)


def json_schema() -> dict[str, Any]:
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": "ddllint.toml", **CONFIG.schema}
