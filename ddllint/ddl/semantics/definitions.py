"""What a program is made of: included files, scopes, definitions, and the tasks that give values.

Array types, struct types and pointers are here too, since they and the definitions refer to each other.
"""

from __future__ import annotations

from typing import Final

from ddllint.base.source import Span
from ddllint.base.suggest import Suggester
from ddllint.ddl.semantics.types import BAD, IP, Type
from ddllint.ddl.syntax.nodes import Block, Declaration, Include, Name, Node, Typed
from ddllint.ddl.syntax.tree import Tree


class Unit:
    """One inclusion of a file. The root and the preludes have no parent."""

    def __init__(self, tree: Tree, parent: Unit | None, include: Include | None) -> None:
        self.tree = tree
        self.parent = parent
        self.include = include
        self.structs: dict[Block, Struct] = {}
        self._via: Span | None = None

    def span(self, first: int, last: int) -> Span:
        return self.tree.span(first, last, self.via())

    def span_of(self, node: Node) -> Span:
        return self.span(node.first, node.last)

    def via(self) -> Span | None:
        """The include that brought this file in."""
        pending, unit = [], self
        while unit._via is None and unit.parent is not None:
            pending.append(unit)
            unit = unit.parent
        for unit in reversed(pending):
            assert unit.parent is not None and unit.include is not None
            unit._via = unit.parent.tree.span(unit.include.first, unit.include.last, unit.parent._via)
        return self._via


class Scope:
    """A namespace, shared by all blocks and the struct of one name. The global scope's name is empty."""

    def __init__(self, short_name: str, parent: Scope | None, unit: Unit, node: Block | None) -> None:
        self.short_name = short_name
        self.name: str = f"{parent.name}#{short_name}" if parent else ""
        self.depth: int = parent.depth + 1 if parent else 0
        self.parent = parent
        self.unit = unit
        self.node = node
        self.scopes: dict[str, Scope] = {}
        self.constants: dict[str, Constant] = {}
        self.types: dict[str, Definition] = {}
        # Whether an error kept some of its text from being read.
        self.damaged = False
        # The generated files that come into it, and that no build has made yet.
        self.absent_files: list[str] = []
        # The results of the look-ups made from here, by the name's text.
        self.found: dict[str, Constant | None] = {}
        self.found_types: dict[str, Definition | None] = {}
        # Indexes of the names in `scopes`, `constants` and `types`, made for the first suggestion.
        self.suggesters: dict[str, Suggester] = {}

    @property
    def incomplete(self) -> bool:
        """Whether text that could not be read may have defined more here."""
        return self.damaged or bool(self.absent_files)

    @property
    def span(self) -> Span:
        return self.unit.span(self.node.at, self.node.at) if self.node else Span(self.unit.tree.source, 0, 0)


class ScopeBlock:
    """One `scope NAME { … }`. A scope may be opened by several.

    `sibling_names` are those of all such blocks in the block around it, and `position` is its index there.
    """

    def __init__(self, unit: Unit, node: Block, sibling_names: list[str], position: int) -> None:
        self.unit = unit
        self.node = node
        self.sibling_names = sibling_names
        self.position = position

    @property
    def span(self) -> Span:
        return self.unit.span(self.node.at, self.node.at)


class Definition:
    """A constant, field, alias or struct. `name` is absolute: `#A#x`, or `#S.a` for a field."""

    def __init__(self, kind: str, name: str, scope: Scope, unit: Unit, node: Declaration) -> None:
        self.kind = kind
        self.name = name
        self.short_name = node.name
        self.scope = scope
        self.unit = unit
        self.node = node
        self.type: Type = BAD
        # The types named in it: (definition, where, whether behind a pointer).
        self.type_uses: list[tuple[Definition, Node, bool]] = []
        # Whether its name is defined twice, so that a use may mean either definition.
        self.ambiguous = False

    def __repr__(self) -> str:
        return f"<{self.kind} {self.name}>"

    def __str__(self) -> str:
        return self.label

    @property
    def label(self) -> str:
        """The name as a message gives it."""
        return self.name[1:]

    @property
    def span(self) -> Span:
        """The name in the definition."""
        return self.unit.span(self.node.at, self.node.at)

    @property
    def full_span(self) -> Span:
        return self.unit.span_of(self.node)


class Member(Definition):
    """A definition with a written type: an alias, or the base of constants and fields."""

    def __init__(self, name: str, scope: Scope, unit: Unit, node: Typed) -> None:
        super().__init__(node.kind, name, scope, unit, node)
        self.written = node


class Constant(Member):
    def __init__(self, name: str, scope: Scope, unit: Unit, node: Typed) -> None:
        super().__init__(name, scope, unit, node)
        self.task = Task(CONSTANT, self, node.value, scope)
        # None in the global scope and in a struct.
        self.block: ScopeBlock | None = None


class Field(Member):
    def __init__(self, struct: Struct, unit: Unit, node: Typed) -> None:
        super().__init__(f"{struct.name}.{node.name}", struct.inner, unit, node)
        self.struct = struct
        # Its index in `struct.fields`. A second field of one name is left out of them, and has the first's.
        self.position = struct.positions.get(node.name, len(struct.fields))
        value = node.value
        # Whether its default has a `?` name, which binds late: in the scope that uses the default.
        self.late = value is not None and any(n.late and n.first >= value.first for n in node.names)
        # A default without `?` has this one task; one with it has a task for each scope that uses it.
        self.task = Task(DEFAULT, self, value, struct.inner)
        self.late_tasks: dict[Scope, Task] = {}

    @property
    def default(self) -> Span | None:
        """The written default."""
        return self.unit.span_of(self.written.value) if self.written.value else None

    @property
    def default_is_zero(self) -> bool:
        """Whether `null` gives the field the value that its default does."""
        return not self.late and self.task.state == DONE and _is_zero(self.task.value, self.type)


def _is_zero(value: object, type: Type) -> bool:
    if not isinstance(value, list):
        return not value or (type is IP and value == "0.0.0.0")
    if isinstance(type, StructType):
        return all(_is_zero(part, field.type) for part, field in zip(value, type.struct.fields, strict=True))
    assert isinstance(type, ArrayType)
    distinct = {id(part): part for part in value}.values()
    return not value or (type.length is not None and all(_is_zero(part, type.element) for part in distinct))


class Struct(Definition):
    def __init__(self, scope: Scope, inner: Scope, unit: Unit, node: Block) -> None:
        super().__init__("struct", inner.name, scope, unit, node)
        self.inner = inner
        self.fields: list[Field] = []
        self.positions: dict[str, int] = {}
        self.type = StructType(self)
        self.depth = 1
        # Its fields are not all known, so its values cannot be checked.
        self.damaged = node.damaged

    def find_field(self, name: str) -> Field | None:
        position = self.positions.get(name)
        return None if position is None else self.fields[position]


class ArrayType(Type):
    def __init__(self, element: Type, length: Task | None) -> None:
        super().__init__("[]", 1 + element.levels)
        self.element = element
        self.length = length

    def spell(self, depth: int) -> str:
        element = self.element.spell(depth - 1) if depth > 0 else "…"
        if self.length is None:
            return f"{element}[]"
        return f"{element}[{self.length.value if isinstance(self.length.value, int) else '?'}]"


class StructType(Type):
    def __init__(self, struct: Struct) -> None:
        super().__init__(struct.label)
        self.struct = struct


CONSTANT: Final = 0
DEFAULT: Final = 1
LENGTH: Final = 2

NEW: Final = 0
ACTIVE: Final = 1
DONE: Final = 2
FAILED: Final = 3


class Task:
    """One expression to evaluate: a constant, a default, or an array's length.

    `binding` is the scope in which its `?` names, and those of the defaults that it uses, are looked up.
    """

    def __init__(self, kind: int, owner: Member, node: Node | None, binding: Scope) -> None:
        self.kind = kind
        self.owner = owner
        self.node = node
        self.binding = binding
        self.late = False
        self.state = NEW
        # After a failure this may still hold the parts that could be evaluated.
        self.value: object = None
        # The size of the value, in the unit of `limits.CELLS`.
        self.cells = 0
        # The tasks whose values it took, each with the first place that did.
        self.reads: dict[Task, Node] = {}
        # The constants whose address it took.
        self.addressed: dict[Constant, Node] = {}
        self.pointers: list[Pointer] = []
        # Each use of a default that has `?` names, and what this task's own `?` names bound to.
        self.late_uses: list[tuple[Task, Node]] = []
        self.bound: dict[Name, Constant | None] = {}


class Pointer:
    """The place reached from `constant` by the field and element indexes in `path`.

    Without a constant it is the null pointer of its type.
    """

    __slots__ = ("constant", "in_array", "node", "origin", "path", "type")

    def __init__(
        self,
        constant: Constant | None,
        path: tuple[int, ...],
        type: Type,
        in_array: bool,
        origin: Pointer | None,
    ) -> None:
        self.constant = constant
        self.path = path
        self.type = type
        self.in_array = in_array
        # The stored pointer that this one was computed from. If that one is out of bounds, only
        # it is reported.
        self.origin = origin
        # Where it was written, once it is stored in a value.
        self.node: Node | None = None

    def stored_origin(self) -> Pointer | None:
        """The `origin` for a pointer that is computed from this one."""
        return self if self.node is not None else self.origin
