"""Integer expressions.

DDL computes in the ring of the target type. `+`, `-` and `*` give the same result if the value is
reduced only where it is divided or stored, so it is kept exact until then. That shows whether bits
were really lost, and keeps a wrap that cancels out from being reported.
"""

from typing import Final, Literal

from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.attempt import Failed
from ddllint.ddl.semantics.definitions import Member, Pointer, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.places import Places, divide, is_blank, is_place, kind_of
from ddllint.ddl.semantics.types import BAD, IntType
from ddllint.ddl.syntax.nodes import BaseType, Cast, Name, Node, Number, Product, Sum, Unary

# Beyond this an exact value is replaced by a congruent one of about this size.
_HUGE: Final = 1 << 256
_Cause = Literal["literal", "arithmetic", "conversion"]


def _bounded(value: int) -> int:
    return value if -_HUGE < value < _HUGE else _HUGE + value % _HUGE


class Integers(Places):
    def __init__(self, model: Model, task: Task) -> None:
        super().__init__(model, task)
        # Inside a cast, losing bits is what was asked for.
        self.casts = 0
        # The first operand that was itself out of range, where a wrap of the result is then reported.
        self.overflow: tuple[_Cause, Node, int] | None = None
        # Whether a hex or binary literal set the sign bit, which shows that wrapping is intended.
        self.has_bit_pattern = False

    def integer(self, node: Node, type: IntType, is_length: bool = False) -> int:
        outer = self._take_overflow(), self.has_bit_pattern
        self.has_bit_pattern = False
        try:
            value = self._exact(node, type)
            if is_length and value < 0:
                self.facts.append(facts.LengthBelowZero(self.site(node), value, type.reduce(value)))
                return type.reduce(value)
            if value == -1 and isinstance(node, Unary) and isinstance(node.operand, Number):
                return type.reduce(value)  # The idiom for all bits set.
            return self._reduce(value, node, type)
        finally:
            self.overflow, self.has_bit_pattern = outer

    def convert_integer(self, place: Pointer, type: IntType, node: Node) -> int:
        return self._reduce(self._read_integer(place, type, node), node, type)

    def _read_integer(self, place: Pointer, type: IntType, node: Node) -> int:
        if not isinstance(place.type, IntType):
            self.unconvertible(place, type, node)
        value = self.read(place, node)
        assert isinstance(value, int)
        return self._operand("conversion", value, node, type)

    def _take_overflow(self) -> tuple[_Cause, Node, int] | None:
        overflow, self.overflow = self.overflow, None
        return overflow

    def _reduce(self, value: int, node: Node, type: IntType) -> int:
        """Reduce an exact value to its type, and record a fact if that loses bits unintentionally."""
        overflow = self._take_overflow()
        if type.low <= value <= type.high:
            return value
        if not self.casts and (overflow or not self.has_bit_pattern):
            cause, place, exact = overflow or ("arithmetic", node, value)
            shown = exact if abs(exact) < _HUGE else None
            self.facts.append(facts.Wrapped(self.site(place), cause, shown, type.reduce(exact), type))
        return type.reduce(value)

    def _operand(self, cause: _Cause, value: int, node: Node, type: IntType) -> int:
        if self.overflow is None and not type.low <= value <= type.high:
            self.overflow = cause, node, value
        return value

    def _exact(self, node: Node, type: IntType) -> int:
        if isinstance(node, Number):
            return self._literal(node, node, 1, type)
        if is_place(node):
            return self._read_integer(self.address(node), type, node)
        if isinstance(node, Sum):
            return self._sum(node, type)
        if isinstance(node, Product):
            return self._product(node, type)
        if isinstance(node, Unary) and node.operator != "&":
            sign = -1 if node.operator == "-" else 1
            if isinstance(node.operand, Number):
                return self._literal(node, node.operand, sign, type)
            return sign * self._exact(node.operand, type)
        if isinstance(node, Cast):
            return self._operand("conversion", self.cast(node), node, type)
        if not is_blank(node):
            self.mismatch(node, kind_of(node), type)
        return 0

    def _literal(self, node: Node, number: Number, sign: int, type: IntType) -> int:
        value = sign * _bounded(self.number(number))
        if type.low <= value <= type.high:
            return value
        if number.value >> type.bits == 0:
            if not number.text.isdigit():
                self.has_bit_pattern = True
                return value
            if not type.signed:
                return value  # The literal fits; its negation is what wraps.
        return self._operand("literal", value, node, type)

    def cast(self, node: Cast) -> int:
        type = self._cast_type(node.type)
        self.casts += 1
        try:
            return self.integer(node.operand, type)
        finally:
            self.casts -= 1

    def _cast_type(self, node: Node) -> IntType:
        type = BAD
        if isinstance(node, BaseType):
            type = self.model.base_types[node.name]
        elif isinstance(node, Name) and not node.late:
            alias = names.find_type(self.task.owner.scope, node.text)
            if isinstance(alias, Member) and not alias.ambiguous:
                type = alias.type
        if not isinstance(type, IntType):
            self.mismatch(node, type, "cast")
        return type

    def _sum(self, node: Sum, type: IntType) -> int:
        total, failed = 0, False
        start = self._pointer_operands(node) if "-" in node.operators else 0
        if start:
            distance = self.sum_of_terms(node, start)
            assert isinstance(distance, int)
            total = distance
        for index in range(start, len(node.operands)):
            try:
                value = self._exact(node.operands[index], type)
            except Failed:
                failed = True
            else:
                total = total + value if node.operators[index] == "+" else total - value
        if failed:
            raise Failed
        return total

    def _pointer_operands(self, node: Sum) -> int:
        """How many operands lead up to the last subtracted pointer. Those are pointer arithmetic."""
        count, failed = 0, False
        for index, operator in enumerate(node.operators):
            try:
                if operator == "-" and self.is_pointer(node.operands[index]):
                    count = index + 1
            except Failed:
                failed = True
        if failed:
            raise Failed
        return count

    def _product(self, node: Product, type: IntType) -> int:
        outer = self._take_overflow()
        total, failed = 1, False
        for index, operand in enumerate(node.operands):
            try:
                if node.operators[index] == "*":
                    total = _bounded(total * self._exact(operand, type))
                    continue
                if not failed:
                    total = self._reduce(total, Node(node.first, node.operands[index - 1].last), type)
                total = divide(node.operators[index], total, self._divisor(operand, type))
            except Failed:
                failed = True
        self.overflow = outer or self.overflow
        if failed:
            raise Failed
        return total

    def _divisor(self, node: Node, type: IntType) -> int:
        exact = self._exact(node, type)
        if type.reduce(exact) == 0:
            self.fail(facts.ZeroDivisor(self.site(node), exact, type))
        return self._reduce(exact, node, type)
