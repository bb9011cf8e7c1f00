"""Finds the installed plugins, which are the packaging entry points of the `ddllint` group.

Importing `importlib.metadata` takes a quarter of a cached run, so the files that installers write
are read directly. `importlib.metadata` is used only if `sys.path` has an archive, or ddllint is not found.
"""

import importlib
import os
import re
import sys
from collections.abc import Iterator
from functools import reduce

GROUP = "ddllint"
_SECTION = re.compile(rf"^\s*\[{GROUP}\]\s*$(.*?)(?=^\s*\[|\Z)", re.MULTILINE | re.DOTALL)
_ENTRY = re.compile(r"^\s*([^#=\s][^=\n]*?)\s*=\s*([^\[\n]*)", re.MULTILINE)


class InstalledPlugin:
    def __init__(self, distribution: str, version: str, name: str, target: str) -> None:
        self.distribution = distribution
        self.version = version
        self.name = name
        self.target = target

    def load(self) -> object:
        module, _, attributes = "".join(self.target.split()).partition(":")
        loaded: object = importlib.import_module(module)
        return reduce(getattr, filter(None, attributes.split(".")), loaded)


def installed() -> list[InstalledPlugin]:
    has_archive = any(os.path.isfile(entry) or entry.endswith(".egg") for entry in sys.path)
    found = [] if has_archive else list(_from_folders())
    return found if any(point.distribution == "ddllint" for point in found) else list(_from_metadata())


def _from_folders() -> Iterator[InstalledPlugin]:
    seen = set()
    for folder in sys.path:
        if not os.access(folder or os.curdir, os.R_OK):
            continue
        for name in sorted(os.listdir(folder or os.curdir)):
            if not name.endswith((".dist-info", ".egg-info")):
                continue
            distribution, _, version = name.rpartition(".")[0].partition("-")
            distribution = _normalised(distribution)
            if distribution not in seen:
                seen.add(distribution)
                for entry, target in _entries(os.path.join(folder, name, "entry_points.txt")):
                    yield InstalledPlugin(distribution, version, entry, target)


def _entries(path: str) -> list[tuple[str, str]]:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            section = _SECTION.search(file.read())
    except OSError:
        return []
    return _ENTRY.findall(section[1]) if section else []


def _from_metadata() -> Iterator[InstalledPlugin]:
    from importlib.metadata import entry_points

    for point in entry_points(group=GROUP):
        name, version = (point.dist.name, point.dist.version) if point.dist else ("", "")
        yield InstalledPlugin(_normalised(name), version, point.name, point.value)


def _normalised(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()
