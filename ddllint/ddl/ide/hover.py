"""Hover: what a name is and holds, and what an initializer fills."""

from collections.abc import Iterator

from ddllint.base.terminal import printable
from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.ide.navigation import targets_at
from ddllint.ddl.printing import spell, target_name
from ddllint.ddl.semantics.definitions import DONE, Constant, Field, Pointer, Scope, Struct, Task
from ddllint.ddl.semantics.parts import pointed_to
from ddllint.ddl.semantics.scope_index import Target
from ddllint.ddl.semantics.token_resolver import TokenResolver, is_late
from ddllint.ddl.semantics.types import BAD, Type
from ddllint.ddl.semantics.values import HOLE
from ddllint.lint.editor.records import Hover, HoverSection

_MAX_DEFINITIONS = 8
_MAX_FIELDS = 30
_MAX_DEFAULT_LENGTH = 80

# The title and the code of a `HoverSection`.
Section = tuple[str, str]


def hover(document: DdlDocument, offset: int) -> Hover | None:
    index = document.token_at(offset)
    sections = list(_target_sections(document, offset, index is not None and is_late(document.words, index)))
    if index is not None and document.inclusion:
        resolver = TokenResolver(document.inclusion, index, index + 1)
        sections += [*_read_value(resolver, index), *_initialized_part(document, index)]
    if not sections:
        return None
    span = None if index is None else document.span_of(index)
    return Hover([HoverSection(*section) for section in sections], span)


def _target_sections(document: DdlDocument, offset: int, late: bool) -> Iterator[Section]:
    found = targets_at(document, offset)
    described = list(
        dict.fromkeys(_with_notes(_describe(target), program.notes(target)) for program, target in found)
    )
    if late:
        yield "Binds where the default is used" + (", to:" if described else "; no use binds it."), ""
    for sections in described[:_MAX_DEFINITIONS]:
        yield from sections
    if len(described) > _MAX_DEFINITIONS:
        yield f"… and {len(described) - _MAX_DEFINITIONS:,} more", ""


def _with_notes(sections: Iterator[Section], notes: list[str]) -> tuple[Section, ...]:
    """Puts a plugin's lines under the first piece of code."""
    (title, code), *rest = sections
    return (title, "\n".join([code, *map(printable, notes)])), *rest


def _describe(target: Target) -> Iterator[Section]:
    if isinstance(target, Scope):
        yield "", f"scope {target.name[1:]}"
    elif isinstance(target, Struct):
        lines = [f"  {field_text(field, field.short_name)};" for field in target.fields[:_MAX_FIELDS]]
        lines += [f"  … {len(target.fields) - _MAX_FIELDS:,} more"] * (len(target.fields) > _MAX_FIELDS)
        yield "", "\n".join([f"struct {target.label} {{", *lines, "}"])
    elif isinstance(target, Field):
        yield "", field_text(target, target.label)
    elif isinstance(target, Constant):
        yield from _value_sections("", target.type, target.label, _value_at(target.task, []))
    else:
        yield "", f"type {target.label} = {target.type}"


def field_text(field: Field, name: str) -> str:
    default = printable(" ".join(field.default.text.split())) if field.default else ""
    if len(default) > _MAX_DEFAULT_LENGTH:
        default = default[:_MAX_DEFAULT_LENGTH] + " …"
    return f"{field.type} {name}" + (f" = {default}" if default else "")


def _value_sections(title: str, type: Type, name: str, value: object) -> Iterator[Section]:
    yield title, _definition(type, name, value)
    if isinstance(value, Pointer) and value.constant is not None:
        target = pointed_to(value)
        yield "Points to", _definition(value.type, target_name(value), target._value if target else HOLE)


def _definition(type: Type, name: str, value: object) -> str:
    return f"{type} {name}" + ("" if value is HOLE or type is BAD else f" = {spell(value, type)}")


def _read_value(resolver: TokenResolver, index: int) -> Iterator[Section]:
    """The value that the `b` of `a.b` reads."""
    part = resolver.values.get(index)
    if part is not None and not part.failed:
        yield from _value_sections("Here", part.type, resolver.words[index], part._value)


def _initialized_part(document: DdlDocument, index: int) -> Iterator[Section]:
    """The part of a constant that the list item around a token fills. Braces belong to the outer item."""
    assert document.inclusion is not None
    word = document.words[index]
    resolver = TokenResolver(document.inclusion, index, index + (word != "{"))
    lists, owner = [level for level in resolver.levels if level.opener == "{"], resolver.owner
    if word == "," or not lists or not resolver.in_value or not isinstance(owner, Constant | Field):
        return
    innermost = lists[-1]
    if innermost.expected is None:
        return
    steps = [f".{level.field.short_name}" if level.field else f"[{level.index}]" for level in lists]
    value = _value_at(owner.task, [level.index for level in lists])
    title = f"Fills the field `{innermost.field.label}`" if innermost.field else "Fills an element"
    notes = next(document.indexes()).notes(innermost.field) if innermost.field else []
    yield from _with_notes(
        _value_sections(title, innermost.expected, owner.label + "".join(steps), value), notes
    )


def _value_at(task: Task, path: list[int]) -> object:
    """A part of a constant or a default, with holes where it failed. None is null only in a finished task."""
    value = task.value if task.state == DONE or task.value is not None else HOLE
    for index in path:
        value = value[index] if isinstance(value, list) and 0 <= index < len(value) else HOLE
    return value
