"""Evaluates addresses, pointer arithmetic, and `slen`, the overflow-checked type of indexes.

A place is an expression that has an address, like `a`, `a.b[2]` or `*p`: what C calls an lvalue.
"""

from typing import NoReturn

from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.attempt import Attempt, Failed, Walk
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Pointer, StructType, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.semantics.types import BAD, IntType, PointerType, Type
from ddllint.ddl.semantics.values import overrun, place_name
from ddllint.ddl.syntax.nodes import (
    Access,
    Cast,
    Chain,
    Ip,
    List,
    Name,
    NamedList,
    Node,
    Null,
    Number,
    Product,
    Step,
    String,
    Sum,
    Unary,
)

# Fields, each as its constant and its path in that.
Accessed = set[tuple[Constant | None, tuple[int, ...]]]


def is_place(node: Node) -> bool:
    return isinstance(node, (Name, Access)) or (isinstance(node, Unary) and node.operator == "*")


def is_blank(node: Node) -> bool:
    """`null` or `{}`."""
    return isinstance(node, Null) or (isinstance(node, List) and not node.items)


def is_padded(number: Number) -> bool:
    """Whether it is decimal with a leading zero."""
    text = number.text
    return text[0] == "0" and len(text) > 1 and text.isdigit()


def kind_of(node: Node) -> str:
    """The kind of an expression, as `Mismatch.found` names it."""
    if isinstance(node, Unary):
        return "address" if node.operator == "&" else "arithmetic"
    for node_class, kind in (
        (Number, "number"),
        (String, "string"),
        (Ip, "ip"),
        (Null, "null"),
        (List, "list"),
        (NamedList, "named-list"),
        (Cast, "cast"),
    ):
        if isinstance(node, node_class):
            return kind
    return "arithmetic"


def divide(operator: str, left: int, right: int) -> int:
    """C's `/` and `%`, which round towards zero."""
    quotient = abs(left) // abs(right)
    if (left < 0) != (right < 0):
        quotient = -quotient
    return quotient if operator == "/" else left - quotient * right


class Places(Attempt):
    def __init__(self, model: Model, task: Task) -> None:
        super().__init__(model, task)
        self.max_index: int = (1 << model.target.ulen_bits) - 1
        # Addresses worked out only to learn their type, kept for the evaluation that follows.
        self.peeked: dict[Node, Pointer] = {}
        # While it is a set, the fields that `.` and `->` reach are added to it.
        self.accessed: Accessed | None = None
        # While it is a list, each place whose value is read is added to it. Only provenance sets it.
        self.places_read: list[Pointer] | None = None

    def cast(self, node: Cast) -> int:
        raise NotImplementedError

    def number(self, node: Number) -> int:
        if is_padded(node):
            self.facts.append(facts.PaddedNumber(self.site(node), node.value, False))
        return node.value

    def address(self, node: Node) -> Pointer:
        if self.peeked and node in self.peeked:
            return self.peeked.pop(node)
        if isinstance(node, Name):
            constant = self.constant(node)
            self.task.addressed.setdefault(constant, node)
            return Pointer(constant, (), constant.type, False, None)
        if isinstance(node, Access):
            return self.follow(node, 0, None)
        if isinstance(node, Unary) and node.operator == "*":
            return self.pointer(node.operand)
        self.mismatch(node, kind_of(node), "place")

    def follow(self, node: Access, start: int, place: Pointer | None) -> Pointer:
        """The place that the steps from `start` on lead to. `place` is where the earlier ones led."""
        steps = node.steps
        for position in range(start, len(steps)):
            try:
                place = self._step(node, steps[position], place)
            except Failed:
                if self.waiting and position + 1 < len(steps):
                    self.walks.append(Walk(self.task, node, position, place))
                raise
        assert place is not None
        return place

    def _step(self, node: Access, step: Step, place: Pointer | None) -> Pointer:
        if step.operator == ".":
            return self._field(place or self.address(node.base), step, node)
        so_far = Node(node.first, step.first - 1)
        left = self.term(node.base) if place is None else self.load(place, so_far)
        if step.index is None:
            return self._field(self._as_pointer(left, so_far), step, node)
        return self._as_pointer(self.add(left, self.term(step.index), Node(node.first, step.last)), so_far)

    def _field(self, place: Pointer, step: Step, node: Node) -> Pointer:
        type = place.type
        if not isinstance(type, StructType):
            self.mismatch(Node(node.first, step.first - 1), type, "struct")
        struct = type.struct
        field = struct.find_field(step.field)
        if struct.damaged:
            raise Failed
        if field is None:
            self.fail(facts.UnknownField(self.site(Node(step.last, step.last)), struct, step.field))
        if place.constant is None:
            self.fail(facts.NullUse(self.site(Node(node.first, step.last)), False))
        path = (*place.path, field.position)
        if self.accessed is not None:
            self.accessed.add((place.constant, path))
        return Pointer(place.constant, path, field.type, False, place.stored_origin())

    def read(self, place: Pointer, node: Node) -> object:
        if place.constant is None:
            self.fail(facts.NullUse(self.site(node), False))
        if self.places_read is not None:
            self.places_read.append(place)
        value = self.need(place.constant.task, node)
        for index in place.path:
            assert isinstance(value, list)
            if index >= len(value):
                fact = out_of_bounds(self.site(node), place, True)
                if fact is None or place.node is not None:
                    raise Failed
                self.fail(fact)
            value = value[index]
        return value

    def unconvertible(self, place: Pointer, wanted: Type | str, node: Node) -> NoReturn:
        # CCore's reader reads a value before it looks at its type, so a cycle is found first.
        if place.type is not BAD:
            self.read(place, node)
        self.mismatch(node, place.type, wanted)

    def decay(self, place: Pointer, type: ArrayType, node: Node) -> Pointer:
        if place.constant is None:
            self.fail(facts.NullUse(self.site(node), False))
        return Pointer(place.constant, (*place.path, 0), type.element, True, place.stored_origin())

    def load(self, place: Pointer, node: Node) -> int | Pointer:
        """What a place holds, as an operand of pointer arithmetic."""
        type = place.type
        if isinstance(type, ArrayType):
            return self.decay(place, type, node)
        if not isinstance(type, (IntType, PointerType)):
            self.unconvertible(place, "pointer-or-index", node)
        value = self.read(place, node)
        if isinstance(value, int):
            return self._checked(value, node)
        if isinstance(value, Pointer):
            return value
        assert isinstance(type, PointerType)
        if type.polymorphic:
            self.fail(facts.NullUse(self.site(node), True))
        return Pointer(None, (), type.members[0], False, None)

    def pointer(self, node: Node) -> Pointer:
        return self._as_pointer(self.term(node), node)

    def _as_pointer(self, value: int | Pointer, node: Node) -> Pointer:
        if isinstance(value, int):
            self.mismatch(node, "null" if isinstance(node, Null) else "integer", "pointer")
        return value

    def _index(self, node: Node) -> int:
        value = self.term(node)
        if not isinstance(value, int):
            self.mismatch(node, "pointer", "integer")
        return value

    def term(self, node: Node) -> int | Pointer:
        """Evaluate an expression that is either a pointer or an `slen`."""
        if isinstance(node, Number):
            return self._checked(self.number(node), node)
        if isinstance(node, (Access, Name)):
            return self.load(self.address(node), node)
        if isinstance(node, Sum):
            return self.sum_of_terms(node, len(node.operands))
        if isinstance(node, Unary):
            if node.operator == "&":
                return self.address(node.operand)
            if node.operator == "*":
                return self.load(self.address(node), node)
            return self._index(node.operand) * (-1 if node.operator == "-" else 1)
        if isinstance(node, Product):
            return self._product_of_terms(node)
        if isinstance(node, Cast):
            return self._checked(self.cast(node), node)
        if not is_blank(node):
            self.mismatch(node, kind_of(node), "pointer-or-index")
        return 0

    def terms(self, node: Chain, count: int) -> list[int | Pointer]:
        terms = []
        for index in range(count):
            try:
                terms.append(self.term(node.operands[index]))
            except Failed:
                continue
        if len(terms) < count:
            raise Failed
        return terms

    def sum_of_terms(self, node: Sum, count: int) -> int | Pointer:
        """The first `count` operands of a sum."""
        terms = self.terms(node, count)
        total = terms[0]
        for index in range(1, count):
            term = terms[index]
            if node.operators[index] == "+":
                total = self.add(total, term, node)
            elif isinstance(term, int):
                total = self.add(total, -term, node)
            else:
                total = self._distance(self._as_pointer(total, node), term, node)
        return total

    def _product_of_terms(self, node: Product) -> int:
        total = 1
        for index, term in enumerate(self.terms(node, len(node.operands))):
            operator, operand = node.operators[index], node.operands[index]
            if not isinstance(term, int):
                self.mismatch(operand, "pointer", "integer")
            if operator == "*":
                total = self._checked(total * term, node)
            elif term == 0:
                self.fail(facts.ZeroDivisor(self.site(operand), 0, None))
            else:
                total = divide(operator, total, term)
        return total

    def _checked(self, value: int, node: Node) -> int:
        if value > self.max_index or -value > self.max_index:
            self.fail(facts.IndexTooLarge(self.site(node), self.model.target.ulen_bits))
        return value

    def add(self, left: int | Pointer, right: int | Pointer, node: Node) -> int | Pointer:
        if isinstance(right, int):
            if isinstance(left, int):
                return self._checked(left + right, node)
            return self._move(left, right, node)
        if not isinstance(left, int):
            self.mismatch(node, "pointer", "offset")
        return self._move(right, left, node)

    def _move(self, pointer: Pointer, offset: int, node: Node) -> Pointer:
        constant, path = pointer.constant, pointer.path
        if offset == 0:
            return pointer
        if constant is None:
            self.fail(facts.BadPointerArithmetic(self.site(node), "null", ()))
        if not pointer.in_array:
            self.fail(facts.BadPointerArithmetic(self.site(node), "not-array", (place_name(constant, path),)))
        index = path[-1] + offset
        if index < 0:
            self.fail(facts.OutOfBounds(self.site(node), place_name(constant, path[:-1]), index, None, False))
        path = (*path[:-1], self._checked(index, node))
        return Pointer(constant, path, pointer.type, True, pointer.stored_origin())

    def _distance(self, left: Pointer, right: Pointer, node: Node) -> int:
        if left.constant is None and right.constant is None:
            if not self.same_type(left.type, right.type, node):
                self.mismatch(node, PointerType([right.type], False), PointerType([left.type], False))
            return 0
        if left.constant is None or right.constant is None:
            self.fail(facts.BadPointerArithmetic(self.site(node), "null-and-not", ()))
        if left.constant is right.constant:
            if left.path == right.path:
                return 0
            if left.in_array and right.in_array and left.path[:-1] == right.path[:-1]:
                return left.path[-1] - right.path[-1]
        places = place_name(left.constant, left.path), place_name(right.constant, right.path)
        self.fail(facts.BadPointerArithmetic(self.site(node), "different-arrays", places))

    def is_pointer(self, node: Node) -> bool:
        """Whether `term` would give a pointer."""
        if is_place(node):
            place = self.peeked[node] = self.address(node)
            return isinstance(place.type, (ArrayType, PointerType))
        if isinstance(node, Sum):
            result = False
            for operator, operand in zip(node.operators, node.operands, strict=True):
                if self.is_pointer(operand):
                    result = operator == "+"
            return result
        return isinstance(node, Unary) and node.operator == "&"


def out_of_bounds(site: Site, pointer: Pointer, is_read: bool) -> facts.OutOfBounds | None:
    """The fact, if a pointer is out of bounds and the one that it was computed from is not."""
    found = overrun(pointer)
    if found is None or pointer.constant is None or (pointer.origin and overrun(pointer.origin)):
        return None
    step, length = found
    array = place_name(pointer.constant, pointer.path[:step])
    return facts.OutOfBounds(site, array, pointer.path[step], length, is_read)
