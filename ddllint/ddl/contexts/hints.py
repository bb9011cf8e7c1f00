"""Follows hints: commented-out includes, like `//include <schema.ddl>`, that name a file's prelude."""

import os
from collections.abc import Callable, Sequence
from functools import cached_property

from ddllint.base.source import written_path
from ddllint.ddl.contexts.alternatives import MAX_FALLBACKS
from ddllint.ddl.contexts.candidates import Candidates, Pick
from ddllint.ddl.contexts.context import parts_of
from ddllint.ddl.contexts.index import base_name

# The file that has the comment, and the name in it.
Hint = tuple[str, str]
# `fit.clashes`, for the root with some preludes.
Clashes = Callable[[Sequence[str], bool], bool]


class Hints(Candidates):
    """The part of the search for preludes that follows the hints of a root and of its includes."""

    @cached_property
    def _hints(self) -> list[Hint]:
        return [(path, name) for path in self.own.values() for name in self.index.outline(path).hints]

    @property
    def hinted_names(self) -> tuple[str, ...]:
        return tuple(sorted({base_name(path) for path in self._hinted_files}))

    @cached_property
    def _hinted_files(self) -> list[str]:
        return self._named_by(self._hints)

    def _named_by(self, hints: Sequence[Hint]) -> list[str]:
        """The files that hints may mean, nearest first. A path that leads to a file means only that one."""
        found = []
        for path, name in hints:
            named = self.index.named(name) or self.index.named("".join(parts_of(name)[-1:]))
            exact = self.index.real(written_path(os.path.dirname(path), name))
            found += [other for other in named if self.index.real(other) == exact] or named
        return sorted(filter(self._is_eligible, found), key=lambda path: self._order(path, self.missing))

    def _hinted_schemas(self) -> list[Pick]:
        """A prelude for each hint that names a file with missing types."""
        picks: list[Pick] = []
        for hint in self._hints:
            wanted, files = self._wanted(picks), self._named_by([hint])
            named = self.index.same_name(files[0]) if files else []
            able = [path for path in named if wanted & self._types([path]) and self._is_eligible(path)]
            if able:
                pick = self._pick_among(files, set(able))
                fallbacks = [path for path in able if path != pick.path]
                picks.append(pick._replace(fallbacks=fallbacks[:MAX_FALLBACKS]))
        return picks

    def _other_hinted(self, picks: Sequence[Pick], clashes: Clashes) -> list[Pick]:
        """A prelude for each remaining hint. Such a file supplies constants, or only its contracts.

        A commented-out include may also be one that was replaced or switched off. So it is left out if it
        would define a name twice, or if it is an unneeded fragment whose own names would be unknown.
        `//include <v1.ddl>` above `include <v2.ddl>` is left out if both files define `K`.
        """
        found: list[Pick] = []
        for hint in self._hints:
            preludes = [pick.path for pick in (*picks, *found)]
            present = [*self.own.values(), *self._files(preludes)]
            files = self._named_by([hint])
            if len(files) == 1 and self.index.real(files[0]) in map(self.index.real, present):
                continue  # The usual case, which need not read the root's words.
            able = set(filter(self._supplied_constants, files))
            # A hint in an included file is followed only if it supplies a constant that the root needs.
            if not files or not (able or hint[0] == self.root):
                continue
            pick = self._pick_among(files, able)
            if self.index.real(pick.path) in map(self.index.real, present):
                continue
            if not able and base_name(pick.path) in map(base_name, present):
                continue
            is_fragment = not able and (bool(self.index.includers(pick.path)) or not self._types([pick.path]))
            may_be_stale = is_fragment or self._may_clash(pick.path, present)
            if not may_be_stale or not clashes([*preludes, pick.path], is_fragment):
                found.append(pick)
        return found

    def _pick_among(self, files: list[str], able: set[str]) -> Pick:
        """The nearest of `files` that is `able`, which means that it has what the root needs.

        A file beside or above the root wins even if it is not: it may be the schema after a bad edit.
        """
        nearest_able = next((path for path in files if path in able), files[0])
        taken = files[0] if self._is_placed(files[0]) else nearest_able
        return Pick(taken, self._alternatives(taken, files), is_certain=True)

    def _may_clash(self, path: str, present: list[str]) -> bool:
        """Whether a file shares a name with others. Only evaluation can tell if it is in the same scope."""
        index, added = self.index, self._files([path])
        names = index.types(added) | index.constants(added)
        return not names.isdisjoint(index.types(present) | index.constants(present))
