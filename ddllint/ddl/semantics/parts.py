"""A lazy view of a value, in which the fields and elements that evaluated can be read beside failed ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ddllint.base import limits
from ddllint.base.data_path import DataPath, Step, format_step
from ddllint.base.source import Span
from ddllint.base.suggest import unknown
from ddllint.base.terminal import counted
from ddllint.ddl.semantics.definitions import DONE, ArrayType, Constant, Field, Pointer, StructType, Task
from ddllint.ddl.semantics.initializers import item_for
from ddllint.ddl.semantics.types import PointerType, Type
from ddllint.ddl.semantics.values import HOLE, export
from ddllint.ddl.syntax.nodes import List, Node


class Part:
    """The value of a constant, or a field or element somewhere in it.

    `index` is its position in `parent`, which is None for the whole value. Plugins may use what
    docs/plugins.md lists. The rest is for ddllint itself, such as `raw`, the value as the evaluator holds
    it, and `owner`, which is a field where the whole value is that field's default.
    """

    __slots__ = ("_initializer", "_path", "index", "owner", "parent", "raw", "type")

    def __init__(
        self, owner: Constant | Field, parent: Part | None, index: int, type: Type, raw: Any
    ) -> None:
        self.owner = owner
        self.parent = parent
        self.index = index
        self.type = type
        self.raw = raw
        self._path: str | None = None
        self._initializer: tuple[Node, bool] | None = None

    @staticmethod
    def of(owner: Constant | Field) -> Part:
        """The whole value of a constant, or the default of a field."""
        return Part(owner, None, 0, owner.type, owner.task.value)

    @staticmethod
    def of_task(task: Task) -> Part:
        """As `of`, but also for a default with `?` names, which has a task for each scope that uses it."""
        return _TaskValue(task)

    @property
    def task(self) -> Task:
        """The task that evaluated it."""
        return self.owner.task if self.parent is None else self.parent.task

    # The value

    @property
    def failed(self) -> bool:
        """True if it has no value. An array or struct that has one may still hold parts that failed."""
        return self.raw is HOLE

    @property
    def value(self) -> object:
        """The value in the form of `Program.values`. Raises KeyError if it, or anything in it, failed."""
        raw = self.raw
        if isinstance(raw, int | str) or raw is None:
            return raw
        with limits.room_to_work():
            if self.task.state != DONE and _has_hole(raw):
                raise KeyError(self.path)
            return export(raw, self.type)

    @property
    def is_null(self) -> bool:
        raw = self.raw
        return raw is None or (isinstance(raw, Pointer) and raw.constant is None)

    @property
    def target(self) -> Part | None:
        """What a pointer points to. None for one that is null, failed or out of bounds."""
        return pointed_to(self.raw) if isinstance(self.raw, Pointer) else None

    # Its fields and elements

    @property
    def length(self) -> int:
        """The number of its elements or fields."""
        return len(self.raw) if isinstance(self.raw, list) else 0

    @property
    def padding(self) -> int:
        """How many equal elements at its end are there only to fill an array's length."""
        type = self.type
        if not isinstance(type, ArrayType) or type.length is None or not self.length:
            return 0
        node, is_own = self.initializer()
        if is_own and isinstance(node, List):
            return self.length - len(node.items)
        # One expression gave all the elements, so only their identity shows which are padding.
        last = self.raw[-1]
        return next((n for n, value in enumerate(reversed(self.raw)) if value is not last), self.length)

    def __getitem__(self, step: Step) -> Part:
        """An element, or a field by its name or position. Those of a part that failed have failed."""
        type, raw = self.type, self.raw
        if isinstance(type, StructType):
            index = type.struct.positions[step] if isinstance(step, str) else step
            inner = type.struct.fields[index].type
        elif isinstance(type, ArrayType) and isinstance(step, int):
            index, inner = step, type.element
        else:
            raise KeyError(f"`{self.path}` has no part {step!r}")
        return Part(self.owner, self, index, inner, raw[index] if isinstance(raw, list) else HOLE)

    def __iter__(self) -> Iterator[Part]:
        return map(self.__getitem__, range(self.length))

    def walk(self, enter: Callable[[Part], bool] | None = None) -> Iterator[Part]:
        """This part and all parts in it, each before its own fields or elements. Pointers are not followed.

        With `enter`, the walk goes into only those arrays and structs for which it returns true.
        """
        pending: list[Iterator[Part]] = [iter([self])]
        while pending:
            part = next(pending[-1], None)
            if part is None:
                pending.pop()
                continue
            yield part
            if isinstance(part.raw, list) and (enter is None or enter(part)):
                pending.append(iter(part))

    def at(self, path: str | Iterable[Step]) -> Part:
        """The part at a path from this one: `"b[2].c"`, `".b[2].c"` or `("b", 2, "c")`.

        Raises KeyError, whose argument is a message for the user, if there is no such part.
        """
        if isinstance(path, str):
            first, steps = DataPath.parse(path)
            path = (first, *steps) if first else steps
        part = self
        for step in path:
            if not part._has(step):
                raise KeyError(part._why_absent(step))
            part = part[step]
        return part

    def get(self, steps: Iterable[Step]) -> Part | None:
        """As `at`, but None if there is no such part."""
        part = self
        for step in steps:
            if not part._has(step):
                return None
            part = part[step]
        return part

    def _has(self, step: Step) -> bool:
        if isinstance(step, str):
            return isinstance(self.type, StructType) and step in self.type.struct.positions
        return isinstance(self.type, ArrayType) and step >= 0 and (self.failed or step < self.length)

    def _why_absent(self, step: Step) -> str:
        path, type = self.path, self.type
        if isinstance(step, str) and not step.isidentifier():
            return f"`{path}` has no part `{step}`"
        if isinstance(step, str) and isinstance(type, StructType):
            return f"in {path}: {unknown('field', step, type.struct.positions)}"
        if isinstance(step, int) and isinstance(type, ArrayType):
            return f"{path} has {counted(self.length, 'element')}, so there is no {path}[{step}]"
        if isinstance(step, str) and isinstance(type, PointerType):
            return f"{path} is a pointer, whose target's fields follow `->`"
        return f"{path} has type `{type}`, which has no {'fields' if isinstance(step, str) else 'elements'}"

    # Where it is in the data

    @property
    def constant(self) -> Constant:
        """The constant whose value it is, or is in."""
        assert isinstance(self.owner, Constant)
        return self.owner

    @property
    def field(self) -> Field | None:
        """The field whose value it is. None for an element, and for the whole value."""
        parent = self.parent
        if parent is not None and isinstance(parent.type, StructType):
            return parent.type.struct.fields[self.index]
        return None

    @property
    def key(self) -> Step:
        """The last step of its path: the name of its field, or its index."""
        field = self.field
        return self.index if field is None else field.short_name

    @property
    def step(self) -> str:
        """`key` as text: `.b` or `[2]`."""
        return "" if self.parent is None else format_step(self.key)

    @property
    def data_path(self) -> DataPath:
        return DataPath(self.owner.name, tuple([part.key for part in self.descent()]))

    @property
    def path(self) -> str:
        """`data_path` as text, like `#a.b[2]`."""
        if self._path is None:
            self._path = self.owner.name if self.parent is None else self.parent.path + format_step(self.key)
        return self._path

    @property
    def positions(self) -> tuple[int, ...]:
        """Its path with positions for the names of fields, as a `Pointer` holds it."""
        return tuple([part.index for part in self.descent()])

    def descent(self) -> list[Part]:
        """The parts from the whole value, which is left out, down to this one."""
        parts, part = [], self
        while part.parent is not None:
            parts.append(part)
            part = part.parent
        parts.reverse()
        return parts

    # Where it is in the source

    @property
    def span(self) -> Span:
        """Its expression or, if a default, padding, `null` or a copy supplies it, the one around it."""
        return self.owner.unit.span_of(self.initializer()[0])

    @property
    def is_written(self) -> bool:
        """Whether `span` is an expression of its own."""
        return self.initializer()[1]

    def initializer(self) -> tuple[Node, bool]:
        """The expression at `span`, and `is_written`."""
        pending, part = [], self
        while part._initializer is None and part.parent is not None:
            pending.append(part)
            part = part.parent
        found = part._initializer
        if found is None:
            written = self.owner.written
            found = (written.value, True) if written.value else (Node(written.at, written.at), False)
            part._initializer = found
        for inner in reversed(pending):
            item = item_for(found[0], part.type, inner.key) if found[1] else None
            found = (found[0], False) if item is None else (item[0], True)
            inner._initializer = found
            part = inner
        return found


class _TaskValue(Part):
    __slots__ = ("_task",)

    def __init__(self, task: Task) -> None:
        assert isinstance(task.owner, Constant | Field)
        super().__init__(task.owner, None, 0, task.owner.type, task.value)
        self._task = task

    @property
    def task(self) -> Task:
        return self._task


def values_of(owner: Constant | Field) -> list[Part]:
    """A constant's value, or a field's default. A default with `?` names has a value for each using scope."""
    if isinstance(owner, Field) and owner.late:
        return [Part.of_task(task) for task in owner.late_tasks.values()]
    return [Part.of(owner)]


def pointed_to(pointer: Pointer) -> Part | None:
    """None for a pointer that is null or out of bounds."""
    if pointer.constant is None:
        return None
    part = Part.of(pointer.constant)
    for index in pointer.path:
        if isinstance(part.type, ArrayType) and index >= part.length:
            return None
        part = part[index]
    return part


def _has_hole(value: object) -> bool:
    return value is HOLE or (isinstance(value, list) and any(map(_has_hole, value)))
