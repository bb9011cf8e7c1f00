"""Chooses a root's preludes, by its hints, by the names of its missing types, and by folders.

How well the data fits never decides between two schemas, since a schema that has just been broken
fits worse than its stale copy.
"""

import os
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from ddllint.base.suggest import Suggester
from ddllint.ddl.contexts.alternatives import MAX_FALLBACKS, is_most
from ddllint.ddl.contexts.candidates import Pick
from ddllint.ddl.contexts.hints import Clashes, Hints
from ddllint.ddl.contexts.index import Index

_MAX_PRELUDES = 4
# `fit.fits`, for the root with some preludes.
Fits = Callable[[Sequence[str]], bool]


class SearchResult(NamedTuple):
    picks: Sequence[Pick] = ()
    # The types that are still missing after the search.
    lacking: tuple[str, ...] = ()
    # If no file was taken, the one that came closest.
    nearest_miss: str | None = None
    # Whether only a file in the root's folder, or above it, would have been taken.
    is_local: bool = False


class _Gain(NamedTuple):
    """How many of the names that the root needs a file supplies."""

    types: int
    constants: int


class PreludeSearch(Hints):
    """`has_gaps` says that the root includes an absent file, which may define anything."""

    def __init__(self, index: Index, root: str, own: dict[str, str], has_gaps: bool) -> None:
        super().__init__(index, root, own)
        self.has_gaps = has_gaps

    def choose(self, fits: Fits, clashes: Clashes) -> SearchResult:
        """`fits` and `clashes` evaluate the root, so they are called only where names leave a doubt."""
        found = self._for_types(fits)
        # Without its types the root is better served by one finding that asks for a prelude.
        if found.lacking and not found.picks:
            return found
        hinted = self._other_hinted(found.picks, clashes)
        if not hinted:
            return found
        picks = [*found.picks, *hinted]
        if found.lacking or not self._wanted(picks):
            return found._replace(picks=picks)
        # A hinted file of constants needs types of its own.
        paths = [pick.path for pick in picks]
        files = self.own | {self.index.real(path): path for path in self._files(paths)}
        search = PreludeSearch(self.index, self.root, files, self.has_gaps)
        further = search._for_types(lambda preludes: fits([*paths, *preludes]))
        return further._replace(picks=[*picks, *further.picks])

    def definers_of_missing(self, picks: Sequence[Pick]) -> tuple[tuple[str, str], ...]:
        """Each type that is missing with `picks`, and the nearest other schema that has it, if one does."""
        wanted = self._wanted(picks) if self.missing else set()
        known = self.own_types | self._types(pick.path for pick in picks)
        others = [path for path in self._definers(wanted) if known.isdisjoint(self._types([path]))]
        others.sort(key=lambda path: self._order(path, wanted), reverse=True)
        nearest = {name: path for path in others for name in self.index.outline(path).types if name in wanted}
        return tuple(sorted(nearest.items()))

    def _for_types(self, fits: Fits) -> SearchResult:
        if not self.missing:
            return SearchResult()
        picks = self._hinted_schemas()
        if not picks and not self._wants_prelude():
            return self._nearby_only()
        picks = self._completed(picks)
        if not self._is_convincing(picks) and (similar := self._by_similar_names()):
            picks = [similar]
        paths = [pick.path for pick in picks]
        lacking = tuple(sorted(self.missing - self._types(paths)))
        if self._is_convincing(picks) and (not lacking or picks[0].is_certain or fits(paths)):
            return SearchResult(picks, lacking)
        nearest = paths[0] if paths else next(iter(self._hinted_files), None)
        return SearchResult((), lacking or tuple(sorted(self.missing)), nearest)

    # Whether the missing types are typos

    def _wants_prelude(self) -> bool:
        """Whether to search the whole workspace: the root is plain data, or lacks several types.

        `Box b = {};` is plain data. `struct Own {}; Own o = {}; Box b = {};` is not, so `Box` may be a typo.
        """
        # A typo in the word `type` or `struct` makes the name after it look like a constant's.
        if not self._is_plain_data() and len(self.missing - self._constants) < 2:
            return False
        # An exact definition outranks a resemblance, unless the resembling type is in an included schema.
        return bool(self._unexplained([]) or (not self._includes_types and self._definers(self.missing)))

    def _is_plain_data(self) -> bool:
        """Whether the root uses no type of its own, and either has none or makes values of a missing type."""
        usages = [self.index.usage(path) for path in self.own.values()]
        if any(self.own_types.intersection(one.types) for one in usages):
            return False
        return not self.own_types or any(self.missing.intersection(one.valued) for one in usages)

    @cached_property
    def _includes_types(self) -> bool:
        return bool(self.index.types(path for path in self.own.values() if path != self.root))

    def _nearby_only(self) -> SearchResult:
        """For one unknown type among the root's own, only a schema beside or above the root is taken.

        `struct Theme { Color fg; }; Theme t = {};` gets `Color` from `../s.ddl`, but not from `lib/s.ddl`.
        A root that includes its types gets none: it has more likely lost an include, or a type.
        """
        definers = sorted(self._definers(self.missing), key=lambda path: self._order(path, self.missing))
        is_local = not self._includes_types and not self.has_gaps
        nearby = [path for path in definers if is_local and self._is_placed(path) and self._extends(path)]
        if not nearby:
            unexplained = self._unexplained([])
            nearest = next((path for path in definers if unexplained & self._types([path])), None)
            return SearchResult((), tuple(sorted(self.missing)), nearest, is_local=True)
        pick = self._widened(self._pick(nearby[0], definers, self.missing), self.missing)
        picks = self._completed([pick])
        return SearchResult(picks, tuple(sorted(self.missing - self._types(one.path for one in picks))))

    def _extends(self, path: str) -> bool:
        """Whether a file is meant for use by others, and defines none of the root's own types again."""
        index = self.index
        is_shared = index.is_schema(path) or bool(index.includers(path) or self._supplied_constants(path))
        is_new = self._types([path]).isdisjoint(self.own_types | self._constants)
        return is_shared and is_new and not self._is_peer(path)

    def _is_convincing(self, picks: Sequence[Pick]) -> bool:
        """Whether a hint names the first prelude, or the preludes explain half of the missing types.

        A schema with `Box` explains both `Box` and its typo `Bxo`.
        """
        paths = [pick.path for pick in picks]
        if not picks or paths[0] in self._hinted_files:
            return bool(picks)
        if self.has_gaps:  # One name is little to go on, when the absent file may have it.
            supplied = self.missing & self._types(paths)
            return len(supplied) > 1 and is_most(supplied, self.missing)
        return 2 * len(self._unexplained(paths)) <= len(self.missing)

    def _unexplained(self, preludes: Sequence[str]) -> set[str]:
        """The missing types that these preludes lack, and that do not look like typos for known types."""
        known = self.own_types | self._types(preludes)
        suggester = Suggester(sorted(known))
        return {name for name in self.missing - known if not known or suggester.closest(name) is None}

    def _by_similar_names(self) -> Pick | None:
        """A schema for a root in which every type is misspelt.

        `Boxx b = {};` gets the schema that has `Box`, so that its error can suggest that name.
        """
        if self.has_gaps:
            return None
        similar = self._definers(self.index.type_names.closest(name) or "" for name in sorted(self.missing))
        hinted = self._hinted_files
        similar.sort(key=lambda path: (path not in hinted, self._order(path, self.missing)))
        return next((Pick(path) for path in similar if not self._unexplained([path])), None)

    # Choosing by the names of types

    def _completed(self, picks: list[Pick]) -> list[Pick]:
        """The picks, with further preludes for the types that are still missing."""
        while len(picks) < _MAX_PRELUDES and (pick := self._next(picks)):
            picks = [*picks, pick]
        return picks

    def _next(self, picks: Sequence[Pick]) -> Pick | None:
        """The best file for the types that are still missing with `picks`."""
        wanted, known = self._wanted(picks), self._types(pick.path for pick in picks)
        candidates = [path for path in self._definers(wanted) if known.isdisjoint(self._types([path]))]
        if not candidates:
            return None
        candidates.sort(key=lambda path: self._order(path, wanted))
        pick = self._widened(self._pick(self._likeliest(candidates, wanted), candidates, wanted), wanted)
        return self._as_addition(picks[0], pick, wanted) if picks else pick

    def _likeliest(self, candidates: list[str], wanted: set[str]) -> str:
        """A schema beside or above the root that has most of the types.

        Failing that, the nearest version of the schema that has the most. If a far `s.ddl` has all three
        types and a nearer `s.ddl` has two, the nearer is taken: an edit may have cost it the third.
        """
        schemas = [path for path in candidates if not self._is_peer(path)] or candidates
        supplied = {path: wanted & self._types([path]) for path in schemas}
        for path in schemas:
            if self._is_placed(path) and is_most(supplied[path], wanted):
                return path
        fullest = max(schemas, key=lambda path: len(supplied[path]))
        versions = {fullest, *self._versions(fullest)}
        able = [path for path in schemas if path in versions and 2 * len(supplied[path]) >= len(wanted)]
        return able[0] if able else fullest

    def _pick(self, taken: str, candidates: list[str], wanted: set[str]) -> Pick:
        """`taken`, with those of the other `candidates` that are its alternatives and its fallbacks."""
        supplied = {path: wanted & self._types([path]) for path in candidates}
        as_full = [path for path in candidates if len(supplied[path]) >= len(supplied[taken])]
        with_most = [path for path in candidates if is_most(supplied[path], wanted)]
        nearer = [path for path in with_most if self._climb(path) < self._climb(taken)]
        complete = (path for path in as_full if self._is_separate(path, taken))
        return Pick(
            taken,
            self._alternatives(taken, [*as_full, *nearer, *self._versions(taken)]),
            self._is_placed(taken) and is_most(supplied[taken], wanted),
            [self._widest(path, wanted) for path in islice(complete, MAX_FALLBACKS)],
        )

    def _as_addition(self, first: Pick, pick: Pick, wanted: set[str]) -> Pick | None:
        """`pick` as a further prelude after `first`, or None if it is refused.

        One that supplies a single type is in doubt. After `Font` is renamed in `first`, an unrelated file
        may happen to have a `Font` too, and taking it would hide the error.
        """
        types = self._types([pick.path])
        supplied, is_placed = types & wanted, self._is_placed(pick.path)
        is_near = is_placed or os.path.dirname(pick.path) == os.path.dirname(first.path)
        is_schema = self.index.is_schema(pick.path)
        if len(supplied) > 1 or (is_schema and is_near and supplied == types):
            return pick
        if not is_schema or (supplied.isdisjoint(self.missing) and not is_placed):
            return None
        if is_placed and supplied.isdisjoint(self.index.former_types(first.path)):
            return pick
        # If the first had renamed that type, nothing would use the new name yet.
        if is_near and not is_placed and not self.index.unused_types(first.path):
            return pick
        # The first alone is then the alternative, so that the ambiguity is reported.
        ambiguous = pick._replace(alternatives=[first.path, *pick.alternatives])
        return ambiguous if is_near or not first.is_certain else None

    # Files that include the schema

    def _widened(self, pick: Pick, wanted: set[str]) -> Pick:
        """Take a file that includes the schema in its place, if it adds names that the root needs.

        `Color c = { K };` gets the file `include <color.ddl> int K = 1;` rather than `color.ddl`.
        """
        taken = self._widest(pick.path, wanted)
        if taken == pick.path:
            return pick
        alternatives = self._alternatives(taken, [*pick.alternatives, *self._versions(taken)])
        gain = self._gain(taken, wanted)
        if gain.types == self._gain(pick.path, wanted).types:
            # It adds only constants. Far away, or among others with the same ones, it may be plain data.
            is_near = self._is_placed(taken) or os.path.dirname(taken) == os.path.dirname(pick.path)
            as_good = [path for path in self._includers(pick.path) if self._gain(path, wanted) == gain]
            if not is_near or self._alternatives(taken, as_good):
                alternatives.insert(0, pick.path)
        return pick._replace(path=taken, alternatives=alternatives)

    def _widest(self, schema: str, wanted: set[str]) -> str:
        """Of a schema and the files that include it, the one that has the most names that the root needs."""
        includers = sorted(self._includers(schema), key=lambda path: self._order(path, wanted))
        return max([schema, *includers], key=lambda path: self._gain(path, wanted)) if includers else schema

    def _includers(self, schema: str) -> list[str]:
        includers = filter(self._is_eligible, self.index.includers(schema))
        return [path for path in includers if self._constants.isdisjoint(self.index.constants([path]))]

    def _gain(self, path: str, wanted: set[str]) -> _Gain:
        return _Gain(len(wanted & self._types([path])), len(self._supplied_constants(path)))
