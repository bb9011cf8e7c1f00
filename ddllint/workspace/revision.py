"""An earlier revision as a view of the files. It is read from git's objects, so no filter runs."""

import hashlib
import os
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.workspace.commits import git_output
from ddllint.workspace.discovery import Listing
from ddllint.workspace.disk import MISSING, Disk, Unread
from ddllint.workspace.paths import git_root, is_checkout, is_within

_LINK, _SUBMODULE = b"120000", b"160000"


class _Blob(NamedTuple):
    repository: str
    id: str
    is_link: bool


class EarlierDisk(Disk):
    """A view of the past, which can list its own files and tell which have changed since."""

    # The submodules that lack their earlier commit, and so are taken as they are now.
    unavailable: Sequence[str] = ()

    def files(self) -> Iterable[str]:
        raise NotImplementedError

    def links(self) -> Iterable[str]:
        return ()

    def changed(self, paths: Iterable[str]) -> list[str]:
        """Those of some files that came, went or differ."""
        raise NotImplementedError

    def sources(self, suffixes: tuple[str, ...]) -> list[str]:
        return sorted(
            path for path in self.files() if _is_source(path, suffixes) and not self.is_folder(path)
        )


class EarlierText(EarlierDisk):
    """The disk as it is, but for what one file held."""

    def __init__(self, path: str, data: bytes) -> None:
        self.path, self.data = path, data

    def read(self, path: str) -> bytes | Unread:
        return self.data if path == self.path else super().read(path)

    def files(self) -> Iterable[str]:
        return [self.path]

    def changed(self, paths: Iterable[str]) -> list[str]:
        return [self.path] if self.path in paths else []


class Revision(EarlierDisk):
    """The checkout at `top` as `commit` has it, under the same paths.

    What no commit holds is taken from the disk: ignored files, other checkouts, and all outside.
    `kept` are files of today that are known not to be ignored.
    """

    def __init__(self, top: str, commit: str, kept: Collection[str] = ()) -> None:
        self.top, self._kept = top, set(kept)
        self._blobs: dict[str, _Blob] = {}
        self._folders: dict[str, list[str]] = {top: []}
        self._repositories = {top}
        self._contents: dict[str, bytes | Unread] = {}
        self._unversioned: dict[str, bool] = {}
        if not self._add_tree(top, commit):
            raise UsageError(f"git cannot list the files of {commit[:12]}; fetch it in full")
        # Where the disk ignores letter case, so must this view of it.
        known = (
            [*self._kept, *self._folders, *self._blobs] if os.path.lexists(os.path.join(top, ".GIT")) else []
        )
        self._spellings = {path.lower(): path for path in known}

    def _spelt(self, path: str) -> str:
        return self._spellings.get(path.lower(), path)

    def _add_tree(self, repository: str, commit: str) -> bool:
        listing = git_output(repository, ["ls-tree", "-r", "-z", "--full-tree", commit])
        for line in filter(None, (listing or b"").split(b"\0")):
            head, _, name = line.partition(b"\t")
            mode, _, id = head.split()
            path = os.path.join(repository, _decoded(name).replace("/", os.sep))
            if mode != _SUBMODULE:
                self._blobs[path] = _Blob(repository, id.decode(), mode == _LINK)
                self._enter(path)
            elif is_checkout(path) and self._add_tree(path, id.decode()):
                self._repositories.add(path)
            elif is_checkout(path):
                self.unavailable = [*self.unavailable, path]
        return listing is not None

    def _enter(self, path: str) -> None:
        folder, name = os.path.split(path)
        if folder not in self._folders:
            self._folders[folder] = []
            self._enter(folder)
        self._folders[folder].append(name)

    def files(self) -> Iterable[str]:
        return self._blobs

    def links(self) -> Iterable[str]:
        return [path for path, blob in self._blobs.items() if blob.is_link]

    def changed(self, paths: Iterable[str]) -> list[str]:
        found = [path for path in sorted(set(paths)) if self._differs(path)]
        if not all(map(os.path.lexists, found)):
            found = sorted(set(found) - self._left_out())
        self._fetch(found)
        return found

    def _differs(self, path: str) -> bool:
        path = self._spelt(path)
        if path in self._blobs:
            return self._from_checkout(path) is None
        return os.path.lexists(path) and not self._is_unversioned(path)

    def _left_out(self) -> set[str]:
        """What a sparse checkout does not have on the disk is not deleted."""
        entries = (git_output(self.top, ["ls-files", "-z", "-t"]) or b"").split(b"\0")
        paths = (os.path.normpath(os.path.join(self.top, _decoded(x[2:]))) for x in entries if x[:1] == b"S")
        return {path for path in paths if not os.path.lexists(path)}

    def read(self, path: str) -> bytes | Unread:
        path = self._spelt(path)
        if path in self._blobs:
            return self._content(path)
        if path in self._folders:
            return Unread("unreadable", "it is not a regular file")
        return super().read(path) if self._is_unversioned(path) else MISSING

    def _content(self, path: str) -> bytes | Unread:
        if path not in self._contents and self._from_checkout(path) is None:
            self._fetch([path])
        return self._contents[path]

    def _from_checkout(self, path: str) -> bytes | None:
        """Today's bytes, if they are the blob's but for line ends. That spares asking git for most files."""
        blob = self._blobs[path]
        try:
            data = os.fsencode(os.readlink(path)) if os.path.islink(path) else super().read(path)
        except OSError:
            return None
        if isinstance(data, Unread) or (os.path.islink(path) and not blob.is_link):
            return None
        if _id_of(data, blob.id) != blob.id and _id_of(data.replace(b"\r\n", b"\n"), blob.id) != blob.id:
            return None
        self._contents[path] = data
        return data

    def _fetch(self, paths: Iterable[str]) -> None:
        """Read blobs, with one process for each repository."""
        wanted = [path for path in paths if path in self._blobs and path not in self._contents]
        for repository in {self._blobs[path].repository for path in wanted}:
            own = [path for path in wanted if self._blobs[path].repository == repository]
            request = "".join(f"{self._blobs[path].id}\n" for path in own).encode()
            output, at = git_output(repository, ["cat-file", "--batch"], request) or b"", 0
            for path in own:
                start = output.find(b"\n", at) + 1
                header = output[at:start].split()
                if len(header) != 3:
                    advice = "in a partial clone, get it with `git fetch --refetch --no-filter`"
                    raise UsageError(f"git does not have the earlier {display_path(path)}; {advice}")
                at = start + int(header[2]) + 1
                self._contents[path] = output[start : at - 1]

    def _is_unversioned(self, path: str) -> bool:
        if not is_within(path, self.top):
            return True
        if path in self._kept or not os.path.lexists(path):
            return False
        if path not in self._unversioned:
            checkout = git_root(os.path.dirname(path)) or self.top
            is_foreign = checkout not in self._repositories
            self._unversioned[path] = is_foreign or path in self.ignored(checkout, path)
        return self._unversioned[path]

    def names(self, folder: str) -> list[str]:
        """Today's other names are given too, since some may be ignored; `read` tells."""
        own = self._folders.get(self._spelt(folder), [])
        taken = {name.lower() for name in own}
        return own + [name for name in super().names(folder) if name.lower() not in taken]

    def exists(self, path: str) -> bool:
        path = self._spelt(path)
        if path in self._blobs or path in self._folders:
            return True
        return super().exists(path) and self._is_unversioned(path)

    def is_folder(self, path: str) -> bool:
        path = self._spelt(path)
        if path in self._blobs:
            target = self.follow(path)
            return target is not None and (target in self._folders or super().is_folder(target))
        return path in self._folders or super().is_folder(path)

    def follow(self, path: str) -> str | None:
        path = self._spelt(path)
        if path not in self._blobs:
            return super().follow(path) if path not in self._folders and self._is_unversioned(path) else None
        target = self._content(path) if self._blobs[path].is_link else None
        if not isinstance(target, bytes):
            return None
        return os.path.normpath(os.path.join(os.path.dirname(path), _decoded(target)))

    def discover(self, top: str, suffixes: tuple[str, ...]) -> Listing:
        if top not in self._repositories:
            return super().discover(top, suffixes)
        return Listing([path for path in self.sources(suffixes) if self._blobs[path].repository == top])

    def discover_ignored(self, folder: str, suffixes: tuple[str, ...]) -> Listing:
        return Listing(list(filter(self.exists, super().discover_ignored(folder, suffixes).files)))


def _is_source(path: str, suffixes: tuple[str, ...]) -> bool:
    return path.lower().endswith(suffixes) and not os.path.basename(path).startswith("._")


def _id_of(data: bytes, like: str) -> str:
    """The name that git gives to a blob, in the hash that `like` has."""
    digest = hashlib.new("sha1" if len(like) == 40 else "sha256", usedforsecurity=False)
    digest.update(b"blob %d\0" % len(data) + data)
    return digest.hexdigest()


def _decoded(name: bytes) -> str:
    try:
        return os.fsdecode(name)
    except UnicodeDecodeError:  # Windows has no name for bytes that are not UTF-8.
        return name.decode("utf-8", "replace")
