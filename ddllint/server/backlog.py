"""Finds the requests that the editor has lost interest in, though it has not cancelled them."""

from collections import defaultdict
from weakref import WeakKeyDictionary

from ddllint.server.buffers import Buffer

_NEWER_VERSIONS = 3


class Backlog:
    """Each version of a text costs an analysis. An editor that asks at every keystroke and cancels nothing
    would put the server ever further behind, so a request that it has repeated for three newer versions is
    dropped.
    """

    def __init__(self) -> None:
        # By the kind of request and the document's path: how many versions have been asked about.
        self._counts: defaultdict[tuple[type, str], int] = defaultdict(int)
        # For each version, and each kind of request about it, that count at the time.
        self._numbers: WeakKeyDictionary[Buffer, dict[type, int]] = WeakKeyDictionary()

    def add(self, params: object, buffer: Buffer) -> None:
        kind, numbers = type(params), self._numbers.setdefault(buffer, {})
        if kind not in numbers:
            self._counts[kind, buffer.path] += 1
            numbers[kind] = self._counts[kind, buffer.path]

    def is_overtaken(self, params: object, buffer: Buffer) -> bool:
        kind = type(params)
        return self._counts[kind, buffer.path] - self._numbers[buffer][kind] >= _NEWER_VERSIONS
