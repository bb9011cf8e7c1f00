"""The calls, fields and `null`s that the compiler refuses where they stand. A variable is the way out."""

from collections.abc import Iterator

from ..facts import Problem
from ..semantics.model import Body, Model
from ..semantics.symbols import ANY, STR, UNKNOWN
from ..semantics.system_calls import is_element, is_system_call
from ..syntax.lexer import NAME
from ..syntax.nodes import Access, Assign, Atom, Call, Chain, Index, Node, Return
from ..syntax.walk import walk
from .expressions import COMPARISONS, is_chain_of
from .statements import is_statement
from .wording import refusal

_MAX_SYSTEM_ARGUMENTS = 3


def operand_refusals(model: Model, body: Body) -> Iterator[Problem]:
    for node, parent in walk(body.function.body):
        if isinstance(node, Call) and is_system_call(node, model):
            yield from _system_arguments(model, body, node)
        if isinstance(node, Call) and node.name.kind == "free" and not is_statement(node, parent):
            advice = "call it only as a statement"
            yield refusal(model.span(node), "`free(…)` as a value", advice, owner=body.name)
        elif what := _misplaced(model, body, node, parent):
            yield refusal(model.span(node), what, "assign it to a plain variable first", owner=body.name)


def _system_arguments(model: Model, body: Body, call: Call) -> Iterator[Problem]:
    if call.arguments and model.expression_types.get(call.arguments[0]) not in (STR, ANY, UNKNOWN, None):
        what, advice = "a name for `exposcall` that is no `str`", 'give the name first, like `"Exit"`'
        yield refusal(model.span(call.arguments[0]), what, advice, owner=body.name)
    if surplus := call.arguments[1 + _MAX_SYSTEM_ARGUMENTS :]:
        span = model.source.span(surplus[0].start, surplus[-1].end)
        what = "more than three arguments after the name of a system call"
        yield refusal(span, what, "leave the others out", owner=body.name)


def _misplaced(model: Model, body: Body, node: Node, parent: Node | None) -> str | None:
    """What is refused about this node in this place, if anything."""
    if isinstance(node, Call):
        return None if is_statement(node, parent) else _misplaced_call(model, node, parent)
    if isinstance(node, Access) and not is_element(node):
        return _misplaced_field(node, parent)
    if isinstance(node, Atom) and model.is_null(node, body):
        return _misplaced_null(model, node, parent)
    return None


def _misplaced_call(model: Model, call: Call, parent: Node | None) -> str | None:
    if call.name.kind == "initialize" or is_system_call(call, model):
        if isinstance(parent, Assign) and isinstance(parent.target, Atom):
            return None
        called = "initialize()" if call.name.kind == "initialize" else "exposcall(…)"
        return f"`{called}` anywhere but in `name = {called};`"
    if call.name.kind == "alloc" and isinstance(parent, Return):
        return "`return alloc();`"
    if call in _function_arguments(model, parent)[1:]:
        return "a call in any argument but the first"
    return None


def _misplaced_field(field: Access, parent: Node | None) -> str | None:
    if is_chain_of(parent, COMPARISONS):
        return "a field in a comparison"
    if isinstance(parent, Index):
        return "a field as an index"
    if isinstance(parent, Return):
        return "a field after `return`"
    if isinstance(parent, Assign) and parent.value is field and is_element(parent.target):
        return "to assign a field to an element"
    return None


def _misplaced_null(model: Model, null: Atom, parent: Node | None) -> str | None:
    if isinstance(parent, Return):
        return "`return null;`"
    if null in _function_arguments(model, parent):
        return "`null` as an argument"
    if isinstance(parent, Chain) and parent.first is null:
        return "`null` on the left of a comparison"
    return None


def _function_arguments(model: Model, node: Node | None) -> list[Node]:
    """The arguments, if this is a call of one of the program's own functions."""
    if isinstance(node, Call) and node.name.kind == NAME and not is_system_call(node, model):
        return list(node.arguments)
    return []
