"""The files that could be one root's prelude: which are eligible, in what order, and which compete."""

import os
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from ddllint.base.source import Source
from ddllint.ddl.contexts.alternatives import could_replace, is_most
from ddllint.ddl.contexts.index import Index, base_name
from ddllint.ddl.contexts.proximity import climb, is_placed, looks_stale, nearness, not_outranked
from ddllint.ddl.contexts.usage import words


class Pick(NamedTuple):
    """A file that is chosen as a prelude."""

    path: str
    # The files that could be meant instead.
    alternatives: Sequence[str] = ()
    # Whether a hint or its folder supports the choice, and not only the names of its types.
    is_certain: bool = False
    # Less likely files that have the same types. They are tried only if the root fails with `path`.
    fallbacks: Sequence[str] = ()


class Candidates:
    """`own` maps the real path of the root, and of each file that it includes, to a path that reaches it."""

    def __init__(self, index: Index, root: str, own: dict[str, str]) -> None:
        self.index, self.root, self.own = index, root, own
        self.own_types = index.types(own.values())
        self.missing = index.missing_types(own.values())

    def _files(self, preludes: Iterable[str]) -> list[str]:
        return [path for prelude in preludes for path in self.index.closure(prelude).values()]

    def _types(self, preludes: Iterable[str]) -> set[str]:
        return self.index.types(self._files(preludes))

    def _wanted(self, picks: Sequence[Pick]) -> set[str]:
        """The types that the root and these preludes use, and that none of them defines."""
        return self.index.missing_types([*self.own.values(), *self._files(pick.path for pick in picks)])

    @cached_property
    def _constants(self) -> set[str]:
        return self.index.constants(self.own.values())

    @cached_property
    def _words(self) -> set[str]:
        sources = [self.index.files.read(path) for path in self.own.values()]
        return {word for source in sources if isinstance(source, Source) for word in words(source)}

    def _supplied_constants(self, path: str) -> set[str]:
        """The constants of a file that the root mentions and does not define."""
        constants = self.index.constants(self._files([path])) - self._constants
        if not constants:  # Spares reading the root's words.
            return set()
        return constants & self._words

    def _definers(self, names: Iterable[str]) -> list[str]:
        """The files that define one of these types, and could be added to the root."""
        found = {path for name in names for path in self.index.by_type.get(name, ())}
        return sorted(path for path in found if self._is_eligible(path) and not self._repeats_own(path))

    def _is_eligible(self, path: str) -> bool:
        """Whether a file can be the root's prelude: neither of the two includes the other."""
        index = self.index
        return index.real(path) not in self.own and index.real(self.root) not in index.closure(path)

    def _repeats_own(self, path: str) -> bool:
        """Whether a file is another version of a schema that the root includes, rather than an addition.

        If the root includes `Box` and `Pen` and lacks `Ink`, a file with all three is another version.
        """
        types = self._types([path])
        repeated = types & self.own_types
        return len(repeated) > len(types & self.missing) and is_most(repeated, self.own_types)

    def _is_peer(self, path: str) -> bool:
        """Whether a file is data like the root, and has a copy of the types only for its own use.

        For the root `A Data = {};`, the file `struct A {}; A Data = {};` is one: it defines `Data` too.
        """
        return not self.index.is_schema(path) and not self._constants.isdisjoint(self.index.constants([path]))

    def _is_placed(self, path: str) -> bool:
        """Whether a file is in the root's folder, or in a folder above it."""
        return is_placed(self.root, os.path.dirname(path))

    def _climb(self, path: str) -> int:
        return climb(self.root, os.path.dirname(path))

    def _order(self, path: str, wanted: set[str]) -> tuple[object, ...]:
        """A sort key: schemas before data, the nearest first, and then the one with most `wanted` types."""
        types = self._types([path])
        place = nearness(self.root, os.path.dirname(path))
        fullness = -len(types & wanted), -len(types)
        return self._is_peer(path), place, looks_stale(self.root, path), fullness, path.count(os.sep), path

    def _versions(self, path: str) -> list[str]:
        """The files that may be versions of a schema: they have its name, or most of its types."""
        return [*self.index.alike(path), *filter(self._may_be_schema, self.index.same_name(path))]

    def _may_be_schema(self, path: str) -> bool:
        """True for a file that defines types, or is emptied. False for one that only uses types."""
        return bool(self.index.outline(path).types) or not self.index.usage(path).types

    def _alternatives(self, taken: str, others: Iterable[str]) -> list[str]:
        """Those of `others` that could be the root's prelude in place of `taken`, nearest first."""
        index = self.index
        return [
            path
            for path in not_outranked(self.root, taken, set(others))
            if self._is_separate(path, taken) and could_replace(index, self.root, self.missing, taken, path)
        ]

    def _is_separate(self, path: str, taken: str) -> bool:
        """Whether a file is an eligible schema that neither includes `taken` nor is included by it."""
        index = self.index
        if index.real(path) in index.closure(taken) or index.real(taken) in index.closure(path):
            return False
        return self._is_eligible(path) and (base_name(path) == base_name(taken) or not self._is_peer(path))
