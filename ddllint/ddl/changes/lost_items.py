"""Checks that a migration keeps the text of every value. It takes nothing from the matching of lists."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain

from ddllint.ddl.changes.declared import DROPPED, Declared
from ddllint.ddl.changes.default_literals import is_default
from ddllint.ddl.changes.written import descendants, scalar_items, words
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Field, Member, StructType
from ddllint.ddl.semantics.initializers import items
from ddllint.ddl.syntax.nodes import NamedList, Node, Number, String


def lost_item(before: Program, after: Program, earlier: Iterable[Program]) -> tuple[Member, Node] | None:
    """An item that `after` lacks, although it is no default and no `dropped` names its field.

    `after` has the definitions of `before`, and the `earlier` states say which field an item was written for.
    """
    missing: dict[Member, Counter[tuple[str, ...]]] = {}
    for old, new in zip(before._model.members, after._model.members, strict=True):
        if old.unit.tree.source.data is not new.unit.tree.source.data:
            had, has = _texts(old), _texts(new)
            if gone := _without_fields(had - has) - _without_fields(has - had):
                missing[old] = gone
    if not missing:
        return None
    stated = before.once(Declared).directives
    dropped = {name for one in stated if one.form == DROPPED for name in one.names}
    allowed: Counter[object] = Counter()
    fields = []
    for state in earlier:
        own = [one for one in state._model.members if isinstance(one, Field)]
        # `dropped` may give the name that a field had before a rename.
        dropped |= {one.short_name for one in own if dropped.intersection(state.once(Declared).was(one))}
        allowed |= Counter(_deletable_items(state, dropped))
        fields += own
    allowed += Counter(_deletable_entries(missing, fields, dropped))
    for owner, gone in missing.items():
        for item in _items_of(owner):
            tokens = _tokens(words(owner, item))
            if gone[tokens] > 0:
                gone[tokens] -= 1
                allowed[_key(owner, item)] -= 1
                if allowed[_key(owner, item)] < 0:
                    return owner, item
    return None


def _items_of(owner: Member) -> list[Node]:
    return scalar_items(owner.written.value) if owner.written.value else []


def _key(owner: Member, item: Node) -> object:
    """A known state may have spelt a number or a text in another way."""
    return item.value if isinstance(item, Number | String) else _tokens(words(owner, item))


def _texts(owner: Member) -> Counter[tuple[str, ...]]:
    all_words = owner.unit.tree.tokens.words
    return Counter([tuple(all_words[item.first : item.last + 1]) for item in _items_of(owner)])


def _without_fields(texts: Counter[tuple[str, ...]]) -> Counter[tuple[str, ...]]:
    return Counter(map(_tokens, texts.elements()))


def _tokens(item: Sequence[str]) -> tuple[str, ...]:
    """Without the names of fields and without `[0]`, which a migration changes in a read."""
    kept: list[str] = []
    for previous, word in zip(("", *item), item, strict=False):
        if not (previous in (".", "->") and word.isidentifier()):
            kept.append(word)
        if kept[-3:] == ["[", "0", "]"]:
            del kept[-3:]
    return tuple(kept)


def _deletable_items(state: Program, dropped: Container[str]) -> Iterator[object]:
    for owner in state._model.members:
        pending = [(owner.written.value, owner.type)] if owner.written.value else []
        for node, type in pending:
            for step, item, inner in items(node, type):
                field = type.struct.find_field(str(step)) if isinstance(type, StructType) else None
                if field and (step in dropped or is_default(item, owner, field)):
                    yield from (_key(owner, one) for one in scalar_items(item))
                else:
                    pending.append((item, inner))


def _deletable_entries(owners: Iterable[Member], fields: list[Field], dropped: set[str]) -> Iterator[object]:
    """An entry names its field itself, and may be newer than any state."""
    by_name: dict[str, list[Field]] = {}
    for field in fields:
        by_name.setdefault(field.short_name, []).append(field)
    for owner in owners:
        named = (node for node in descendants(owner.written.value) if isinstance(node, NamedList))
        for entry in chain.from_iterable(group for node in named for group in node.groups):
            namesakes = by_name.get(entry.field, [])
            if entry.field in dropped or any(is_default(entry.value, owner, one) for one in namesakes):
                yield from (_key(owner, one) for one in scalar_items(entry.value))
