"""Between the editor's URIs and paths.

One file has many URIs: editors differ in what they escape and in the case of a drive, and a folder may
be reached through a link. So URIs are never compared as text, and answers use the editor's own spelling.
"""

import ntpath
import os
import re
from collections.abc import Callable, Iterable
from urllib.parse import quote, unquote_to_bytes

_WINDOWS = os.name == "nt"
_FILE_URI = re.compile(r"(file:(?://([^/?#]*))?)([^?#]*)", re.IGNORECASE)
_DRIVE = re.compile(r"/?([a-z]):(?=[/\\]|$)", re.IGNORECASE)


def to_path(uri: str, windows: bool = _WINDOWS) -> str | None:
    """None for a URI that names no file, such as that of a new buffer."""
    match = _FILE_URI.match(uri)
    if match is None:
        return None
    try:
        host, path = _decoded(match[2] or "", windows), _decoded(match[3], windows)
    except UnicodeError:
        return None
    if host and host.lower() != "localhost":
        path = f"/{host}{path}" if _DRIVE.match(host) else f"//{host}{path}"
    if not path.startswith("/") or "\0" in path:
        return None
    if not windows:
        return path
    drive = _DRIVE.match(path)
    return ntpath.normpath(f"{drive[1].upper()}:/{path[drive.end() :]}" if drive else path)


def to_uri(path: str, windows: bool = _WINDOWS) -> str:
    """The standard URI of a path. `Spelling` gives the editor's own, where that is known."""
    if not windows:
        return f"file://{_encoded(path, windows)}"
    path = path.replace("\\", "/")
    if _DRIVE.match(path):
        return f"file:///{path[:2]}{_encoded(path[2:], windows)}"
    return f"file:{_encoded(path, windows)}"


def identity(uri: str, windows: bool = _WINDOWS) -> str:
    """A key that is equal for all spellings of one URI, such as `c++` and `c%2B%2B`."""
    path = to_path(uri, windows)
    return uri if path is None else path.lower() if windows else path


class Spelling:
    """Spells real paths as the editor would, going by the URIs that it has used.

    `real` resolves the links in a path. Of two URIs for one file or folder, the first counts.
    """

    def __init__(self, known: Iterable[str], real: Callable[[str], str], windows: bool = _WINDOWS) -> None:
        self._windows = windows
        self._by_path: dict[tuple[str, ...], str] = {}
        for uri in known:
            for place in _with_parents(uri):
                if path := to_path(place, windows):
                    self._by_path.setdefault(self._key(self._parts(real(path))), place)

    def uri(self, path: str) -> str:
        """The URI of the nearest known folder around the file, and the rest of its path."""
        parts = self._parts(path)
        for count in range(len(parts), 0, -1):
            if start := self._by_path.get(self._key(parts[:count])):
                return "/".join([start, *(_encoded(part, self._windows) for part in parts[count:])])
        return to_uri(path, self._windows)

    def _parts(self, path: str) -> list[str]:
        return (path.replace("\\", "/") if self._windows else path).rstrip("/").split("/")

    def _key(self, parts: list[str]) -> tuple[str, ...]:
        return tuple(map(str.lower, parts) if self._windows else parts)


def _with_parents(uri: str) -> list[str]:
    """A URI and those of the folders above it, short of the host, with no slash at their ends."""
    match = _FILE_URI.match(uri)
    if match is None:
        return []
    parts = match[3].rstrip("/").split("/")
    return [match[1] + "/".join(parts[:count]) for count in range(len(parts), 1, -1)]


def _decoded(text: str, windows: bool) -> str:
    data = unquote_to_bytes(text)
    return data.decode("utf-8", "surrogatepass") if windows else os.fsdecode(data)


def _encoded(text: str, windows: bool) -> str:
    return quote(text.encode("utf-8", "surrogatepass") if windows else os.fsencode(text))
