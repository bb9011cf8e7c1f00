"""What to write for a field that a positional list has to pass, so that it still gets its default."""

from ddllint.ddl.changes.written import descendants, words
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import Field, Member, Struct, StructType
from ddllint.ddl.semantics.places import is_blank
from ddllint.ddl.semantics.types import TEXT, IntType, PointerType, Type
from ddllint.ddl.semantics.values import innermost
from ddllint.ddl.syntax.nodes import Access, Ip, Name, Node, Null, Number, String

_BLANKS = ["0"], ['""'], ["''"], ["null"], ["{", "}"]
_LONGEST_COPY = 60


def default_literal(field: Field, user: Member, quote: str) -> str | None:
    """None if no short text means in `user` what the default does."""
    type, default = field.type, field.written.value
    if default is None:
        if isinstance(type, IntType):
            return "0"
        if isinstance(type, PointerType):
            return "null"
        return quote * 2 if type is TEXT else None if _binds_late(type, set()) else "{}"
    text = field.unit.span_of(default).text
    is_plain = len(text) <= _LONGEST_COPY and text.isascii() and text.isprintable() and "/*" not in text
    return text if is_plain and _is_portable(field, user) else None


def is_default_literal(item: list[str], field: Field) -> bool:
    return item == words(field, field.written.value) if field.written.value else item in _BLANKS


def is_default(item: Node, user: Member, field: Field) -> bool:
    """Whether an item in `user` gives a field just what leaving it out would. They may be of two programs."""
    default, text = field.written.value, words(user, item)
    if isinstance(item, Number | String | Ip) and not field.late:
        return field.task.value == ("".join(text) if isinstance(item, Ip) else item.value)
    if is_blank(item) and field.default_is_zero:
        return default is None or isinstance(item, Null) or not isinstance(innermost(field.type), StructType)
    if default is None or text != words(field, default):
        return default is None and text == ["{", "}"]
    for name in (node.text for node in descendants(item) if isinstance(node, Name)):
        meant, found = (names.find_constant(one.scope, name) for one in (field, user))
        if found and (meant is None or meant.name != found.name):
            return False
    return True


def _is_portable(field: Field, user: Member) -> bool:
    """Whether a copy of the default keeps its meaning, and needs no migration of its own."""
    default = field.written.value
    assert default is not None
    if field.written.casts or field.written.damaged:
        return False
    if isinstance(innermost(field.type), StructType):
        return words(field, default) in _BLANKS and not _binds_late(field.type, set())
    for node in descendants(default):
        if isinstance(node, Access):
            return False
        if isinstance(node, Name):
            meant = names.find_constant(field.scope, node.text)
            if node.late or meant is None or meant is not names.find_constant(user.scope, node.text):
                return False
    return True


def _binds_late(type: Type, seen: set[Struct]) -> bool:
    """A written `{}` binds such `?` names where it stands, and a default in the struct's scope."""
    type = innermost(type)
    if not isinstance(type, StructType) or type.struct in seen:
        return False
    seen.add(type.struct)
    return any(field.late or _binds_late(field.type, seen) for field in type.struct.fields)
