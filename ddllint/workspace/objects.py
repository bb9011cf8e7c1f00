"""Reads files from git's objects, in the form that a checkout would give them. No filter is ever run."""

import codecs
import hashlib
import os
import re
from collections.abc import Collection
from typing import NamedTuple

from ddllint.workspace.commits import git_output, try_git
from ddllint.workspace.git import decoded_name, name_of, path_of, paths_of
from ddllint.workspace.renames import likeness

_EXPANDED_ID = re.compile(rb"\$Id:[^$\n]*\$")
_ATTRIBUTES = "filter", "ident", "working-tree-encoding"


def blob_id(data: bytes, like: str) -> str:
    """The id that git gives to a blob with this content. The id `like` shows which hash function to use."""
    digest = hashlib.new("sha1" if len(like) == 40 else "sha256", usedforsecurity=False)
    digest.update(b"blob %d\0" % len(data) + data)
    return digest.hexdigest()


def is_blob(data: bytes, id: str) -> bool:
    """Whether a file's bytes are a blob's, but for line ends."""
    return blob_id(data, id) == id or (b"\r\n" in data and blob_id(data.replace(b"\r\n", b"\n"), id) == id)


def read_blobs(repository: str, ids: Collection[str], commit: str = "HEAD") -> dict[str, bytes]:
    """The content of each blob, by its id. Those of `commit` that a partial clone lacks are left out."""
    output = try_git(repository, ["cat-file", "--batch"], _lines(ids)) if ids else b""
    if output is None:  # git has given up at an object that it would have to fetch.
        listing = git_output(repository, ["rev-list", "--objects", "--missing=print", "--no-walk", commit])
        ids = set(ids) - set(re.findall(r"(?m)^\?(\w+)", listing.decode("ascii", "replace")))
        output = git_output(repository, ["cat-file", "--batch"], _lines(ids))
    found, at = {}, 0
    while at < len(output):
        start = output.index(b"\n", at) + 1
        header, at = output[at:start].split(), start
        if len(header) == 3:
            at += int(header[2]) + 1
            found[header[0].decode()] = output[start : at - 1]
    return found


def _lines(ids: Collection[str]) -> bytes:
    return "".join(f"{id}\n" for id in ids).encode()


class Conversion(NamedTuple):
    """What `.gitattributes` has git do to a file as it is checked out."""

    filter: str = ""
    ident: bool = False
    encoding: str = ""

    def checked_out(self, blob: bytes, today: bytes) -> bytes | None:
        """A blob as a checkout would write it, or None if it cannot be converted to the encoding.

        `today` is the file's content now. `$Id$` is expanded as it is there, so that it shows no change.
        """
        data = blob
        if self.ident and (expanded := _EXPANDED_ID.search(today)):
            data = data.replace(b"$Id$", expanded[0])
        if not self.encoding:
            return data
        name = self.encoding.upper().removesuffix("-BOM")
        try:
            text = ("\ufeff" if self.encoding.upper().endswith("-BOM") else "") + data.decode()
            is_same = today.decode(name).replace("\r\n", "\n") == text.replace("\r\n", "\n")
            return today if is_same else codecs.encode(text, name)
        except UnicodeError:
            return _encoded(data, name)
        except LookupError:
            return None


def _encoded(data: bytes, encoding: str) -> bytes | None:
    try:
        return data.decode().encode(encoding)
    except UnicodeError:
        return None


def conversions(repository: str, paths: Collection[str]) -> dict[str, Conversion]:
    """The conversion of each file for which `.gitattributes` sets one."""
    names = {os.fsencode(name_of(repository, path)): path for path in paths}
    command = ["check-attr", "-z", "--stdin", *_ATTRIBUTES]
    output = git_output(repository, command, b"\0".join(names)).split(b"\0")
    values: dict[str, dict[str, str]] = {}
    for name, attribute, value in zip(output[0::3], output[1::3], output[2::3], strict=False):
        if value not in (b"unspecified", b"unset") and name in names:
            values.setdefault(names[name], {})[attribute.decode()] = decoded_name(value)
    drivers = _filter_drivers(repository) if any("filter" in own for own in values.values()) else set()
    return {
        path: Conversion(
            own["filter"] if own.get("filter") in drivers else "",
            "ident" in own,
            own.get("working-tree-encoding", ""),
        )
        for path, own in values.items()
    }


def _filter_drivers(repository: str) -> set[str]:
    """The names of the filters that git's config defines. Any other filter does nothing."""
    listing = try_git(
        repository, ["config", "--name-only", "--get-regexp", r"^filter\..*\.(clean|smudge|process)$"]
    )
    return {decoded_name(line)[len("filter.") :].rpartition(".")[0] for line in (listing or b"").splitlines()}


class _IndexEntry(NamedTuple):
    """A file's blob, with the time and the size that the file had when git last added or wrote it."""

    id: str
    seconds: int
    nanoseconds: int
    size: int

    def is_unedited(self, path: str) -> bool:
        seconds, nanoseconds = divmod(os.stat(path).st_mtime_ns, 10**9)
        return seconds == self.seconds and self.nanoseconds in (0, nanoseconds)


def _index_entries(repository: str, names: Collection[str] = ()) -> dict[str, _IndexEntry]:
    """The index entries of the files that `names` match, by path. Without `names`, those of all files."""
    listing = git_output(repository, ["ls-files", "-z", "--stage", "--debug", "--", *names])
    entries = re.findall(rb"(?s)\d+ (\w+) \d\t(.*?)\0.*?mtime: (\d+):(\d+).*?size: (\d+)", listing)
    return {
        path_of(repository, name): _IndexEntry(id.decode(), *map(int, numbers))
        for id, name, *numbers in entries
    }


def is_changed_by_filter(repository: str, path: str, today: bytes) -> bool:
    """Whether a file's filter seems to store other bytes than the file has, as encryption does.

    A filter that only trims spaces leaves most files as they are, and then the file equals its blob. A file
    that was edited since git added it cannot be compared so. Its filter is taken to be harmless if the blob
    has the size that the file had then, and shares at least half of the file's words.
    """
    entry = _index_entries(repository, [":(literal)" + name_of(repository, path)]).get(path)
    if entry is None or not os.path.exists(path):
        return True
    if is_blob(today, entry.id):
        return False
    blob = read_blobs(repository, [entry.id]).get(entry.id, b"")
    return entry.is_unedited(path) or len(blob) != entry.size or likeness(blob, today) < 0.5


def edited_since(repository: str, commit: str, paths: Collection[str], until: str | None) -> set[str]:
    """Those of some files that may differ between `commit` and the commit `until`, or else the disk.

    It goes by blobs and by the times in the index, since git itself would run the files' filters.
    """
    if until is not None:
        listing = git_output(repository, ["diff-tree", "-r", "-z", "--name-only", commit, until])
        return set(paths_of(repository, listing)).intersection(paths)
    staged = git_output(repository, ["diff-index", "--cached", "-z", "--name-only", commit])
    edited = set(paths_of(repository, staged)).intersection(paths)
    for path, entry in _index_entries(repository).items():
        if path in paths and os.path.exists(path) and not entry.is_unedited(path):
            edited.add(path)
    return edited
