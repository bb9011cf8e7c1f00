"""The values of constants, as the page shows them."""

from collections.abc import Collection

from ddllint.ddl.graph.struct_index import too_large
from ddllint.ddl.semantics.definitions import Constant
from ddllint.ddl.semantics.types import IP, Type
from ddllint.ddl.semantics.values import HOLE, export

_EXACT_IN_JAVASCRIPT = 2**53


def literals(constants: Collection[Constant]) -> dict[str, object]:
    """As `ddllint.evaluate` gives them, but `{"$": text}` stands for what JSON has no form for.

    That includes the parts that failed, so that the rest of a value with an error can still be read.
    """
    left_out = too_large(constants)
    found: dict[str, object] = {}
    for constant in constants:
        if constant in left_out:
            found[constant.name] = {"$": "too large to show; see `ddllint eval`", "$omitted": True}
        else:
            found[constant.name] = export(constant.task.value, constant.type, _scalar)
    return found


def _scalar(value: object, type: Type) -> object:
    if value is HOLE:
        return {"$": "no value"}
    if type is IP or (isinstance(value, int) and abs(value) > _EXACT_IN_JAVASCRIPT):
        return {"$": str(value)}
    return value
