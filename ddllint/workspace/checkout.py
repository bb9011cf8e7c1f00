"""The working files as git sees them: with what a sparse checkout leaves out, and without untracked files."""

import os
from collections.abc import Collection

from ddllint.workspace.commits import git_output
from ddllint.workspace.discovery import Listing
from ddllint.workspace.disk import MISSING, Disk, Unread
from ddllint.workspace.git import hook_index, path_of
from ddllint.workspace.objects import conversions, read_blobs
from ddllint.workspace.paths import is_within, upwards


class Checkout(Disk):
    """A hook passes the files that it was given as `named`. All other untracked files are then hidden."""

    def __init__(self, top: str, named: Collection[str] | None = None) -> None:
        self.top = top
        self._untracked: set[str] = set()
        # The blob of each file that is outside a sparse checkout, and the contents of those that were read.
        self._absent: dict[str, str] = {}
        self._contents: dict[str, bytes | None] = {}
        self._read_index(named)
        self._folders: dict[str, set[str]] = {}
        for path in self._absent:
            for inner in list(upwards(path, top))[:-1]:
                self._folders.setdefault(os.path.dirname(inner), set()).add(os.path.basename(inner))

    def _read_index(self, named: Collection[str] | None) -> None:
        others = [] if named is None else ["--others", "--exclude-standard"]
        index = None if named is None else hook_index(self.top)
        listing = git_output(self.top, ["ls-files", "-z", "-t", "--stage", *others], index=index)
        for entry in listing.split(b"\0"):
            # An entry is `? NAME` if untracked, and `S MODE BLOB STAGE<tab>NAME` if it is not checked out.
            if entry[:1] == b"?":
                self._untracked.add(path_of(self.top, entry[2:]))
            elif entry[:1] == b"S":
                head, _, name = entry.partition(b"\t")
                path, is_regular_file = path_of(self.top, name), head[2:5] == b"100"
                if is_regular_file and not os.path.lexists(path):
                    self._absent[path] = head.split()[2].decode()
        self._untracked.difference_update(named or ())

    def _fetch(self, paths: Collection[str]) -> None:
        paths = [path for path in paths if path not in self._contents]
        blobs = read_blobs(self.top, {self._absent[path] for path in paths})
        converted = conversions(self.top, paths) if blobs else {}
        for path in paths:
            data = blobs.get(self._absent[path])
            if data is not None and (conversion := converted.get(path)):
                data = None if conversion.filter else conversion.checked_out(data, b"")
            self._contents[path] = data

    def is_left_out(self, path: str) -> bool:
        if path in self._absent:
            self._fetch([path])
        return path in self._absent and self._contents[path] is None

    def is_checked_out(self, path: str) -> bool:
        return path not in self._absent

    def read(self, path: str) -> bytes | Unread:
        if self.is_left_out(path):
            return Unread(
                "unreadable", "it is outside the sparse checkout, and git does not have its content"
            )
        if path in self._absent:
            return self._contents[path] or b""
        return MISSING if path in self._untracked else super().read(path)

    def names(self, folder: str) -> list[str]:
        own = (name for name in super().names(folder) if os.path.join(folder, name) not in self._untracked)
        return list({*own, *self._folders.get(folder, ())})

    def exists(self, path: str) -> bool:
        if path in self._absent or path in self._folders:
            return not self.is_left_out(path)
        return path not in self._untracked and super().exists(path)

    def is_folder(self, path: str) -> bool:
        return path in self._folders or super().is_folder(path)

    def discover(self, top: str, suffixes: tuple[str, ...]) -> Listing:
        found = super().discover(top, suffixes)
        absent = [path for path in found.left_out if path in self._absent and is_within(path, top)]
        self._fetch(absent)
        files = [path for path in found.files if path not in self._untracked]
        files += [path for path in absent if not self.is_left_out(path)]
        return Listing(sorted(files), found.closed, list(filter(self.is_left_out, absent)))
