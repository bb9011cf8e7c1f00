"""Matches the structs, fields and constants of a program with those of its earlier revision."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import Literal

from ddllint.base.suggest import closest
from ddllint.ddl.changes.written import words
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Field, Member, Struct, StructType
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.types import IntType, PointerType, Type


class Lineage:
    def __init__(self, old: Model, new: Model) -> None:
        self.old, self.new = old, new
        self.earlier_structs: dict[Struct, Struct] = {}
        self.later_structs: dict[Struct, Struct] = {}
        self.predecessors: dict[Field, Field] = {}
        self.successors: dict[Field, Field] = {}
        # Old fields that are gone, and may have become any of several new ones.
        self.unclear: set[Field] = set()
        self._pair_structs()
        for after, before in self.earlier_structs.items():
            self._pair_fields(before, after)
        # The names that no longer mean a field of the struct that had them.
        self.stale_names = {
            field.short_name
            for before, after in self.later_structs.items()
            for field in before.fields
            if field.short_name not in after.positions
        }

    @property
    def has_new_layout(self) -> bool:
        """Whether any struct has other fields than it had, or has them in another order."""
        return any(list(old.positions) != list(new.positions) for old, new in self.later_structs.items())

    def old_field(self, struct: Struct, name: str) -> Field | None:
        """The field that `name` meant in a new struct's predecessor."""
        old = self.earlier_structs.get(struct)
        return old.find_field(name) if old else None

    def loss(self, old: Field) -> Literal["removed", "unclear"]:
        """Why an old field has no successor."""
        return "unclear" if old in self.unclear else "removed"

    def members(self) -> Iterator[tuple[Member | None, Member]]:
        """Each constant, field and alias as (old, new). A renamed constant is matched by its text."""
        gone = {
            self._text_of(constant): constant
            for constant in self.old.constants
            if constant.name not in self.new.definitions
        }
        # A name that is defined twice has its definitions paired in order.
        by_name: dict[str, list[Member]] = {}
        for member in reversed(self.old.members):
            by_name.setdefault(member.name, []).append(member)
        for member in self.new.members:
            old = by_name[member.name].pop() if by_name.get(member.name) else None
            if isinstance(member, Field):
                old = self.predecessors.get(member)
            elif old is None and gone and isinstance(member, Constant):
                old = gone.get(self._text_of(member))
            yield (old if old and old.kind == member.kind else None), member

    def type_key(self, type: Type, loose: bool = False) -> Hashable:
        """Equal for equal types of either program. A `loose` one leaves out widths and lengths."""
        if isinstance(type, StructType):
            return self.later_structs.get(type.struct, type.struct)
        if isinstance(type, ArrayType):
            length = None if loose or type.length is None else type.length.value
            return self.type_key(type.element, loose), length
        if isinstance(type, PointerType):
            return "*" if loose else frozenset(self.type_key(member) for member in type.members)
        return IntType if loose and isinstance(type, IntType) else type.name

    def _text_of(self, constant: Constant) -> Hashable:
        return self.type_key(constant.type), *words(constant, constant.written.value)

    def _pair_structs(self) -> None:
        """Match structs by name, and a renamed one through a definition that has it as its type."""
        pending = [(self.old.definitions.get(name), new) for name, new in self.new.definitions.items()]
        while pending:
            old, new = pending.pop()
            before, after = _struct_in(old.type) if old else None, _struct_in(new.type)
            if not before or not after or before.damaged or after.damaged:
                continue
            renamed = before.name not in self.new.definitions and after.name not in self.old.definitions
            taken = after in self.earlier_structs or before in self.later_structs
            if not taken and (renamed or before.name == after.name):
                self.earlier_structs[after], self.later_structs[before] = before, after
                pending += [(before.find_field(field.short_name), field) for field in after.fields]

    def _pair_fields(self, old: Struct, new: Struct) -> None:
        for field in old.fields:
            if same := new.find_field(field.short_name):
                self._link(field, same)
        fresh = _unmatched(new, old)
        for place, gone in _unmatched(old, new).items():
            self._pair_renamed(gone, fresh.get(place, []))
        # One that was renamed and moved at once must not lose its values as a removed one does.
        for olds, news in self._alike(old.fields, new.fields, True):
            self.unclear.update(one for one in olds if any(_extends_name(one, other) for other in news))

    def _pair_renamed(self, gone: list[Field], fresh: list[Field]) -> None:
        """Of the fields that left and entered at one place, those of a like type were renamed."""
        for loose in False, True:
            for olds, news in self._alike(gone, fresh, loose):
                if len(olds) == len(news):
                    for old, new in zip(olds, news, strict=True):
                        self._link(old, new)
        for olds, news in self._alike(gone, fresh, True):
            for old in olds:
                similar = _only(news, old, _has_like_name)
                if similar and _only(olds, similar, _has_like_name):
                    self._link(old, similar)
        for olds, _ in self._alike(gone, fresh, True):
            self.unclear.update(olds)

    def _alike(
        self, gone: Sequence[Field], fresh: Sequence[Field], loose: bool
    ) -> list[tuple[list[Field], list[Field]]]:
        """The fields that are still unpaired, by type."""
        by_type: dict[Hashable, tuple[list[Field], list[Field]]] = {}
        for side, fields in enumerate((gone, fresh)):
            for field in fields:
                if field not in self.successors and field not in self.predecessors:
                    by_type.setdefault(self.type_key(field.type, loose), ([], []))[side].append(field)
        return [(olds, news) for olds, news in by_type.values() if olds and news]

    def _link(self, old: Field, new: Field) -> None:
        self.successors[old], self.predecessors[new] = new, old


def _struct_in(type: Type) -> Struct | None:
    while isinstance(type, ArrayType | PointerType):
        if isinstance(type, PointerType) and type.polymorphic:
            return None
        type = type.element if isinstance(type, ArrayType) else type.members[0]
    return type.struct if isinstance(type, StructType) else None


def _unmatched(struct: Struct, other: Struct) -> dict[int, list[Field]]:
    """The fields that `other` lacks, by how many shared fields stand before them."""
    runs: dict[int, list[Field]] = {}
    shared = 0
    for field in struct.fields:
        if field.short_name in other.positions:
            shared += 1
        else:
            runs.setdefault(shared, []).append(field)
    return runs


def _only(fields: list[Field], other: Field, test: Callable[[Field, Field], bool]) -> Field | None:
    found = [field for field in fields if test(field, other)]
    return found[0] if len(found) == 1 else None


def _extends_name(one: Field, other: Field) -> bool:
    """Whether one name has the other in it, as `fileName` has `file`, or `file_name`."""
    short, long = sorted((field.short_name.lower().replace("_", "") for field in (one, other)), key=len)
    return len(short) > 2 and short in long and not (short[-1].isdigit() and short != long)


def _has_like_name(one: Field, other: Field) -> bool:
    return _extends_name(one, other) or closest(one.short_name, [other.short_name]) is not None
