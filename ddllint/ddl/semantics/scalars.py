"""Expressions whose target is `text`, `ip` or a pointer type."""

from ddllint.base import limits
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.attempt import Failed
from ddllint.ddl.semantics.definitions import ArrayType, Pointer, Task
from ddllint.ddl.semantics.integers import Integers
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.places import is_blank, is_padded, is_place, kind_of
from ddllint.ddl.semantics.types import IP, TEXT, IntType, PointerType, Type
from ddllint.ddl.syntax.literals import rejoined
from ddllint.ddl.syntax.nodes import Cast, Ip, Node, Number, String, Sum, Unary


class Scalars(Integers):
    def __init__(self, model: Model, task: Task) -> None:
        super().__init__(model, task)
        # The first element of each array that this attempt has pointed into, by the tokens that name it.
        self.tables: dict[tuple[str, ...], Pointer] = {}

    def text(self, node: Node) -> str:
        return self._text(node)[0]

    def _text(self, node: Node) -> tuple[str, bool]:
        """The text, and whether it spells a number."""
        if isinstance(node, String):
            return node.value, False
        if isinstance(node, Number):
            if node.text != self.written(node.first):
                # A text keeps a number's spelling, so `0x10` repaired to `10h` is another value.
                self.facts.append(facts.UnsafeRepair(self.site(node)))
            elif node.text[0] == "0":
                self.facts.append(facts.PaddedNumber(self.site(node), node.value, True))
            return node.text, True
        if isinstance(node, Sum) and "-" not in node.operators:
            return self._joined(node), False
        if is_place(node):
            place = self.address(node)
            return self.read_text(place, node), isinstance(place.type, IntType)
        if isinstance(node, Cast):
            return str(self.cast(node)), True
        if isinstance(node, Ip):
            return self.ip(node), False
        if not is_blank(node):
            self.mismatch(node, kind_of(node), TEXT)
        return "", False

    def read_text(self, place: Pointer, node: Node) -> str:
        if place.type is not TEXT and place.type is not IP and not isinstance(place.type, IntType):
            self.unconvertible(place, TEXT, node)
        text = str(self.read(place, node))
        self.grow(len(text) // limits.CHARACTERS_PER_CELL, node)
        return text

    def _joined(self, node: Sum) -> str:
        parts = []
        for operand in node.operands:
            try:
                parts.append(self._text(operand))
            except Failed:
                continue
        if len(parts) < len(node.operands):
            raise Failed
        numbers = next((index for index, part in enumerate(parts) if not part[1]), len(parts))
        if numbers > 1:
            site = self.site(Node(node.first, node.operands[numbers - 1].last))
            self.facts.append(facts.JoinedNumbers(site, tuple(part[0] for part in parts[:numbers])))
        text = "".join([part[0] for part in parts])
        return text if text.isprintable() else rejoined(text)

    def ip(self, node: Node) -> str:
        if isinstance(node, Ip):
            byte = self.model.base_types["uint8"]
            assert isinstance(byte, IntType)
            return ".".join([str(self.integer(part, byte)) for part in node.parts])
        if is_place(node):
            place = self.address(node)
            if place.type is not IP:
                self.unconvertible(place, IP, node)
            return str(self.read(place, node))
        if not is_blank(node):
            self.mismatch(node, kind_of(node), IP)
        return "0.0.0.0"

    def pointer_value(self, node: Node, type: PointerType) -> object:
        if isinstance(node, Sum) and len(node.operands) == 2 and node.operators[1] == "+":
            return self._offset_pointer(node, type)
        if isinstance(node, Sum) or (isinstance(node, Unary) and node.operator == "&"):
            pointer = self.term(node)
            if isinstance(pointer, int):
                self.mismatch(node, "integer", type)
            return self._store(pointer, type, node)
        if is_place(node):
            return self.read_pointer(self.address(node), type, node)
        if not is_blank(node):
            self.mismatch(node, kind_of(node), type)
        return None

    def _offset_pointer(self, node: Sum, type: PointerType) -> object:
        """Tables have thousands of `lang.atoms + 7`, so the left side is worked out once for all."""
        array, offset = node.operands
        task = self.task
        key = tuple(task.owner.unit.tree.tokens.words[array.first : array.last + 1])
        start = self.tables.get(key)
        if (
            start is not None
            and isinstance(offset, Number)
            and offset.value <= self.max_index
            and not is_padded(offset)
        ):
            pointer = Pointer(
                start.constant, (*start.path[:-1], offset.value), start.type, True, start.origin
            )
            return self._store(pointer, type, node)
        known = len(self.facts)
        left, right = self.terms(node, 2)
        # Facts and `?` names belong to their own places, so a side that has any is not cached.
        is_start = isinstance(left, Pointer) and left.in_array and left.path[-1] == 0 and left.node is None
        if is_start and known == len(self.facts) and not task.late:
            assert isinstance(left, Pointer)
            self.tables[key] = Pointer(left.constant, left.path, left.type, True, left.origin)
        total = self.add(left, right, node)
        if isinstance(total, int):
            self.mismatch(node, "integer", type)
        return self._store(total, type, node)

    def read_pointer(self, place: Pointer, type: PointerType, node: Node) -> object:
        if isinstance(place.type, ArrayType):
            return self._store(self.decay(place, place.type, node), type, node)
        return self.read_same(place, type, node)

    def read_same(self, place: Pointer, type: Type, node: Node) -> object:
        if not self.same_type(place.type, type, node):
            self.unconvertible(place, type, node)
        return self.read(place, node)

    def _store(self, pointer: Pointer, type: PointerType, node: Node) -> Pointer | None:
        if pointer.type not in type.members and not self.is_among(pointer.type, type.members, node):
            self.mismatch(node, PointerType([pointer.type], False), type)
        if pointer.constant is None:
            return None
        if pointer.node is None:
            pointer.node = node
            self.task.pointers.append(pointer)
        return pointer
