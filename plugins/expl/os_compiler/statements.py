"""The statements that the compiler refuses: a result that is not kept, or is kept in a `str`."""

from bisect import bisect_left
from collections.abc import Iterator

from ddllint.plugin import Edit, Fix

from ..facts import Problem
from ..semantics.model import Body, Model
from ..semantics.symbols import INT, STR
from ..semantics.system_calls import is_system_call, miscompiled_arguments
from ..syntax.nodes import Assign, Atom, Call, If, Node, While
from ..syntax.walk import walk
from .wording import refusal


def statement_refusals(model: Model, body: Body) -> Iterator[Problem]:
    nodes = list(walk(body.function.body))
    calls = [node for node, parent in nodes if isinstance(node, Call) and is_statement(node, parent)]
    calls = [call for call in calls if call.name.kind == "initialize" or is_system_call(call, model)]
    name, declaration = _result_variable(model, body, nodes) if calls else ("", None)
    for call in calls:
        fix = None
        # The fix would make the call compile, so its arguments must be right first.
        if declaration is not None and not miscompiled_arguments(call):
            edits = (*declaration, Edit(model.source.span(call.start, call.start), f"{name} = "))
            fix = Fix(f"Assign the result to `{name}`", edits, safe=True)
        called = "initialize()" if call.name.kind == "initialize" else "exposcall(…)"
        advice = f"assign its result to an `int`: `{name} = {called};`"
        yield refusal(model.span(call), f"`{called}` as a statement", advice, fix, body.name)
    for node, _ in nodes:
        if not (isinstance(node, Assign) and isinstance(node.target, Atom)):
            continue
        is_system_result = isinstance(node.value, Call) and is_system_call(node.value, model)
        if is_system_result and model.expression_types.get(node.target) is STR:
            what = "to assign the result of `exposcall` to a `str`"
            yield refusal(model.span(node), what, "assign it to an `int`", owner=body.name)


def is_statement(call: Call, parent: Node | None) -> bool:
    return parent is None or (isinstance(parent, If | While) and parent.condition is not call)


def _result_variable(
    model: Model, body: Body, nodes: list[tuple[Node, Node | None]]
) -> tuple[str, tuple[Edit, ...] | None]:
    """A local that can take an unwanted result, and the edits that declare it; None if there is no fix.

    A local that only ever takes the results of calls is reused, so several fixes add one local in all.
    """
    function = body.function
    only_results: dict[str, bool] = {}
    for node, parent in nodes:
        if isinstance(node, Atom):
            takes = isinstance(parent, Assign) and parent.target is node and isinstance(parent.value, Call)
            only_results[node.token.text] = takes and only_results.get(node.token.text, True)
    is_fixable = not (function.broken or function.is_bare)
    # A name with `_` may be renamed in the same pass, so neither it nor its new spelling is used.
    for symbol in body.scope.values():
        if "_" in symbol.name or symbol in body.parameters:
            continue
        if only_results.get(symbol.name) and symbol.type is INT:
            return symbol.name, () if is_fixable else None
    taken = {name.replace("_", "") for name in (*only_results, *body.scope, *model.globals, *model.types)}
    name, number = "status", 1
    while name in taken:
        number += 1
        name = f"status{number}"
    if not is_fixable:
        return name, None
    return name, (_declare(model, body, f"int {name};"),)


def _declare(model: Model, body: Body, declaration: str) -> Edit:
    """Add a declaration to a function's `decl` block, or make the block, in the function's own layout."""
    source, tokens, begin = model.source, model.tree.tokens, body.function.opener
    assert begin is not None
    index = bisect_left(tokens, begin.start, key=lambda token: token.start)
    has_block = tokens[index - 1].kind == "enddecl"
    anchor = tokens[index - 1] if has_block else begin

    def indent(offset: int) -> str:
        line = source.line_span(source.position(offset)[0]).text
        return line[: len(line) - len(line.lstrip())]

    if not anchor.starts_line:
        text = f"{declaration} " if has_block else f"decl {declaration} enddecl "
        return Edit(source.span(anchor.start, anchor.start), text)
    # A declaration is indented like the one before it, or else like the first statement.
    example = tokens[index - 2] if has_block and body.function.locals else tokens[index + 1]
    outer, start = indent(anchor.start), source.line_span(source.position(anchor.start)[0]).start
    if source.text[start : anchor.start].strip():  # The line starts with a comment, or inside one.
        start = anchor.start
    line = f"{indent(example.start)}{declaration}\n"
    return Edit(source.span(start, start), line if has_block else f"{outer}decl\n{line}{outer}enddecl\n")
