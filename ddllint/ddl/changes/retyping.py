"""Decides what an item needs when its field has another type."""

from typing import Literal

from ddllint.ddl.changes.field_accesses import FieldAccesses
from ddllint.ddl.changes.written import descendants, is_braced
from ddllint.ddl.semantics.aggregates import Evaluator
from ddllint.ddl.semantics.definitions import CONSTANT, DONE, ArrayType, StructType, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.places import is_blank, is_place
from ddllint.ddl.semantics.types import BAD, TEXT, PointerType, Type
from ddllint.ddl.semantics.values import HOLE, added_dimensions, innermost
from ddllint.ddl.syntax.nodes import Access, List, NamedList, Node
from ddllint.ddl.verification import is_same_scalar

Need = Literal["wrap", "unwrap", "unconvertible"] | None


class Retyping:
    """For the items of one definition of the new program."""

    def __init__(self, model: Model, accesses: FieldAccesses) -> None:
        self.model, self.accesses = model, accesses

    def need(self, item: Node, old: Type, new: Type, is_untouched: bool) -> Need:
        """`is_untouched` says that the item has the values that it had."""
        growth = added_dimensions(old, new)
        if growth and (is_place(item) or not is_untouched):
            is_untouched = not self._fits(item, new)
        is_empty = is_blank(item) and isinstance(old, ArrayType) and old.length is None
        if not is_untouched or is_empty:
            return None
        if growth == 1 and isinstance(new, ArrayType):
            return "wrap" if self._is_convertible(item, old, new.element) else "unconvertible"
        if growth == -1 and isinstance(old, ArrayType) and not is_blank(item):
            is_single = isinstance(item, List) and len(item.items) == 1
            inner = item.items[0] if isinstance(item, List) else item
            return (
                "unwrap" if is_single and self._is_convertible(inner, old.element, new) else "unconvertible"
            )
        return None if self._is_convertible(item, old, new) else "unconvertible"

    def _fits(self, item: Node, type: Type) -> bool:
        """Whether an item has the form of a type, as far as braces and the types of names show."""
        if is_blank(item):
            return True
        if is_place(item):
            found = self.accesses.types(item)
            is_pointer = isinstance(type, PointerType)
            return not found or is_pointer or any(_has_form_of(one, type) for one in found)
        if isinstance(type, ArrayType):
            return isinstance(item, List) and all(self._fits(inner, type.element) for inner in item.items)
        return is_braced(item) == isinstance(type, StructType)

    def _is_convertible(self, item: Node, old: Type, new: Type) -> bool:
        """Whether an item has the same value for both types. The lists of structs are judged one by one."""
        if is_blank(item) or old is BAD or new is BAD:
            return True
        if isinstance(old, ArrayType) and isinstance(new, ArrayType):
            if not isinstance(item, List):
                return True
            length = new.length.value if new.length and new.length.state == DONE else None
            has_room = not isinstance(length, int) or len(item.items) <= length
            return has_room and all(self._is_convertible(one, old.element, new.element) for one in item.items)
        kinds = [
            type(one) if isinstance(one, ArrayType | StructType | PointerType) else Type for one in (old, new)
        ]
        if kinds != [Type, Type] or isinstance(item, NamedList):
            return kinds[0] is kinds[1]
        if any(isinstance(node, Access) for node in descendants(item)):
            # What it reads may be shifted. Verification compares its value.
            return new is TEXT or type(old) is type(new)
        before, after = self._value(item, old), self._value(item, new)
        return before is HOLE or is_same_scalar(before, after)

    def _value(self, item: Node, type: Type) -> object:
        owner = self.accesses.owner
        return Evaluator(self.model, Task(CONSTANT, owner, item, owner.scope)).value(item, type)


def _has_form_of(one: Type, other: Type) -> bool:
    """An array may stand for a pointer to its first element, and then is no array of pointers."""
    holds_pointers = {isinstance(innermost(type), PointerType) for type in (one, other)}
    return added_dimensions(one, other) == 0 and len(holds_pointers) == 1
