"""An earlier revision as a view of the files. It is read from git's objects, so no filter runs."""

import os
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.workspace.commits import resolve, try_git
from ddllint.workspace.discovery import Listing
from ddllint.workspace.disk import MISSING, Disk, Unread
from ddllint.workspace.git import decoded_name
from ddllint.workspace.objects import Conversion, conversions, is_blob, is_changed_by_filter, read_blobs
from ddllint.workspace.paths import git_root, is_checkout, is_within

_LINK, _SUBMODULE = b"120000", b"160000"
# Links may loop.
_MAX_LINKS = 8


class _Blob(NamedTuple):
    repository: str
    id: str
    is_link: bool


class EarlierDisk(Disk):
    """A view of the past, which can list its own files and tell which have changed since."""

    # The earlier commit of each submodule that lacks it. Such a submodule is taken as it is now.
    unavailable: Mapping[str, str] = {}
    # Why a file cannot be compared, for those that were read. They too are taken as they are now.
    hidden: Mapping[str, str] = {}

    def files(self) -> Iterable[str]:
        raise NotImplementedError

    def links(self) -> Iterable[str]:
        return ()

    def is_unversioned(self, path: str) -> bool:
        """Whether a file's earlier text is not known, as when git ignores it. It is taken as it is now."""
        return False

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
    `kept` are files of today that are known not to be ignored, and `today` is the view to compare with.
    """

    def __init__(self, top: str, commit: str, kept: Collection[str] = (), today: Disk | None = None) -> None:
        self.top, self._kept, self._today = top, set(kept), today or Disk()
        self.hidden = {}
        self._blobs: dict[str, _Blob] = {}
        self._folders: dict[str, list[str]] = {top: []}
        self._repositories = {top: commit}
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
        listing = try_git(repository, ["ls-tree", "-r", "-z", "--full-tree", commit])
        for line in filter(None, (listing or b"").split(b"\0")):
            head, _, name = line.partition(b"\t")
            mode, _, id = head.split()
            path = os.path.join(repository, decoded_name(name).replace("/", os.sep))
            if mode != _SUBMODULE:
                self._blobs[path] = _Blob(repository, id.decode(), mode == _LINK)
                self._enter(path)
            elif is_checkout(path) and self._add_tree(path, id.decode()):
                self._repositories[path] = id.decode()
            elif is_checkout(path):
                self.unavailable = {**self.unavailable, path: id.decode()}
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
        found = [path for path in sorted(set(paths)) if self._may_differ(self._spelt(path))]
        self._fetch(map(self._spelt, found))
        return [
            path for path in found if self._contents.get(self._spelt(path), MISSING) != self._todays(path)
        ]

    def _may_differ(self, path: str) -> bool:
        if self._today.is_left_out(path):
            return False
        if path in self._blobs:
            return not self._from_checkout(path)
        return self._today.exists(path) and not self._is_from_disk(path)

    def _todays(self, path: str) -> bytes | Unread:
        return self._today.link_text(path) or self._today.read(path)

    def is_checked_out(self, path: str) -> bool:
        return self._is_head and self.read(path) == super().read(path)

    @cached_property
    def _is_head(self) -> bool:
        return resolve(self.top, "HEAD") == self._repositories[self.top]

    def link_text(self, path: str) -> bytes | None:
        path = self._spelt(path)
        text = self._content(path) if path in self._blobs and self._blobs[path].is_link else None
        return text if isinstance(text, bytes) else None

    def read(self, path: str) -> bytes | Unread:
        path = self._spelt(path)
        if path in self._blobs:
            return self._content(path)
        if path in self._folders:
            return Unread("unreadable", "it is not a regular file")
        return super().read(path) if self._is_from_disk(path) else MISSING

    def _content(self, path: str) -> bytes | Unread:
        if path not in self._contents and not self._from_checkout(path):
            self._fetch([path])
        return self._contents[path]

    def _from_checkout(self, path: str) -> bool:
        """Take today's bytes, if they are the blob's but for line ends. Most files need no call of git."""
        blob, data = self._blobs[path], self._todays(path)
        if isinstance(data, Unread):
            is_same = self._today.is_left_out(path)
        else:
            is_same = is_blob(data, blob.id) and (blob.is_link or self._today.link_text(path) is None)
        self._contents.update({path: data} if is_same else {})
        return is_same

    def _fetch(self, paths: Iterable[str]) -> None:
        """Read blobs, with few processes for each repository."""
        wanted = [path for path in paths if path in self._blobs and path not in self._contents]
        for repository in {self._blobs[path].repository for path in wanted}:
            ids = {
                path: self._blobs[path].id for path in wanted if self._blobs[path].repository == repository
            }
            blobs = read_blobs(repository, set(ids.values()), self._repositories[repository])
            converted = conversions(repository, [path for path in ids if not self._blobs[path].is_link])
            for path, id in ids.items():
                if id not in blobs:
                    advice = "in a partial clone, get it with `git fetch --refetch --no-filter`"
                    raise UsageError(f"git does not have the earlier {display_path(path)}; {advice}")
                conversion = converted.get(path)
                self._contents[path] = (
                    self._converted(path, blobs[id], conversion) if conversion else blobs[id]
                )

    def _converted(self, path: str, blob: bytes, conversion: Conversion) -> bytes:
        today = self._today.read(path)
        today = today if isinstance(today, bytes) else b""
        data = conversion.checked_out(blob, today)
        if conversion.filter and is_changed_by_filter(self._blobs[path].repository, path, today):
            why = f"git stores it through the filter `{conversion.filter}`, which ddllint does not run"
        elif data is None:
            why = f"it cannot be converted to the encoding `{conversion.encoding}`"
        else:
            return today if data.replace(b"\r\n", b"\n") == today.replace(b"\r\n", b"\n") else data
        self.hidden = {**self.hidden, path: why}
        return today or blob

    def is_unversioned(self, path: str) -> bool:
        return self._spelt(path) not in self._blobs and self._is_from_disk(path)

    def _is_from_disk(self, path: str) -> bool:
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
        return super().exists(path) and self._is_from_disk(path)

    def is_folder(self, path: str) -> bool:
        path = self._spelt(path)
        if path in self._blobs:
            target = self.follow(path)
            return target is not None and (target in self._folders or super().is_folder(target))
        return path in self._folders or super().is_folder(path)

    def follow(self, path: str) -> str | None:
        path = self._spelt(path)
        if path not in self._blobs:
            return super().follow(path) if path not in self._folders and self._is_from_disk(path) else None
        return self._resolved(path, _MAX_LINKS) if self._blobs[path].is_link else None

    def _resolved(self, path: str, depth: int) -> str:
        """Part by part, since `..` after a link to a folder leads to the parent of that folder."""
        text = self.link_text(path) if path in self._blobs else super().link_text(path)
        if text is None or not depth:
            return path
        target = decoded_name(text)
        place = os.path.abspath(os.sep) if os.path.isabs(target) else os.path.dirname(path)
        for part in target.replace(os.sep, "/").split("/"):
            place = os.path.normpath(os.path.join(place, part))
            place = place if part in ("", os.curdir, os.pardir) else self._resolved(place, depth - 1)
        return place

    def discover(self, top: str, suffixes: tuple[str, ...]) -> Listing:
        if top not in self._repositories:
            return super().discover(top, suffixes)
        own = (path for path in self.sources(suffixes) if self._blobs[path].repository == top)
        return Listing([path for path in own if not self._today.is_left_out(path)])

    def discover_ignored(self, folder: str, suffixes: tuple[str, ...]) -> Listing:
        return Listing(list(filter(self.exists, super().discover_ignored(folder, suffixes).files)))


def _is_source(path: str, suffixes: tuple[str, ...]) -> bool:
    return path.lower().endswith(suffixes) and not os.path.basename(path).startswith("._")
