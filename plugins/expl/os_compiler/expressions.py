"""The operators that the compiler refuses, or groups in another way than ExpL does.

There, `NOT` binds tighter than a comparison, and a comparison tighter than arithmetic. `AND` and `OR` have
one precedence, and group from the left.
"""

from collections.abc import Iterator
from dataclasses import replace

from ddllint.plugin import Edit, Fix

from ..facts import Problem
from ..semantics.model import Body, Model
from ..semantics.symbols import STR
from ..semantics.system_calls import is_system_call
from ..syntax.lexer import NUMBER, Token, quoted
from ..syntax.nodes import Atom, Call, Chain, Expression, If, Node, Unary, While
from ..syntax.walk import walk
from .wording import refusal

_ARITHMETIC = frozenset("+-*/%")
_ORDERINGS = frozenset({"<", ">", "<=", ">="})
COMPARISONS = _ORDERINGS | {"==", "!="}
_WORDS = frozenset({"and", "or", "not"})


def expression_refusals(model: Model, body: Body) -> Iterator[Problem]:
    for node, parent in walk(body.function.body):
        is_condition = isinstance(parent, If | While) and parent.condition is node
        if is_condition:
            yield from _condition(model, body, node)
        elif not isinstance(node, If | While) and (parent is None or isinstance(parent, If | While)):
            yield from _operators(model, body, node)


def is_chain_of(node: Node | None, operators: frozenset[str] | set[str]) -> bool:
    return isinstance(node, Chain) and node.rest[0][0].kind in operators


def _condition(model: Model, body: Body, condition: Node) -> Iterator[Problem]:
    """A fix may make a condition compile, so it also adds the brackets that keep the condition's meaning.

    `a or b and c` becomes `a OR (b AND c)`. A condition that compiles already, like `a OR b AND c`, may
    have been tested as it is, so there the brackets are an unsafe fix.
    """
    refused = list(_operators(model, body, condition))
    if condition not in model.tree.bracketed:
        refused.append(_unbracketed(model, body, condition, "a condition without brackets around it"))
    regrouped = list(_regrouped(model, condition))
    brackets = tuple(edit for node in regrouped for edit in _brackets(model, node))
    for problem in refused:
        fix = problem.fix and replace(problem.fix, edits=(*problem.fix.edits, *brackets))
        yield replace(problem, fix=fix)
    for node in regrouped:
        message = "the operating-system course's compiler applies this `AND` after the `OR` before it"
        advice = f"write {_in_brackets(model, node)}, or put brackets around the `OR` if that comes first"
        fix = Fix("Put brackets around the `AND`", _brackets(model, node))
        yield Problem("os-compiler", model.span(node), message, body.name, advice, fix=fix, group="OR … AND")


def _regrouped(model: Model, condition: Node) -> Iterator[Node]:
    """Each `b AND c` that follows an `OR` without brackets."""
    for node, parent in walk([condition]):
        follows_or = isinstance(parent, Chain) and is_chain_of(parent, {"or"}) and parent.first is not node
        if follows_or and is_chain_of(node, {"and"}) and node not in model.tree.bracketed:
            yield node


def _operators(model: Model, body: Body, root: Node) -> Iterator[Problem]:
    """The refusals in one condition or simple statement."""
    # The compiler computes no operator in an argument of `exposcall`, so `0 - i` is no way out there.
    in_arguments: set[Node | None] = set()
    for node, parent in walk([root]):
        if parent in in_arguments or (isinstance(parent, Call) and is_system_call(parent, model)):
            in_arguments.add(node)
        if isinstance(node, Chain):
            yield from _lower_case(model, [operator for operator, _ in node.rest])
            yield from _comparison(model, body, node)
        elif isinstance(node, Unary) and node.operator.kind == "not":
            yield from _lower_case(model, [node.operator])
            if isinstance(node.operand, Chain) and node.operand not in model.tree.bracketed:
                yield _unbracketed(model, body, node.operand, "a comparison without brackets after `NOT`")
        elif isinstance(node, Unary) and node.operator.kind == "-" and not _is_number(model, node.operand):
            yield _negation(model, body, node, parent, node in in_arguments)


def _lower_case(model: Model, operators: list[Token]) -> Iterator[Problem]:
    for operator in operators:
        if operator.kind in _WORDS and not operator.text.isupper():
            span, right = model.span(operator), operator.kind.upper()
            fix = Fix.replace(span, right, safe=True)
            yield refusal(span, f"`{operator.text}`", f"write `{right}`", fix)


def _is_number(model: Model, node: Expression) -> bool:
    return isinstance(node, Atom) and node.token.kind == NUMBER and node not in model.tree.bracketed


def _brackets(model: Model, node: Node) -> tuple[Edit, Edit]:
    span = model.source.span
    return Edit(span(node.start, node.start), "("), Edit(span(node.end, node.end), ")")


def _in_brackets(model: Model, node: Node) -> str:
    return quoted(f"({model.span(node).text[:400]})")


def _unbracketed(model: Model, body: Body, node: Node, what: str, reason: str = "") -> Problem:
    fix = Fix("Put brackets around it", _brackets(model, node), safe=True)
    return refusal(model.span(node), what, f"write {_in_brackets(model, node)}{reason}", fix, body.name)


def _comparison(model: Model, body: Body, node: Chain) -> Iterator[Problem]:
    if not is_chain_of(node, COMPARISONS):
        return
    for side in node.operands:
        if is_chain_of(side, _ARITHMETIC) and side not in model.tree.bracketed:
            what = "arithmetic without brackets on either side of a comparison"
            yield _unbracketed(model, body, side, what, ", since comparisons bind tighter there")
    operator, right = node.rest[0]
    if operator.kind in _ORDERINGS and all(model.expression_types.get(s) is STR for s in (node.first, right)):
        advice = "it compares strings only with `==` and `!=`"
        yield refusal(model.span(operator), f"`{operator.text}` between strings", advice, owner=body.name)


def _negation(model: Model, body: Body, node: Unary, parent: Node | None, is_in_argument: bool) -> Problem:
    source, sign = model.source, node.operator
    operand = source.text[sign.end : min(node.end, sign.end + 400)]
    opening = "0 -" if operand[0].isspace() else "0 - "
    closing = ""
    if isinstance(parent, Chain | Unary) and node not in model.tree.bracketed:
        opening, closing = f"({opening}", ")"
    what, advice = "`-` before anything but a number", f"write {quoted(opening + operand + closing)}"
    if is_in_argument:
        advice += ", and assign that to a variable before the `exposcall`"
        return refusal(model.span(node), what, advice, owner=body.name)
    if source.text[sign.start - 1].isalnum() and not closing:
        opening = f" {opening}"  # `return-i` must not become `return0 - i`.
    edits = [Edit(model.span(sign), opening)]
    if closing:
        edits.append(Edit(source.span(node.end, node.end), closing))
    fix = Fix("Subtract it from 0", tuple(edits), safe=True)
    return refusal(model.span(node), what, advice, fix, body.name)
