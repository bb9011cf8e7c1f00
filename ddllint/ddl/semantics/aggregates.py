"""Evaluates an expression for any target type, and builds arrays and structs."""

from typing import Final

from ddllint.base import limits
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.attempt import Failed
from ddllint.ddl.semantics.definitions import DEFAULT, ArrayType, Field, Pointer, Struct, StructType, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.places import Accessed, is_padded, is_place, kind_of
from ddllint.ddl.semantics.scalars import Scalars
from ddllint.ddl.semantics.site import removable, token
from ddllint.ddl.semantics.types import IP, TEXT, IntType, PointerType, Type
from ddllint.ddl.semantics.values import HOLE, Hole
from ddllint.ddl.syntax.nodes import Entry, List, NamedList, Node, Null, Number, String

# Marks a field that nothing has filled yet.
_UNFILLED: Final = Hole()


class Evaluator(Scalars):
    def __init__(self, model: Model, task: Task) -> None:
        super().__init__(model, task)
        # Sizes by id, so that shared parts are measured once. Keeping the value stops its id being reused.
        self.sizes: dict[int, tuple[object, int]] = {}
        self.zeros: dict[Struct, tuple[list[object], int]] = {}
        self.conversions: dict[tuple[int, Type, Type, Node], tuple[list[object], int]] = {}

    def begin(self, task: Task) -> None:
        super().begin(task)
        self.accessed = None
        if self.conversions or self.peeked or self.tables:
            self.conversions, self.peeked, self.tables = {}, {}, {}

    def value(self, node: Node, type: Type) -> object:
        """The value of an expression, or HOLE, so that the parts beside it are still checked."""
        try:
            if isinstance(type, IntType):
                if isinstance(node, Number) and node.value <= type.high and not is_padded(node):
                    return node.value
                return self.integer(node, type)
            if isinstance(type, PointerType):
                return self.pointer_value(node, type)
            if isinstance(type, StructType):
                return self._struct(node, type)
            if type is TEXT:
                return node.value if isinstance(node, String) else self.text(node)
            if isinstance(type, ArrayType):
                return self._array(node, type)
            if type is IP:
                return self.ip(node)
        except Failed:
            pass
        self.has_holes = True
        return HOLE

    def _array(self, node: Node, type: ArrayType) -> object:
        if isinstance(node, Null):
            return self._zero(type, node)
        if not isinstance(node, List):
            if not is_place(node):
                self.mismatch(node, kind_of(node), type)
            return self._convert(self.address(node), type, node)
        element = type.element
        values = [self.value(item, element) for item in node.items]
        self.cells += len(values)
        if type.length is not None:
            missing = self.length(type.length, node) - len(values)
            if missing < 0:
                self._surplus(node, type, len(values) + missing)
            if missing > 0:
                before = self.cells
                blank = self.value(List(node.first, node.last, []), element)
                values += self._repeat(blank, self.cells - before, missing, node)
        return values

    def _repeat(self, value: object, cells: int, count: int, node: Node) -> list[object]:
        """`count` copies of a value. The `cells` inside the first copy have been counted already."""
        self.has_oversized_array = self.has_oversized_array or count > limits.CELLS
        self.grow((cells + 1) * count - cells, node)
        self.padding += count
        return [value] * count

    def _surplus(self, node: List, type: Type, room: int) -> None:
        extra = Node(node.items[room].first, node.items[-1].last)
        site = self.site(node).at(extra)
        self.fail(facts.SurplusInitializers(site, type, room, len(node.items)))

    def _zero(self, type: Type, node: Node) -> object:
        if isinstance(type, StructType):
            return self._zero_struct(type.struct, node)
        if not isinstance(type, ArrayType):
            return self.value(node, type)
        count = self.length(type.length, node) if type.length else 0
        if not count:
            return []
        before = self.cells
        zero = self._zero(type.element, node)
        return self._repeat(zero, self.cells - before, count, node)

    def _zero_struct(self, struct: Struct, node: Node) -> list[object]:
        if struct.damaged:
            raise Failed
        self.facts.append(facts.NullStruct(self.site(node), struct, struct.fields))
        if struct in self.zeros:
            values, cells = self.zeros[struct]
            self.grow(cells, node)
            return values
        before = self.cells
        values = [self._zero(field.type, node) for field in struct.fields]
        self.grow(len(values), node)
        if HOLE in values:
            raise Failed
        self.zeros[struct] = values, self.cells - before
        return values

    def _struct(self, node: Node, type: StructType) -> object:
        struct = type.struct
        fields = struct.fields
        if struct.damaged:
            raise Failed
        if isinstance(node, List) and len(node.items) == len(fields):
            self.cells += len(fields)
            values: list[object] = []
            for item in node.items:
                values.append(self.value(item, fields[len(values)].type))
            return values
        if isinstance(node, Null):
            return self._zero_struct(struct, node)
        if is_place(node):
            return self._convert(self.address(node), type, node)
        self.cells += len(fields)
        values = [_UNFILLED] * len(fields)
        self._fill(values, node, type)
        return values

    def _fill(self, values: list[object], node: Node, type: StructType, used: Accessed | None = None) -> None:
        """Fill the unfilled fields from `node`. What it has for the others is not evaluated.

        If `node` is the base of named lists, like `size` in `size { .w = size.width }`, `used` has the fields
        that those lists read.
        """
        fields = type.struct.fields
        if isinstance(node, NamedList):
            if node.base is not None:
                self._fill_over_base(values, node, node.base, type, used)
                return
            for group in reversed(node.groups):
                self._fill_named(values, group, type.struct)
        elif isinstance(node, List):
            for index, item in enumerate(node.items[: len(fields)]):
                if values[index] is _UNFILLED:
                    values[index] = self.value(item, fields[index].type)
            if len(node.items) > len(fields):
                self._surplus(node, type, len(fields))
            if 0 < len(node.items) < len(fields) and self.written(node.last - 1) == ",":
                # The comma may be all that is left of the next field's value.
                self.facts.append(facts.UnsafeRepair(self.site(token(node.last - 1))))
        elif isinstance(node, Null):
            self._fill_zeros(values, node, type.struct)
        elif is_place(node):
            self._fill_from(values, self.address(node), type, node, used)
        else:
            self.mismatch(node, kind_of(node), type)
        self._fill_defaults(values, fields, node)

    def _fill_over_base(
        self, values: list[object], node: NamedList, base: Node, type: StructType, used: Accessed | None
    ) -> None:
        """A field that the lists pass on, as in `size { .w = size.width }`, is not lost in a conversion."""
        outer = self.accessed
        accessed: Accessed = set() if used is None else used
        self.accessed = accessed
        for group in reversed(node.groups):
            self._fill_named(values, group, type.struct)
        self.accessed = outer
        if outer is not None:
            outer.update(accessed)
        self._fill(values, base, type, accessed)

    def _fill_named(self, values: list[object], entries: list[Entry], struct: Struct) -> None:
        later: dict[str, Entry] = {}
        given: frozenset[str] = frozenset()
        for entry in reversed(entries):
            position = struct.positions.get(entry.field)
            if position is None:
                given = given or frozenset(other.field for other in entries)
                site = self.site(token(entry.first + 1))
                self.facts.append(facts.UnknownInitializer(site, struct, entry.field, given))
            elif entry.field in later:
                site, winner = self.site(entry), self.site(later[entry.field]).span
                with_comma = removable(site.unit, entry.first, entry.last + 2)
                self.facts.append(facts.RepeatedInitializer(site, entry.field, winner, with_comma))
            else:
                later[entry.field] = entry
                if values[position] is _UNFILLED:
                    values[position] = self.value(entry.value, struct.fields[position].type)

    def _fill_zeros(self, values: list[object], node: Node, struct: Struct) -> None:
        zeroed = [field for field, value in zip(struct.fields, values, strict=True) if value is _UNFILLED]
        self.facts.append(facts.NullStruct(self.site(node), struct, zeroed))
        for index, field in enumerate(struct.fields):
            if values[index] is _UNFILLED:
                values[index] = self._zero(field.type, node)

    def _fill_defaults(self, values: list[object], fields: list[Field], node: Node) -> None:
        for index, value in enumerate(values):
            if value is _UNFILLED:
                try:
                    values[index] = self._default(fields[index], node)
                except Failed:
                    values[index] = HOLE
                    self.has_holes = True

    def _default(self, field: Field, node: Node) -> object:
        task = field.task
        if field.late:
            binding = self.task.binding
            if binding not in field.late_tasks:
                field.late_tasks[binding] = Task(DEFAULT, field, task.node, binding)
            task = field.late_tasks[binding]
            task.late = True
            self.task.late_uses.append((task, node))
        value = self.need(task, node)
        if task.cells:
            self.grow(task.cells, node)
        return value

    def _convert(self, place: Pointer, type: Type, node: Node) -> object:
        """What a place holds, as a value of `type`."""
        if isinstance(type, IntType):
            return self.convert_integer(place, type, node)
        if type is TEXT:
            return self.read_text(place, node)
        if isinstance(type, PointerType):
            return self.read_pointer(place, type, node)
        if isinstance(type, StructType) and place.type is not type:
            return self._convert_struct(place, type, node)
        value = self.read_same(place, type, node)
        self.grow(self._size(value), node)
        return value

    def _convert_struct(self, place: Pointer, type: StructType, node: Node) -> list[object]:
        """A part that the source shares is converted once, unless the result points into it."""
        key = id(self.read(place, node)), place.type, type, node
        if key in self.conversions:
            values, cells = self.conversions[key]
            self.grow(cells, node)
            return values
        cells, pointers = self.cells, len(self.task.pointers)
        self.grow(len(type.struct.fields), node)
        values = [_UNFILLED] * len(type.struct.fields)
        self._fill_from(values, place, type, node)
        self._fill_defaults(values, type.struct.fields, node)
        if pointers == len(self.task.pointers):
            self.conversions[key] = values, self.cells - cells
        return values

    def _fill_from(
        self, values: list[object], place: Pointer, type: StructType, node: Node, used: Accessed | None = None
    ) -> None:
        if not isinstance(place.type, StructType):
            self.unconvertible(place, type, node)
        source, target = place.type.struct, type.struct
        if source.damaged or target.damaged:
            raise Failed
        self.read(place, node)
        for index, field in enumerate(target.fields):
            position = source.positions.get(field.short_name)
            if values[index] is _UNFILLED and position is not None:
                path, part = (*place.path, position), source.fields[position].type
                values[index] = self._convert(
                    Pointer(place.constant, path, part, False, None), field.type, node
                )
        lost = tuple(field for field in source.fields if field.short_name not in target.positions)
        if lost and used:
            lost = tuple(one for one in lost if (place.constant, (*place.path, one.position)) not in used)
        if lost:
            self.facts.append(facts.LostFields(self.site(node), source, target, lost))

    def _size(self, value: object) -> int:
        if isinstance(value, str):
            return len(value) // limits.CHARACTERS_PER_CELL
        if not isinstance(value, list):
            return 0
        if id(value) not in self.sizes:
            size, previous, last = len(value), None, 0
            for part in value:
                if part is not previous:
                    previous = part
                    last = self._size(part)
                size += last
            self.sizes[id(value)] = value, size
        return self.sizes[id(value)][1]
