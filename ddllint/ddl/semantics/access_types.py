"""The types that `.`, `->`, `[]`, `*` and `&` give, for code that reads an expression without evaluating it.

Such an expression can have several types: a `{…} *` points to any of its members, and a `?` name has the
type of each constant that it binds to. So each step takes a list of types, which is empty if none is known.
"""

from ddllint.ddl.semantics.definitions import ArrayType, Struct, StructType
from ddllint.ddl.semantics.types import PointerType, Type


def dereferenced(types: list[Type]) -> list[Type]:
    """The types of `*x` and `x[i]`, and those in which `x->` finds its field."""
    found: list[Type] = []
    for type in types:
        if isinstance(type, ArrayType):
            found.append(type.element)
        elif isinstance(type, PointerType):
            found += type.members
    return found


def addressed(types: list[Type]) -> list[Type]:
    """The types of `&x`."""
    return [PointerType([type], False) for type in types]


def indexable(types: list[Type]) -> list[Type]:
    """The arrays and pointers, which alone can be dereferenced after an offset is added."""
    return [type for type in types if isinstance(type, ArrayType | PointerType)]


def structs_among(types: list[Type]) -> list[Struct]:
    """The structs in which `x.` finds its field, each once."""
    return [type.struct for type in dict.fromkeys(types) if isinstance(type, StructType)]
