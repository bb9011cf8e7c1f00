"""The inverse of provenance: the values of a program that are made from some given parts."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from ddllint.base.data_path import format_step
from ddllint.ddl.semantics.definitions import LENGTH, ArrayType, Constant, Field, Struct, StructType, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.parts import Part, values_of
from ddllint.ddl.semantics.provenance import Origin, Provenance
from ddllint.ddl.semantics.types import Type

# Which parts of a value are affected: all, none, or for each field or element its own marks. Like values,
# marks are shared by copies and padding, and never changed.
_Marks = bool | list["_Marks"]
# The changed parts of one value, as a tree of positions.
_Changed = bool | dict[int, "_Changed"]


class Affected:
    """What a change to the parts `changed` would alter, themselves included.

    `lengths` are the tasks of the array lengths that change too. Only the values that read an affected one
    are traced, each once, after all that it reads.
    """

    def __init__(self, provenance: Provenance, changed: Iterable[Part], lengths: Iterable[Task] = ()) -> None:
        self._provenance = provenance
        self._marks: dict[Task, _Marks] = {}
        self._resizing_structs: dict[Struct, bool] = {}
        trees: dict[Task, _Changed] = dict.fromkeys(lengths, True)
        for part in changed:
            trees[part.task] = _with_position(trees.get(part.task, False), part.positions)
        for task in _readers_in_order(provenance.model, trees):
            marks = self._trace_task(task)
            if task in trees:
                marks = _merged(marks, trees[task], task.value)
            if marks:
                self._marks[task] = marks

    def __contains__(self, part: Part) -> bool:
        """Whether the part, or a scalar or pointer in it, is affected. For lengths, see `resizes`."""
        return bool(self._marks_of(part))

    def resizes(self, type: Type) -> bool:
        """Whether it is an array type whose length is affected."""
        return isinstance(type, ArrayType) and type.length in self._marks

    def outermost(self, part: Part) -> Iterator[Part]:
        """The largest parts of a value that are affected throughout, or whose length is."""
        marks = self._marks_of(part)
        if marks is True or self.resizes(part.type):
            yield part
        elif marks or self._holds_resized(part.type):
            for inner in part:
                yield from self.outermost(inner)

    def paths(self, constant: Constant) -> Iterator[str]:
        """The affected scalars and pointers of a constant, and its arrays whose length is affected.

        An empty `T[]` that is copied from a changed one is among them: it can only change by growing.
        """
        marks = self._marks.get(constant.task, False)
        return self._paths(constant.name, constant.task.value, constant.type, marks)

    def _paths(self, path: str, value: object, type: Type, marks: _Marks) -> Iterator[str]:
        if not marks and not self._holds_resized(type):
            return
        if not isinstance(value, list):
            yield path
            return
        may_grow = marks and not value and isinstance(type, ArrayType) and type.length is None
        if may_grow or self.resizes(type):
            yield path
        for index, inner in enumerate(value):
            inner_marks = marks[index] if isinstance(marks, list) else marks
            if isinstance(type, StructType):
                field = type.struct.fields[index]
                yield from self._paths(path + format_step(field.short_name), inner, field.type, inner_marks)
            elif isinstance(type, ArrayType):
                yield from self._paths(path + format_step(index), inner, type.element, inner_marks)

    @cached_property
    def _has_lengths(self) -> bool:
        return any(task.kind == LENGTH for task in self._marks)

    def _holds_resized(self, type: Type) -> bool:
        if not self._has_lengths:
            return False
        if isinstance(type, ArrayType):
            return self.resizes(type) or self._holds_resized(type.element)
        if not isinstance(type, StructType):
            return False
        struct = type.struct
        if struct not in self._resizing_structs:
            self._resizing_structs[struct] = False  # A damaged struct may contain itself.
            self._resizing_structs[struct] = any(self._holds_resized(field.type) for field in struct.fields)
        return self._resizing_structs[struct]

    def _marks_of(self, part: Part) -> _Marks:
        if part.parent is None:
            return self._marks.get(part.task, False)
        marks = self._marks_of(part.parent)
        return marks[part.index] if isinstance(marks, list) else marks

    def _trace_task(self, task: Task) -> _Marks:
        if not any(read in self._marks for read in task.reads):
            return False
        if task.kind == LENGTH:
            return self._has_any(self._provenance.length_inputs(task))
        return self._trace(self._provenance.origin(Part.of_task(task)))

    def _trace(self, origin: Origin) -> _Marks:
        provenance, part = self._provenance, origin.part
        if not isinstance(part.raw, list):
            return self._has_any(provenance.inputs(origin))
        if origin.kind == "null":
            return False
        if origin.kind in ("copy", "default") and origin.source is not None:
            return self._has_any(provenance.selectors(origin)) or self._marks_of(origin.source)
        marks: list[_Marks] = []
        for inner in part:
            inner_origin = provenance.origin_within(origin, inner)
            marks.append(self._trace(inner_origin))
            if inner_origin.kind == "padding":
                marks += [marks[-1]] * (part.length - len(marks))
                break
        return marks if any(marks) else False

    def _has_any(self, parts: list[Part]) -> bool:
        return any(part in self for part in parts)


def _with_position(tree: _Changed, positions: tuple[int, ...]) -> _Changed:
    if tree is True or not positions:
        return True
    branches = tree or {}
    branches[positions[0]] = _with_position(branches.get(positions[0], False), positions[1:])
    return branches


def _merged(marks: _Marks, changed: _Changed, value: object) -> _Marks:
    if marks is True or not isinstance(changed, dict) or not isinstance(value, list):
        return True
    merged: list[_Marks] = list(marks) if marks else [False] * len(value)
    for index, inner in changed.items():
        merged[index] = _merged(merged[index], inner, value[index])
    return merged


def _readers_in_order(model: Model, first: Iterable[Task]) -> list[Task]:
    """These tasks and all that read them, directly or not, each after those that it reads."""
    tasks = list(model.lengths)
    for member in model.members:
        if isinstance(member, Constant | Field):
            tasks += [value.task for value in values_of(member)]
    readers: dict[Task, list[Task]] = {}
    for task in tasks:
        for read in task.reads:
            readers.setdefault(read, []).append(task)
    # A depth-first search with an explicit stack, since a chain of constants may be of any length.
    finished, seen = [], set()
    pending = [(task, False) for task in first]
    while pending:
        task, is_finished = pending.pop()
        if is_finished:
            finished.append(task)
        elif task not in seen:
            seen.add(task)
            pending.append((task, True))
            pending += [(reader, False) for reader in readers.get(task, ())]
    return finished[::-1]
