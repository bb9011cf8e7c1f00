"""Asks each language's map which roots must be checked for the files that were asked about."""

from collections.abc import Sequence
from typing import NamedTuple

from ddllint.checking.run.session import Session
from ddllint.workspace.roots import Root, RootMap


class Plan(NamedTuple):
    # The real paths of the files asked about.
    wanted: set[str]
    roots: list[Root]


def make_plan(session: Session, paths: Sequence[str]) -> Plan:
    by_map: dict[RootMap, list[str]] = {}
    for path in paths:
        by_map.setdefault(session.map_of(path), []).append(path)
    roots = [root for root_map, own in by_map.items() for root in root_map.roots_for(own)]
    return Plan({session.files.real(path) for path in paths}, roots)


def is_source(session: Session, path: str) -> bool:
    return path.lower().endswith(session.workspace.suffixes)


def part_names(session: Session) -> set[str]:
    """The base names, in lower case, of the included files that do not have a source's suffix."""
    maps = dict.fromkeys(map(session.map_of, session.workspace.sources))
    return {name for one in maps for name in one.part_names() if not is_source(session, name)}
