"""How well a name suits the place in a value that is being completed."""

from enum import IntEnum, auto

from ddllint.ddl.semantics.access_types import dereferenced
from ddllint.ddl.semantics.definitions import Constant, Definition
from ddllint.ddl.semantics.scope_index import Target
from ddllint.ddl.semantics.token_resolver import TokenResolver
from ddllint.ddl.semantics.types import IntType, Type


class Fit(IntEnum):
    """The best first. For a field `Level log`, with `type Level = uint8`, the constants that suit are those
    written as a `Level`, then any other `uint8`, then any other integer.
    """

    SAME_NAMED_TYPE = auto()
    SAME_TYPE = auto()
    OTHER_INTEGER = auto()
    OTHER = auto()


class WantedType:
    """The type that is wanted where a resolver has stopped."""

    def __init__(self, resolver: TokenResolver) -> None:
        level = resolver.levels[-1]
        types: list[Type] = [level.expected] if level.expected else []
        if level.unary[-1:] == ["&"]:
            types = dereferenced(types)
        self._spellings = set(map(str, types))
        self._is_integer = any(isinstance(type, IntType) for type in types)
        self._owner = resolver.owner
        # A resolved type has lost its alias. The innermost field, or else the constant, is written with it.
        declared = next((level.field for level in reversed(resolver.levels) if level.field), resolver.owner)
        self._names = _named_types(declared) if declared else set()

    def fit(self, target: Target) -> Fit:
        if not isinstance(target, Constant) or target is self._owner:
            return Fit.OTHER
        if str(target.type) not in self._spellings:
            return Fit.OTHER_INTEGER if self._is_integer and isinstance(target.type, IntType) else Fit.OTHER
        return Fit.SAME_NAMED_TYPE if _named_types(target) & self._names else Fit.SAME_TYPE


def _named_types(definition: Definition) -> set[Definition]:
    return {used for used, _, _ in definition.type_uses}
