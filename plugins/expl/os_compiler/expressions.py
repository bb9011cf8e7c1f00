"""The expressions and conditions that the compiler refuses."""

from collections.abc import Iterator

from ddllint.plugin import Edit, Fix

from ..facts import Problem
from ..semantics.model import Body, Model
from ..semantics.symbols import STR
from ..semantics.system_calls import is_system_call, service
from ..syntax.lexer import NUMBER, quoted
from ..syntax.nodes import Atom, Call, Chain, Expression, If, Node, Unary, While
from ..syntax.walk import walk
from .wording import refusal

_ARITHMETIC = frozenset("+-*/%")
_ORDERINGS = frozenset({"<", ">", "<=", ">="})


def expression_refusals(model: Model, body: Body) -> Iterator[Problem]:
    # What `Write` is given. The compiler accepts `0 - i` there, but silently drops a part of it.
    written: set[Node | None] = set()
    for node, parent in walk(body.function.body):
        if isinstance(node, Call) and is_system_call(node, model) and service(node) in ("Write", None):
            written.update(node.arguments[2:3])
        elif isinstance(parent, Chain | Unary) and parent in written:
            written.add(node)
        if isinstance(node, If | While) and node.condition and node.condition not in model.tree.bracketed:
            yield _unbracketed(model, body, node.condition, "a condition without brackets around it")
        elif isinstance(node, Chain) and node.rest[0][0].kind in {*_ORDERINGS, "==", "!="}:
            yield from _comparison(model, body, node)
        elif isinstance(node, Unary) and node.operator.kind == "-" and not _is_number(model, node.operand):
            yield _negation(model, body, node, parent, node in written)


def _is_number(model: Model, node: Expression) -> bool:
    return isinstance(node, Atom) and node.token.kind == NUMBER and node not in model.tree.bracketed


def _unbracketed(model: Model, body: Body, node: Node, what: str, reason: str = "") -> Problem:
    span, source = model.span(node), model.source
    edits = Edit(source.span(node.start, node.start), "("), Edit(source.span(node.end, node.end), ")")
    advice = f"write {quoted(f'({span.text[:400]})')}{reason}"
    return refusal(span, what, advice, Fix("Put brackets around it", edits, safe=True), body.name)


def _comparison(model: Model, body: Body, node: Chain) -> Iterator[Problem]:
    for side in node.operands:
        if (
            isinstance(side, Chain)
            and side.rest[0][0].kind in _ARITHMETIC
            and side not in model.tree.bracketed
        ):
            what = "arithmetic without brackets on either side of a comparison"
            yield _unbracketed(model, body, side, what, ", since comparisons bind tighter there")
    operator, right = node.rest[0]
    if operator.kind in _ORDERINGS and all(model.expression_types.get(s) is STR for s in (node.first, right)):
        advice = "it compares strings only with `==` and `!=`"
        yield refusal(model.span(operator), f"`{operator.text}` between strings", advice, owner=body.name)


def _negation(model: Model, body: Body, node: Unary, parent: Node | None, is_written: bool) -> Problem:
    source, sign = model.source, node.operator
    needs_brackets = isinstance(parent, Chain | Unary) and node not in model.tree.bracketed
    rest = source.text[sign.end : min(node.end, sign.end + 400)]
    prefix = "(" * needs_brackets + "0 -" + " " * (not rest[0].isspace())
    if source.text[sign.start - 1].isalnum() and not needs_brackets:
        prefix = f" {prefix}"  # `return-i` must not become `return0 - i`.
    advice = f"write {quoted(prefix.lstrip() + rest + ')' * needs_brackets)}"
    edits = [Edit(model.span(sign), prefix), *[Edit(source.span(node.end, node.end), ")")] * needs_brackets]
    fix: Fix | None = Fix("Subtract it from 0", tuple(edits), safe=True)
    if is_written:
        advice, fix = f"{advice}, and assign that to a variable before the `Write`", None
    return refusal(model.span(node), "`-` before anything but a number", advice, fix, body.name)
