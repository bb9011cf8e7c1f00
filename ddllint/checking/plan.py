"""Asks each language's map which roots must be checked for the files that were asked about."""

from collections.abc import Sequence
from typing import NamedTuple

from ddllint.checking.session import Session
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
