"""A root file's context: its preludes, virtual folders and target, and what an include means in it."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from ddllint.base.source import Span, system_path
from ddllint.workspace.roots import AMBIGUITIES, RootContext

# The role of an inferred prelude. That of an inferred folder is its device, like `pretext:/`.
PRELUDE = "prelude"
_DEVICE = re.compile(r"[^/:]+:/?")


@dataclass(frozen=True)
class Context(RootContext):
    """All that loading a root needs. Paths are absolute.

    `preludes` is None if none is set explicitly and none is inferred.
    """

    preludes: tuple[str, ...] | None = None
    include_map: Mapping[str, str] = field(default_factory=dict)
    int_bits: int = 32
    ulen_bits: int = 64
    # The absent files that a build makes.
    generated: tuple[str, ...] = ()
    # From a misspelt device to the one that was meant.
    misspelt: Mapping[str, str] = field(default_factory=dict)
    # Whether preludes were searched for. If so, those in `preludes` are inferred.
    searched: bool = False
    # If none was found, the file that came closest, with the types that it lacks.
    nearest_miss: tuple[str, tuple[str, ...]] | None = None
    # The types that are still missing, each with a file that defines it and was not taken.
    definers: tuple[tuple[str, str], ...] = ()
    # The base names, in lower case, of the files that commented-out includes name.
    hinted: tuple[str, ...] = ()


@dataclass(eq=False, repr=False)
class AmbiguousContext:
    """A fact of a whole check: several files could be the schema of `users`, and give different findings.

    Each candidate is (the start of the file, how many users fail with it); the one at `span` was
    taken. `device` is the ambiguous virtual device, with the folder taken for it, or None for a prelude.
    """

    language: ClassVar[str] = AMBIGUITIES

    span: Span
    users: tuple[Span, ...]
    candidates: tuple[tuple[Span, int], ...]
    device: tuple[str, str] | None


def device_of(name: str) -> str | None:
    """The device that an include's name starts with, like the `pretext:/` of `pretext:/Book1.ddl`."""
    match = _DEVICE.match(name.replace("\\", "/"))
    return match[0] if match else None


def is_absolute(name: str) -> bool:
    """Whether an include's name starts with a slash or a drive letter."""
    return name.startswith(("/", "\\")) or (name[1:2] == ":" and name[0].isalpha())


def locate(location: str, name: str, include_map: Mapping[str, str]) -> tuple[str, int] | None:
    """The path that an include in the file `location` names, and how many of its parts are written there.

    `<../lib/s.ddl>` in `/p/doc/a.ddl` gives `/p/lib/s.ddl` and 2. Only those parts may differ in case.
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


def parts_of(name: str) -> list[str]:
    """The folders and the file that an include's name spells out, after any device."""
    parts = name.replace("\\", "/").removeprefix(device_of(name) or "").split("/")
    return [system_path(part) for part in parts if part not in ("", ".", "..")]
