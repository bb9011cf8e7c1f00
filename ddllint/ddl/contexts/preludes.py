"""Chooses the preludes of a root that uses types it does not define: by hints, names and place.

How well the data fits a schema never decides between two, since a schema that has just been broken
fits worse than its stale copy.
"""

import os
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from ddllint.base.source import written_path
from ddllint.base.suggest import closest
from ddllint.ddl.contexts.candidates import Candidates, is_most
from ddllint.ddl.contexts.context import parts_of
from ddllint.ddl.contexts.index import Index

_MOST_PRELUDES = 4


class Pick(NamedTuple):
    path: str
    alternatives: Sequence[str] = ()
    # Whether a hint or its place speaks for it, and not only the names of its types.
    is_vouched: bool = False


class SearchResult(NamedTuple):
    picks: Sequence[Pick] = ()
    # The types that are still missing after a search.
    lacking: tuple[str, ...] = ()
    nearest_miss: str | None = None


class PreludeSearch(Candidates):
    """`has_gaps` says that an include of the root is absent, which may define anything."""

    def __init__(self, index: Index, root: str, own: dict[str, str], has_gaps: bool) -> None:
        super().__init__(index, root, own)
        self.has_gaps = has_gaps

    def choose(self, fits: Callable[[Sequence[str]], bool]) -> SearchResult:
        """`fits` evaluates the root with some preludes. It is asked only about an uncertain guess."""
        if not self.missing:
            return SearchResult()
        picks = self._hinted()
        if not picks and not self._wants_prelude():
            definers = sorted(
                self._definers(self._unexplained([])), key=lambda p: self._order(p, self.missing)
            )
            return SearchResult(nearest_miss=next(iter(definers), None))
        while len(picks) < _MOST_PRELUDES and (pick := self._next(picks)):
            picks.append(pick)
        if not self._is_convincing(picks) and (alike := self._by_likeness()):
            picks = [alike]
        paths = [pick.path for pick in picks]
        lacking = tuple(sorted(self.missing - self._types(paths)))
        if self._is_convincing(picks) and (not lacking or picks[0].is_vouched or fits(paths)):
            return SearchResult(picks, lacking)
        nearest = paths[0] if paths else next(iter(self._hinted_files), None)
        return SearchResult((), lacking or tuple(sorted(self.missing)), nearest)

    def _wants_prelude(self) -> bool:
        """A lone unknown type is a typo if the file uses types of its own, or has one like it."""
        usages = [self.index.usage(path) for path in self.own.values()]
        is_plain_data = all(self.own_types.isdisjoint(one.types) for one in usages) and (
            not self.own_types or any(not self.missing.isdisjoint(one.valued) for one in usages)
        )
        # A typo in the word `type` or `struct` makes the name after it look like a constant's.
        return (is_plain_data or len(self.missing - self._constants) > 1) and bool(self._unexplained([]))

    def _is_convincing(self, picks: Sequence[Pick]) -> bool:
        paths = [pick.path for pick in picks]
        if not picks or paths[0] in self._hinted_files:
            return bool(picks)
        if self.has_gaps:  # One name is little to go on, when the absent file may have it.
            supplied = self.missing & self._types(paths)
            return len(supplied) > 1 and is_most(supplied, self.missing)
        return 2 * len(self._unexplained(paths)) <= len(self.missing)

    def _unexplained(self, preludes: Sequence[str]) -> set[str]:
        """The missing types that are not there, and do not look like typos for types that are."""
        known = self.own_types | self._types(preludes)
        return {name for name in self.missing - known if not known or closest(name, sorted(known)) is None}

    # Hints

    @cached_property
    def _hints(self) -> list[tuple[str, str]]:
        return [(path, hint) for path in self.own.values() for hint in self.index.outline(path).hints]

    @cached_property
    def _hinted_files(self) -> list[str]:
        return self._by_hint(self._hints)

    def _by_hint(self, hints: Sequence[tuple[str, str]]) -> list[str]:
        """The files that commented-out includes may mean, nearest first."""
        found = []
        for path, hint in hints:
            named = self.index.named(hint) or self.index.named("".join(parts_of(hint)[-1:]))
            exact = self.index.real(written_path(os.path.dirname(path), hint))
            found += [other for other in named if self.index.real(other) == exact] or named
        return sorted(filter(self._is_eligible, found), key=lambda path: self._order(path, self.missing))

    def _hinted(self) -> list[Pick]:
        picks: list[Pick] = []
        for hint in self._hints:
            wanted, files = self._wanted(picks), self._by_hint([hint])
            named = [path for file in files[:1] for path in self.index.same_name(file)]
            able = [path for path in files if wanted & self._types([path])]
            if any(wanted & self._types([path]) for path in filter(self._is_eligible, named)):
                # One in its place is meant even if it has lost the types.
                is_own = self._is_placed(files[0]) or not able
                taken = files[0] if is_own else able[0]
                picks.append(Pick(taken, self._standing(taken, files), True))
        return picks

    # Names of types

    def _wanted(self, picks: Sequence[Pick]) -> set[str]:
        return self.index.missing_types([*self.own.values(), *self._files(pick.path for pick in picks)])

    def _next(self, picks: Sequence[Pick]) -> Pick | None:
        wanted, known = self._wanted(picks), self._types(pick.path for pick in picks)
        if picks:
            wanted = {name for name in wanted if closest(name, sorted(known | self.own_types)) is None}
        candidates = [path for path in self._definers(wanted) if known.isdisjoint(self._types([path]))]
        if not candidates:
            return None
        supplied = {path: wanted & self._types([path]) for path in candidates}
        candidates.sort(key=lambda path: self._order(path, wanted))
        taken = self._likeliest(candidates, supplied, wanted)
        alternatives = [
            path
            for path in candidates
            if len(supplied[path]) >= len(supplied[taken])
            or (is_most(supplied[path], wanted) and self._climb(path) < self._climb(taken))
        ]
        is_vouched = self._is_placed(taken) and is_most(supplied[taken], wanted)
        pick = self._widened(
            Pick(taken, self._standing(taken, [*alternatives, *self._kin(taken)]), is_vouched), wanted
        )
        return self._further(picks[0], pick, wanted) if picks else pick

    def _likeliest(self, candidates: list[str], supplied: dict[str, set[str]], wanted: set[str]) -> str:
        """A schema in its place with most of the types. Else the nearest version of the one with the most."""
        schemas = [path for path in candidates if not self._is_peer(path)] or candidates
        for path in schemas:
            if self._is_placed(path) and is_most(supplied[path], wanted):
                return path
        fullest = max(schemas, key=lambda path: len(supplied[path]))
        kin = {fullest, *self._kin(fullest)}
        able = [path for path in schemas if path in kin and 2 * len(supplied[path]) >= len(wanted)]
        return able[0] if able else fullest

    def _further(self, first: Pick, pick: Pick, wanted: set[str]) -> Pick | None:
        """A second file that supplies one type may just happen to have what the first has lost."""
        types = self._types([pick.path])
        supplied, is_near = types & wanted, self._is_placed(pick.path)
        is_near = is_near or os.path.dirname(pick.path) == os.path.dirname(first.path)
        is_schema = self.index.is_schema(pick.path)
        if len(supplied) > 1 or (is_schema and is_near and supplied == types):
            return pick
        if supplied.isdisjoint(self.missing) or not is_schema:
            return None
        # The first alone is then its alternative, so that the ambiguity is reported.
        return (
            pick._replace(alternatives=[first.path, *pick.alternatives])
            if is_near or not first.is_vouched
            else None
        )

    def _widened(self, pick: Pick, wanted: set[str]) -> Pick:
        """A file that includes the schema is taken for it, if it adds names that the root needs."""
        index = self.index
        wider = [
            path
            for path in filter(self._is_eligible, index.includers(pick.path))
            if self._constants.isdisjoint(index.constants([path]))
        ]

        def gain(path: str) -> tuple[int, int]:
            constants = index.constants(self._files([path])) & self._words
            return len(wanted & self._types([path])), len(constants - self._constants)

        if not wider:
            return pick
        taken = max([pick.path, *sorted(wider, key=lambda path: self._order(path, wanted))], key=gain)
        if taken == pick.path:
            return pick
        # A constant is weak evidence: another user of the schema may have one of the same name.
        as_good = [pick.path] if gain(taken)[0] == gain(pick.path)[0] else []
        return Pick(
            taken,
            [*as_good, *self._standing(taken, [*pick.alternatives, *self._kin(taken)])],
            pick.is_vouched,
        )

    def _by_likeness(self) -> Pick | None:
        """A file's only types may be the misspelt ones. They stay errors, but with suggestions."""
        if self.has_gaps:
            return None
        alike = self._definers(closest(name, self.index.by_type) or "" for name in sorted(self.missing))
        hinted = self._hinted_files
        alike.sort(key=lambda path: (path not in hinted, self._order(path, self.missing)))
        return next((Pick(path) for path in alike if not self._unexplained([path])), None)
