"""Hover: what a name is and holds, and what an initializer fills."""

import re
from collections.abc import Iterator

from lsprotocol import types as lsp

from ddllint.base.terminal import printable
from ddllint.ddl.ide.operands import Operand, part_of
from ddllint.ddl.ide.scope_index import Target
from ddllint.ddl.ide.token_resolver import Reader, is_late, value_of
from ddllint.ddl.printing import spell, target_name
from ddllint.ddl.semantics.definitions import Constant, Field, Pointer, Scope, Struct
from ddllint.ddl.semantics.types import BAD, Type
from ddllint.ddl.semantics.values import HOLE
from ddllint.server.document import Document
from ddllint.server.navigation import targets_at

_MEANINGS = 8
_FIELDS = 30
_DEFAULT_CHARACTERS = 80

# A line that introduces some code, and the code.
Section = tuple[str, str]


def hover(document: Document, params: lsp.HoverParams) -> lsp.Hover | None:
    index = document.token_at(params.position)
    sections = list(
        _meanings(document, params.position, index is not None and is_late(document.words, index))
    )
    if index is not None and document.inclusion:
        reader = Reader(document.inclusion, index, index + 1)
        sections += [*_read_value(reader, index), *_filled(document, index)]
    if not sections:
        return None
    markdown = document.client.lists("text_document.hover.content_format", lsp.MarkupKind.Markdown)
    text = "\n\n".join(_render(title, code, markdown) for title, code in sections)
    kind = lsp.MarkupKind.Markdown if markdown else lsp.MarkupKind.PlainText
    return lsp.Hover(
        lsp.MarkupContent(kind, text), None if index is None else document.range_of(index, index)
    )


def _render(title: str, code: str, markdown: bool) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall(r"^ *(`+)", code, re.MULTILINE))])
    block = f"{fence}ddl\n{code}\n{fence}" if markdown and code else code
    return "\n".join(filter(None, [title, block]))


def _meanings(document: Document, position: lsp.Position, late: bool) -> Iterator[Section]:
    found = targets_at(document, position)
    meanings = list(
        dict.fromkeys(_noted(_describe(target), layout.notes(target)) for layout, target in found)
    )
    if late:
        yield "Binds where the default is used" + (", to:" if meanings else "; no use binds it."), ""
    for sections in meanings[:_MEANINGS]:
        yield from sections
    if len(meanings) > _MEANINGS:
        yield f"… and {len(meanings) - _MEANINGS:,} more", ""


def _noted(sections: Iterator[Section], notes: list[str]) -> tuple[Section, ...]:
    """Puts a plugin's lines under the first piece of code."""
    (title, code), *rest = sections
    return (title, "\n".join([code, *map(printable, notes)])), *rest


def _describe(target: Target) -> Iterator[Section]:
    if isinstance(target, Scope):
        yield "", f"scope {target.name[1:]}"
    elif isinstance(target, Struct):
        lines = [f"  {field_text(field, field.short_name)};" for field in target.fields[:_FIELDS]]
        lines += [f"  … {len(target.fields) - _FIELDS:,} more"] * (len(target.fields) > _FIELDS)
        yield "", "\n".join([f"struct {target.label} {{", *lines, "}"])
    elif isinstance(target, Field):
        yield "", field_text(target, target.label)
    elif isinstance(target, Constant):
        yield from _valued("", target.type, target.label, value_of(target.task))
    else:
        yield "", f"type {target.label} = {target.type}"


def field_text(field: Field, name: str) -> str:
    default = printable(" ".join(field.default.text.split())) if field.default else ""
    if len(default) > _DEFAULT_CHARACTERS:
        default = default[:_DEFAULT_CHARACTERS] + " …"
    return f"{field.type} {name}" + (f" = {default}" if default else "")


def _valued(title: str, type: Type, name: str, value: object) -> Iterator[Section]:
    yield title, _definition(type, name, value)
    if isinstance(value, Pointer) and value.constant is not None:
        target = Operand([type], value).target()
        yield "Points to", _definition(value.type, target_name(value), target.value)


def _definition(type: Type, name: str, value: object) -> str:
    return f"{type} {name}" + ("" if value is HOLE or type is BAD else f" = {spell(value, type)}")


def _read_value(reader: Reader, index: int) -> Iterator[Section]:
    """The value that the `b` of `a.b` reads."""
    operand = reader.values.get(index)
    if operand is not None and operand.value is not HOLE:
        yield from _valued("Here", operand.types[0], reader.words[index], operand.value)


def _filled(document: Document, index: int) -> Iterator[Section]:
    """The part of a constant that the list item around a token fills. Braces belong to the outer item."""
    assert document.inclusion is not None
    word = document.words[index]
    reader = Reader(document.inclusion, index, index + (word != "{"))
    lists, owner = [level for level in reader.levels if level.opener == "{"], reader.owner
    if word == "," or not lists or not reader.in_value or not isinstance(owner, Constant | Field):
        return
    innermost = lists[-1]
    if innermost.expected is None:
        return
    steps = [f".{level.field.short_name}" if level.field else f"[{level.index}]" for level in lists]
    value = part_of(value_of(owner.task), [level.index for level in lists])
    title = f"Fills the field `{innermost.field.label}`" if innermost.field else "Fills an element"
    notes = next(document.layouts()).notes(innermost.field) if innermost.field else []
    yield from _noted(_valued(title, innermost.expected, owner.label + "".join(steps), value), notes)
