"""Finds the constants that a generator has numbered anew, as it does after an insertion."""

import re
from collections.abc import Hashable

from ddllint.base.sequences import Alignment
from ddllint.ddl.changes.fingerprints import Fingerprints, NameKey, literals, name_keys
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.written import is_same_text
from ddllint.ddl.semantics.definitions import Constant
from ddllint.ddl.semantics.types import IntType

_NUMBER = re.compile(r"\d+")
# The old and the new constants whose names differ only in their numbers, like `o1`, `o2`, `o3`.
_Series = tuple[list[Constant], list[Constant]]


def namesakes(lineage: Lineage) -> dict[Constant, Constant]:
    """The new constant that has the name of each old one."""
    pairs = ((old, lineage.new.definitions.get(old.name)) for old in lineage.old.constants)
    return {old: new for old, new in pairs if isinstance(new, Constant)}


def renumbered(lineage: Lineage) -> dict[Constant, Constant | None]:
    """What the numbered constants are now, unless that is their namesake. None for one that is gone."""
    all_series: dict[str, _Series] = {}
    for side, model in enumerate((lineage.old, lineage.new)):
        for one in model.constants:
            if _NUMBER.search(one.name) and model.owns(one):
                all_series.setdefault(_NUMBER.sub("0", one.name), ([], []))[side].append(one)
    named = namesakes(lineage)
    olds = [one for old_side, _ in all_series.values() for one in old_side]
    if all(old in named and is_same_text(old, old.node, named[old], named[old].node) for old in olds):
        return {}
    # Generated constants often differ only in what they point to, and that may be renumbered too.
    name_key = name_keys({old: new for old, new in named.items() if not _NUMBER.search(old.name)})
    later: dict[Constant, Constant | None] = {}
    for series in filter(all, all_series.values()):
        later |= _of_series(lineage, series, named, name_key)
    return {old: new for old, new in later.items() if new is not named.get(old)}


def _contents(lineage: Lineage, series: _Series, name_key: NameKey) -> list[dict[Constant, Hashable]]:
    """Two keys for each constant: one that its migration keeps, and one that leaving it untouched keeps."""
    meanings: dict[Constant, Hashable] = {}
    texts: dict[Constant, Hashable] = {}
    old_types, new_types = ({lineage.type_key(one.type): one.type for one in side} for side in series)
    for side in series:
        for one in side:
            key, value = lineage.type_key(one.type), one.written.value
            meanings[one] = texts[one] = one
            if value and key in old_types and key in new_types:
                prints = Fingerprints(lineage, one, side is series[0], name_key)
                texts[one] = key, prints.as_written_for(value, old_types[key])
                meanings[one] = key, prints.meaning(value, old_types[key], new_types[key])
    return [meanings, texts]


def _of_series(
    lineage: Lineage, series: _Series, named: dict[Constant, Constant], name_key: NameKey
) -> dict[Constant, Constant | None]:
    """Empty unless pairing by content leaves fewer differences than pairing by name does.

    From `o1 = "a"` to `o1 = "x"; o2 = "a"`, the names leave two differences and the contents one.
    """
    (olds, news), type_key = series, lineage.type_key
    kept = [old for old in olds if old in named]
    if len(kept) == len(olds) == len(news) and all(isinstance(one.type, IntType) for one in news):
        return {}  # Numbers that all went up by one look renumbered, but have changed.
    contents = _contents(lineage, series, name_key)
    unchanged = sum(any(keys[old] == keys.get(named[old]) for keys in contents) for old in kept)
    differences = len(olds) + len(news) - len(kept) - unchanged
    if differences < 2:
        return {}
    found = Alignment(olds, news)
    keys = sorted((content.__getitem__ for content in contents), key=found.count_in_order, reverse=True)
    for key in keys:
        found.pair_in_order(key)
    for key in keys:
        found.pair_equal(key)
    equal = len(found.pairs)
    found.pair_in_order(lambda one: (type_key(one.type), literals(one)))
    found.pair_by_place(lambda old, new: sum([str(old.type) == str(new.type), old.name == new.name]))
    pairs = {old: new for old, new in found.paired_items() if type_key(old.type) == type_key(new.type)}
    if len(olds) + len(news) - equal - len(pairs) >= differences:
        return {}
    return {old: pairs.get(old) for old in olds}
