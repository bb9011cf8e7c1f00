"""The files that could be one root's prelude: what each supplies, their order, and which are alternatives."""

import os
from collections.abc import Iterable
from functools import cached_property

from ddllint.base.source import Source
from ddllint.ddl.contexts.index import Index, base_name
from ddllint.ddl.contexts.proximity import climb, is_placed, looks_stale, nearness, unsettled
from ddllint.ddl.contexts.usage import words


class Candidates:
    """`own` maps the real path of each of the root's files to the path that reaches it."""

    def __init__(self, index: Index, root: str, own: dict[str, str]) -> None:
        self.index, self.root, self.own = index, root, own
        self.own_types = index.types(own.values())
        self.missing = index.missing_types(own.values())

    def _files(self, preludes: Iterable[str]) -> list[str]:
        return [path for prelude in preludes for path in self.index.closure(prelude).values()]

    def _types(self, preludes: Iterable[str]) -> set[str]:
        return self.index.types(self._files(preludes))

    @cached_property
    def _constants(self) -> set[str]:
        return self.index.constants(self.own.values())

    @cached_property
    def _words(self) -> set[str]:
        sources = [self.index.files.read(path) for path in self.own.values()]
        return {word for source in sources if isinstance(source, Source) for word in words(source)}

    def _definers(self, names: Iterable[str]) -> list[str]:
        found = {path for name in names for path in self.index.by_type.get(name, ())}
        return sorted(path for path in found if self._is_eligible(path) and not self._repeats_own(path))

    def _is_eligible(self, path: str) -> bool:
        """A file that the root has already, or that has the root, is no prelude of it."""
        index = self.index
        return index.real(path) not in self.own and index.real(self.root) not in index.closure(path)

    def _repeats_own(self, path: str) -> bool:
        """Whether a file is another version of a schema that the root includes, rather than an addition."""
        types = self._types([path])
        repeated = types & self.own_types
        return len(repeated) > len(types & self.missing) and is_most(repeated, self.own_types)

    def _is_peer(self, path: str) -> bool:
        """Whether a file is data like the root, which carries a copy of the types for its own use."""
        return not self.index.is_schema(path) and not self._constants.isdisjoint(self.index.constants([path]))

    def _is_placed(self, path: str) -> bool:
        return is_placed(self.root, os.path.dirname(path))

    def _climb(self, path: str) -> int:
        return climb(self.root, os.path.dirname(path))

    def _order(self, path: str, wanted: set[str]) -> tuple[object, ...]:
        """The nearest first. Of equally near schemas, the fuller is likelier."""
        types = self._types([path])
        place = nearness(self.root, os.path.dirname(path))
        fullness = -len(types & wanted), -len(types)
        return self._is_peer(path), place, looks_stale(self.root, path), fullness, path.count(os.sep), path

    def _kin(self, path: str) -> list[str]:
        """The files with the same name, or most of the same types."""
        return [*self.index.alike(path), *filter(self._may_be_schema, self.index.same_name(path))]

    def _may_be_schema(self, path: str) -> bool:
        """An emptied file may, but not one that only uses types."""
        return bool(self.index.outline(path).types) or not self.index.usage(path).types

    def _standing(self, taken: str, others: Iterable[str]) -> list[str]:
        """Those of `others` that could be meant in place of `taken`."""
        index = self.index
        alternatives = [
            path
            for path in unsettled(self.root, taken, set(others))
            if index.real(path) not in index.closure(taken) and index.real(taken) not in index.closure(path)
        ]
        return [
            path
            for path in filter(self._is_eligible, alternatives)
            if base_name(path) == base_name(taken) or not self._is_peer(path)
        ]


def is_most(part: set[str], whole: set[str]) -> bool:
    return 2 * len(part) > len(whole)
