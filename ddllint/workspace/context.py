"""A root file's context: its preludes, virtual folders and target, and what an include means in it."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ddllint.source import system_path

_DEVICE = re.compile(r"[^/:]+:/?")


@dataclass(frozen=True)
class Context:
    """Paths are absolute. `preludes` is None while nobody has said, which leaves room to infer."""

    preludes: tuple[str, ...] | None = None
    include_map: Mapping[str, str] = field(default_factory=dict)
    int_bits: int = 32
    ulen_bits: int = 64


def device_of(name: str) -> str | None:
    """The `pretext:/` of `pretext:/Book1.ddl`."""
    match = _DEVICE.match(name.replace("\\", "/"))
    return match[0] if match else None


def is_absolute(name: str) -> bool:
    """Whether a name starts at a root or on a drive letter."""
    return name.startswith(("/", "\\")) or (name[1:2] == ":" and name[0].isalpha())


def locate(location: str, name: str, include_map: Mapping[str, str]) -> tuple[str, int] | None:
    """The path that an include names, and how many of its last parts the name spells out.

    None if it is on a device that nothing maps. `.` and `..` are removed by text, as DDL does.
    """
    name, folder = name.replace("\\", "/"), os.path.dirname(location)
    prefix = max((prefix for prefix in include_map if name.startswith(prefix)), key=len, default=None)
    if prefix is not None:
        folder, name = include_map[prefix], name[len(prefix) :].lstrip("/")
    elif device_of(name) and not os.path.isabs(name):
        return None
    name = os.path.normpath(system_path(name))
    parts = sum(part not in ("", ".", "..") for part in name.split(os.sep))
    return os.path.normpath(os.path.join(folder, name)), min(parts, 64)
