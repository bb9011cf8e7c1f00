"""The new content of a file before it is written, and which files may get any."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeVar

from ddllint.base.source import Source
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within

S = TypeVar("S", bound=Subject)


@dataclass
class EditedFile:
    """A file with its new bytes. `fixes` counts the findings that they put right."""

    original: Source
    data: bytes
    fixes: int = 0


def with_edited_files(subject: S, edited_files: Mapping[str, EditedFile]) -> S:
    files = subject.session.files
    overlays = {path: edited.data for path, edited in edited_files.items()}
    return subject.with_files(Files(files.overlays | overlays, files))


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
