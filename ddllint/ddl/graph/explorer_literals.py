"""The values of constants, as the page shows them."""

from ddllint.ddl.graph.parts import too_large
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import ArrayType, Constant, Pointer, StructType
from ddllint.ddl.semantics.types import IP, Type
from ddllint.ddl.semantics.values import HOLE, place_name

_EXACT_IN_JAVASCRIPT = 2**53


def literals(program: Program) -> dict[str, object]:
    """As `ddllint.evaluate` gives them, but `{"$": text}` stands for what JSON has no form for.

    That takes in the parts that failed, so that the rest of a value with an error can still be read.
    """
    constants = [found for found in program.definitions.values() if isinstance(found, Constant)]
    left_out = too_large(constants)
    return {
        constant.name: {"$": "too large to show; see `ddllint eval`"}
        if constant in left_out
        else _literal(constant.task.value, constant.type)
        for constant in constants
    }


def _literal(value: object, type: Type) -> object:
    if isinstance(value, str) and type is not IP:
        return value
    if isinstance(value, list):
        if isinstance(type, StructType):
            fields = zip(type.struct.fields, value, strict=True)
            return {field.short_name: _literal(part, field.type) for field, part in fields}
        assert isinstance(type, ArrayType)
        return [_literal(part, type.element) for part in value]
    if isinstance(value, Pointer):
        return value.constant and {"$ref": place_name(value.constant, value.path)}
    if value is HOLE:
        return {"$": "no value"}
    if type is IP or (isinstance(value, int) and abs(value) > _EXACT_IN_JAVASCRIPT):
        return {"$": str(value)}
    return value
