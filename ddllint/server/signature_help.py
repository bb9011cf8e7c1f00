"""Signature help: the fields of the struct that a list builds, and which of them the cursor has reached."""

from bisect import bisect_right

from lsprotocol import types as lsp

from ddllint.ddl.ide.token_resolver import Reader
from ddllint.ddl.semantics.definitions import Struct, StructType
from ddllint.server.document import Document
from ddllint.server.hover import field_text

_OFFSETS = "text_document.signature_help.signature_information.parameter_information.label_offset_support"


def signature_help(document: Document, params: lsp.SignatureHelpParams) -> lsp.SignatureHelp | None:
    if document.inclusion is None:
        return None
    passed = bisect_right(document.tokens.ends(), document.positions.offset(params.position))
    stop = min(passed, document.words.index(""))
    # In an array, it is the struct around the array that has fields to show.
    for level in reversed(Reader(document.inclusion, stop, stop).levels):
        if isinstance(level.container, StructType):
            return _help(document, level.container.struct, level.index)
    return None


def _help(document: Document, struct: Struct, position: int) -> lsp.SignatureHelp:
    fields = [field_text(field, field.short_name) for field in struct.fields]
    head = f"{struct.label} {{ "
    label = head + ", ".join(fields) + " }"
    if not 0 <= position < len(fields):
        # With parameters, editors would mark the first one.
        note = f"`{struct.label}` has no more fields." if position > 0 else None
        return lsp.SignatureHelp([lsp.SignatureInformation(label, note, [])], 0)
    parameters, start = [], len(head)
    for text in fields:
        place = document.width(label[:start]), document.width(label[: start + len(text)])
        parameters.append(lsp.ParameterInformation(place if document.client.has(_OFFSETS) else text))
        start += len(text) + len(", ")
    return lsp.SignatureHelp([lsp.SignatureInformation(label, None, parameters)], 0, position)
