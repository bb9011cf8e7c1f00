"""Hover: what a name is and holds, what an initializer fills, and where the value comes from."""

from collections.abc import Iterator

from ddllint.base.data_path import DataPath
from ddllint.base.terminal import beginning, printable
from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.ide.hover_notes import comment_above, origin_lines
from ddllint.ddl.ide.navigation import targets_at
from ddllint.ddl.ide.program_index import ProgramIndex
from ddllint.ddl.printing import spell, target_name
from ddllint.ddl.semantics.definitions import DONE, Constant, Field, Pointer, Scope, Struct
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.scope_index import Target
from ddllint.ddl.semantics.token_resolver import TokenResolver, is_late
from ddllint.ddl.semantics.types import BAD, Type
from ddllint.lint.editor.records import Hover, HoverSection

_MAX_DEFINITIONS = 8
_MAX_FIELDS = 30
_MAX_DEFAULT_LENGTH = 80


def hover(document: DdlDocument, offset: int) -> Hover | None:
    index = document.token_at(offset)
    sections = list(_target_sections(document, offset, index is not None and is_late(document.words, index)))
    if index is not None and document.inclusion:
        resolver = TokenResolver(document.inclusion, index, index + 1)
        program = next(document.indexes())
        sections += [*_read_value(program, resolver, index), *_initialized_part(program, document, index)]
    if not sections:
        return None
    span = None if index is None else document.span_of(index)
    return Hover(sections, span)


def _target_sections(document: DdlDocument, offset: int, late: bool) -> Iterator[HoverSection]:
    found = targets_at(document, offset)
    described = list(dict.fromkeys(_documented(program, target) for program, target in found))
    if late:
        ending = ", to:" if described else "; no use binds it."
        yield HoverSection(f"Binds where the default is used{ending}", "")
    for sections in described[:_MAX_DEFINITIONS]:
        yield from sections
    if len(described) > _MAX_DEFINITIONS:
        yield HoverSection(f"… and {len(described) - _MAX_DEFINITIONS:,} more", "")


def _documented(program: ProgramIndex, target: Target) -> tuple[HoverSection, ...]:
    comment = [] if isinstance(target, Scope) else comment_above(target)
    return _with_notes(_describe(program, target), comment, program.notes(target))


def _with_notes(
    sections: Iterator[HoverSection], comment: list[str], notes: list[str]
) -> tuple[HoverSection, ...]:
    """Puts a definition's comment above the first piece of code, and a plugin's lines under it."""
    (title, code), *rest = sections
    return HoverSection(title, "\n".join([*comment, code, *map(printable, notes)])), *rest


def _describe(program: ProgramIndex, target: Target) -> Iterator[HoverSection]:
    if isinstance(target, Scope):
        yield HoverSection("", f"scope {target.name[1:]}")
    elif isinstance(target, Struct):
        lines = [f"  {field_text(field, field.short_name)};" for field in target.fields[:_MAX_FIELDS]]
        if len(target.fields) > _MAX_FIELDS:
            lines.append(f"  … {len(target.fields) - _MAX_FIELDS:,} more")
        yield HoverSection("", "\n".join([f"struct {target.label} {{", *lines, "}"]))
    elif isinstance(target, Field):
        yield HoverSection("", field_text(target, target.label))
    elif isinstance(target, Constant):
        yield from _value_sections(program, "", target.type, target.label, Part.of(target))
    else:
        yield HoverSection("", f"type {target.label} = {target.type}")


def field_text(field: Field, name: str) -> str:
    default = printable(" ".join(field.default.text.split())) if field.default else ""
    return f"{field.type} {name}" + (f" = {beginning(default, _MAX_DEFAULT_LENGTH)}" if default else "")


def _value_sections(
    program: ProgramIndex, title: str, type: Type, name: str, part: Part | None
) -> Iterator[HoverSection]:
    yield HoverSection(title, _definition(type, name, part))
    if part is not None and isinstance(part.raw, Pointer) and not part.is_null:
        yield HoverSection("Points to", _definition(part.raw.type, target_name(part.raw), part.target))
    if part is not None and _is_computed(part) and (lines := origin_lines(program.provenance, part)):
        yield HoverSection("Origin", "\n".join(lines))


def _definition(type: Type, name: str, part: Part | None) -> str:
    if part is None or type is BAD or not _is_computed(part):
        return f"{type} {name}"
    return f"{type} {name} = {spell(part.raw, type)}"


def _is_computed(part: Part) -> bool:
    if part.failed or part.type is BAD:
        return False
    # The evaluator holds None both for a null pointer and for a value that it never computed.
    return part.raw is not None or part.parent is not None or part.owner.task.state == DONE


def _read_value(program: ProgramIndex, resolver: TokenResolver, index: int) -> Iterator[HoverSection]:
    """The value that the `b` of `a.b` reads."""
    part = resolver.values.get(index)
    if part is not None and not part.failed:
        yield from _value_sections(program, "Here", part.type, resolver.words[index], part)


def _initialized_part(program: ProgramIndex, document: DdlDocument, index: int) -> Iterator[HoverSection]:
    """The part of a constant that the list item around a token fills. Braces belong to the outer item."""
    assert document.inclusion is not None
    word = document.words[index]
    resolver = TokenResolver(document.inclusion, index, index if word == "{" else index + 1)
    lists, owner = [level for level in resolver.levels if level.opener == "{"], resolver.owner
    if word == "," or not lists or not resolver.in_value or not isinstance(owner, Constant | Field):
        return
    innermost = lists[-1]
    if innermost.expected is None:
        return
    steps = tuple(level.field.short_name if level.field else level.index for level in lists)
    whole, path = Part.of(owner), str(DataPath(owner.label, steps))
    part = whole.get(steps) if isinstance(whole.raw, list) else None
    title = f"Fills the field `{innermost.field.label}`" if innermost.field else "Fills an element"
    notes = program.notes(innermost.field) if innermost.field else []
    comment = comment_above(innermost.field) if innermost.field else []
    yield from _with_notes(_value_sections(program, title, innermost.expected, path, part), comment, notes)
