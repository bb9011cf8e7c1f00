"""The one place that asks the file system about sources. Another view of the files subclasses it."""

import os
import stat
from typing import NamedTuple

from ddllint.base import limits
from ddllint.workspace.discovery import Listing, discover, discover_ignored, ignored
from ddllint.workspace.git import committed
from ddllint.workspace.ignores import submodules
from ddllint.workspace.paths import is_checkout


class Unread(NamedTuple):
    """Why there is no source: `missing`, `unreadable` or `too-large`."""

    reason: str
    detail: str


MISSING = Unread("missing", "there is no such file")
TOO_LARGE = Unread("too-large", f"it is larger than {limits.FILE_BYTES >> 20} MiB")


class Disk:
    """Paths are absolute."""

    def read(self, path: str) -> bytes | Unread:
        try:
            status = os.stat(path)
            # A pipe or a device could block, or never end.
            if not stat.S_ISREG(status.st_mode):
                return Unread("unreadable", "it is not a regular file")
            if status.st_size > limits.FILE_BYTES:
                return TOO_LARGE
            with open(path, "rb", buffering=0) as file:
                data = file.read(status.st_size or 1 << 20)
                return data if len(data) >= status.st_size else data + file.readall()
        except (FileNotFoundError, NotADirectoryError):
            return MISSING
        except OSError as error:
            if getattr(error, "winerror", None) == _INVALID_NAME:
                return _NO_SUCH_NAME
            return Unread("unreadable", (error.strerror or str(error)).lower())
        except ValueError:
            return _NO_SUCH_NAME

    def names(self, folder: str) -> list[str]:
        try:
            return os.listdir(folder)
        except (OSError, ValueError):
            return []

    def exists(self, path: str) -> bool:
        """True for a broken link too."""
        return os.path.lexists(path)

    def is_checked_out(self, path: str) -> bool:
        """Whether this view has a file as the disk does, so that an edit of it can be saved."""
        return True

    def is_left_out(self, path: str) -> bool:
        """Whether a file is tracked, but neither on the disk nor among git's objects."""
        return False

    def link_text(self, path: str) -> bytes | None:
        """What a symbolic link says, as git stores it."""
        try:
            return os.fsencode(os.readlink(path)) if os.path.islink(path) else None
        except (OSError, ValueError):
            return None

    def is_folder(self, path: str) -> bool:
        return os.path.isdir(path)

    def follow(self, path: str) -> str | None:
        """The real path of a link, or of another alias such as a junction. Its folder is real already."""
        try:
            if os.name == "nt" or os.path.islink(path):
                return os.path.realpath(path)
        except (OSError, ValueError):
            return None
        return None

    def discover(self, top: str, suffixes: tuple[str, ...]) -> Listing:
        """The source files of the workspace or submodule at `top`."""
        return discover(top, suffixes)

    def discover_ignored(self, folder: str, suffixes: tuple[str, ...]) -> Listing:
        return discover_ignored(folder, suffixes)

    def ignored(self, top: str, *paths: str) -> set[str]:
        return ignored(top, paths)

    def committed(self, top: str, path: str) -> bytes | None:
        """What a file was at the last commit, if git knows."""
        return committed(top, path) if is_checkout(top) else None

    def submodules(self, top: str) -> list[str]:
        return submodules(top)


_INVALID_NAME = 123
_NO_SUCH_NAME = Unread("missing", "no file can have this name")
