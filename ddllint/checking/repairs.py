"""The new content of a file before it is written, and which files may get any."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from ddllint.base.source import Source
from ddllint.checking.comparison import Comparison, current_session
from ddllint.checking.session import Session
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within

S = TypeVar("S", bound=Session | Comparison)


@dataclass
class Repair:
    original: Source
    data: bytes
    fixes: int = 0


def with_repairs(subject: S, repairs: Mapping[str, Repair]) -> S:
    files = current_session(subject).files
    repaired = subject.with_files(
        Files(files.overlays | {path: repairs[path].data for path in repairs}, files)
    )
    assert isinstance(repaired, type(subject))
    return repaired


def may_edit(session: Session, path: str) -> bool:
    space, files = session.workspace, session.files
    is_there = path in files.overlays or files.disk.is_checked_out(path)
    return is_there and is_within(path, space.root) and not space.is_excluded(path)
