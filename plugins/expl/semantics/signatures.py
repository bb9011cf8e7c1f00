"""Compares a definition with its declaration, and a method with the one that it overrides."""

from collections.abc import Container

from ddllint.plugin import counted

from ..syntax.lexer import Token
from ..syntax.nodes import Declaration
from .symbols import Symbol, differ


def signature(declaration: Declaration) -> str:
    parameters = ", ".join(f"{p.type.text} {p.name.text}" for p in declaration.parameters or ())
    return f"{declaration.type.text} {declaration.name.text}({parameters})"


def difference(new: Symbol, old: Symbol, exempt: Container[str] | None = None) -> tuple[Token, str] | None:
    """The first place where `new` differs from `old`, and how.

    The parameters' names are compared only if `exempt` is given. It has the names that may differ.
    """
    if differ(old.type, new.type):
        return new.type_token, f"it returns {new.type}, not {old.type}"
    if new.parameters is None or old.parameters is None:
        return None
    if len(old.parameters) != len(new.parameters):
        return new.token, f"it has {counted(len(new.parameters), 'parameter')}, not {len(old.parameters)}"
    for number, (was, now) in enumerate(zip(old.parameters, new.parameters, strict=True), 1):
        if differ(was.type, now.type):
            return now.type_token, f"parameter {number} is {now.type}, not {was.type}"
        is_free = exempt is None or any(each.has_error or each.name in exempt for each in (was, now))
        if was.name != now.name and not is_free:
            return now.token, f"parameter {number} is named `{now.name}`, not `{was.name}`"
    return None
