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
    return why_not_edited(session, path) is None


def why_not_edited(session: Session, path: str) -> str | None:
    space, files = session.workspace, session.files
    if path not in files.overlays and not files.disk.is_checked_out(path):
        return "it is not checked out"
    if not is_within(path, space.root):
        return "it is outside the workspace"
    if space.is_borrowed(path):
        return "it belongs to another repository"
    return "the config excludes it" if space.is_excluded(path) else None
