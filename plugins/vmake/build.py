"""Reads a program as vmake does: which targets its `Rule` and `Dep` constants join.

A target is known by its absolute path, like `#app` or `#objects[2]`.
"""

from typing import NamedTuple

from ddllint.plugin import ArrayType, Part, PointerType, Program, Struct, Type


class Entry(NamedTuple):
    """An element of `src` or `dst`, and the target that it points to."""

    pointer: Part
    target: Part


class Link(NamedTuple):
    """A `Rule` or `Dep` constant. `src` and `dst` give each target's first entry in that list."""

    name: str
    is_rule: bool
    src: dict[str, Entry]
    dst: dict[str, Entry]


def links_of(program: Program) -> list[Link]:
    """In source order, and none unless the program has vmake's structs. Computed once for all rules."""
    return program.once(_links)


def schema_of(program: Program) -> tuple[Struct, Struct, Struct] | None:
    """vmake's `Target`, `Rule` and `Dep`, if the program has them."""
    target, rule, dep = (program.definitions.get(name) for name in ("#Target", "#Rule", "#Dep"))
    if not (isinstance(target, Struct) and isinstance(rule, Struct) and isinstance(dep, Struct)):
        return None
    fits = str(_field_type(target, "file")) == "text" and _joins(rule, target) and _joins(dep, target)
    return (target, rule, dep) if fits else None


def _links(program: Program) -> list[Link]:
    if (schema := schema_of(program)) is None:
        return []
    _, rule, dep = schema
    links = []
    for name, definition in program.definitions.items():
        if definition.kind == "constant" and definition.type in (rule.type, dep.type):
            part = program.part(name)
            links.append(Link(name, part.type is rule.type, _entries(part["src"]), _entries(part["dst"])))
    return links


def _field_type(struct: Struct, name: str) -> Type | None:
    return next((field.type for field in struct.fields if field.short_name == name), None)


def _joins(struct: Struct, target: Struct) -> bool:
    """Whether `src` and `dst` are both `Target *[]`."""
    return all(
        isinstance(type, ArrayType)
        and isinstance(type.element, PointerType)
        and type.element.members == [target.type]
        for type in (_field_type(struct, "src"), _field_type(struct, "dst"))
    )


def _entries(pointers: Part) -> dict[str, Entry]:
    """An entry that has an error, which another rule reports, does not hide the others."""
    entries: dict[str, Entry] = {}
    for pointer in pointers:
        if (target := pointer.target) is not None:
            entries.setdefault(target.path, Entry(pointer, target))
    return entries
