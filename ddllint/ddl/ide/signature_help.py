"""Signature help: the fields of the struct that a list builds, and which of them the cursor has reached."""

from bisect import bisect_right

from ddllint.ddl.ide.document import DdlDocument
from ddllint.ddl.ide.hover import field_text
from ddllint.ddl.semantics.definitions import Struct, StructType
from ddllint.ddl.semantics.token_resolver import TokenResolver
from ddllint.lint.editor.records import Signature


def signature(document: DdlDocument, offset: int) -> Signature | None:
    if document.inclusion is None:
        return None
    passed = bisect_right(document.tokens.ends(), offset)
    stop = min(passed, document.words.index(""))
    # In an array, it is the struct around the array that has fields to show.
    for level in reversed(TokenResolver(document.inclusion, stop, stop).levels):
        if isinstance(level.container, StructType):
            return _signature_of(level.container.struct, level.index)
    return None


def _signature_of(struct: Struct, position: int) -> Signature:
    fields = [field_text(field, field.short_name) for field in struct.fields]
    head = f"{struct.label} {{ "
    label = head + ", ".join(fields) + " }"
    if not 0 <= position < len(fields):
        # With parameters, editors would mark the first one.
        return Signature(label, note=f"`{struct.label}` has no more fields." if position > 0 else None)
    parameters, start = [], len(head)
    for text in fields:
        parameters.append((start, start + len(text)))
        start += len(text) + len(", ")
    return Signature(label, parameters, position)
