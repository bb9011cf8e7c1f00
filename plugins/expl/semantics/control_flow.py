"""Builds a function's control-flow graph: basic blocks of events."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from ..syntax.lexer import NAME, Token
from ..syntax.nodes import (
    Access,
    Assign,
    Atom,
    Call,
    Chain,
    Expression,
    If,
    Index,
    New,
    Return,
    Statement,
    Unary,
    While,
)
from .model import Body, Model
from .system_calls import FINAL_SERVICES, is_system_call, service, used_arguments


class Action(Enum):
    READ = auto()
    ASSIGN = auto()
    ASSIGN_NULL = auto()
    COPY = auto()
    FREE = auto()
    USE_FIELD = auto()
    # What a comparison with NULL has shown on this branch.
    IS_NULL = auto()
    IS_NOT_NULL = auto()
    CALL = auto()
    ALLOCATE = auto()
    # The heap is set up here.
    INITIALIZE = auto()
    RETURN = auto()
    # The program may end here.
    EXIT = auto()
    # A loop has completed an iteration, so execution can continue without a deeper call.
    REPEAT = auto()


class Event(NamedTuple):
    """`token` names the variable or function concerned, and `origin` what a `COPY` reads.

    A `CALL` runs one of its `callees`.
    """

    action: Action
    token: Token
    origin: str = ""
    callees: tuple[str, ...] = ()


@dataclass(eq=False, slots=True)
class Block:
    order: int = 0
    events: list[Event] = field(default_factory=list)
    successors: list[Block] = field(default_factory=list)


def control_flow(model: Model, body: Body) -> list[Block]:
    """The blocks of a function without syntax errors, in the order of its text."""
    builder = _Builder(model, body)
    builder.statements(body.function.body)
    builder.emit(Action.RETURN, builder.no_token)
    return builder.blocks


class _Builder:
    def __init__(self, model: Model, body: Body) -> None:
        self.model = model
        self.body = body
        self.blocks = [Block()]
        self.no_token = Token(NAME, "", 0, 0)
        # Where `continue` and `break` lead in each open loop.
        self.loops: list[dict[str, Block]] = []

    def emit(self, action: Action, token: Token, origin: str = "") -> None:
        self.blocks[-1].events.append(Event(action, token, origin))

    def _link(self, target: Block) -> None:
        self.blocks[-1].successors.append(target)

    def _start(self, block: Block) -> None:
        block.order = len(self.blocks)
        self.blocks.append(block)

    def statements(self, statements: list[Statement]) -> None:
        for node in statements:
            if isinstance(node, Assign):
                self._assign(node)
            elif isinstance(node, Call):
                self._call(node)
            elif isinstance(node, If):
                self._if(node)
            elif isinstance(node, While):
                self._while(node)
            elif isinstance(node, Return):
                self._value(node.value)
                self.emit(Action.RETURN, self.no_token)
                self._start(Block())
            elif self.loops and node.text in self.loops[-1]:
                self._link(self.loops[-1][node.text])
                self._start(Block())

    def _if(self, node: If) -> None:
        then, otherwise, after = Block(), Block(), Block()
        self._branch(node.condition, then, otherwise)
        for block, statements in ((then, node.then), (otherwise, node.otherwise)):
            self._start(block)
            self.statements(statements)
            self._link(after)
        self._start(after)

    def _while(self, node: While) -> None:
        test, body, again, after = Block(), Block(), Block(), Block()
        self._link(test if node.word == "while" else body)
        self._start(test)
        if node.word == "repeat":  # It ends when its `until` holds.
            self._branch(node.condition, after, body)
        else:
            self._branch(node.condition, body, after)
        self._start(body)
        self.loops.append({"continue": again, "break": after})
        self.statements(node.body)
        self.loops.pop()
        self._link(again)
        self._start(again)
        self.emit(Action.REPEAT, self.no_token)
        self._link(test)
        self._start(after)

    def _branch(self, node: Expression | None, yes: Block, no: Block) -> None:
        """The specification does not say that `and` and `or` short-circuit; assuming so warns less."""
        if node and node in self.model.constants:
            self._link(yes if self.model.constants[node] else no)
        elif isinstance(node, Unary) and node.operator.kind == "not":
            self._branch(node.operand, no, yes)
        elif isinstance(node, Chain) and node.rest[0][0].kind in ("and", "or"):
            operand = node.first
            for operator, following in node.rest:
                onward = Block()
                if operator.kind == "and":
                    self._branch(operand, onward, no)
                else:
                    self._branch(operand, yes, onward)
                self._start(onward)
                operand = following
            self._branch(operand, yes, no)
        elif node:
            self._test(node, yes, no)

    def _test(self, node: Expression, yes: Block, no: Block) -> None:
        self._value(node)
        tested = self._compared_with_null(node)
        if tested is None:
            self.blocks[-1].successors += [yes, no]
            return
        fork = self.blocks[-1]
        token, is_equal = tested
        for target, is_null in ((yes, is_equal), (no, not is_equal)):
            self._start(Block(successors=[target]))
            fork.successors.append(self.blocks[-1])
            self.emit(Action.IS_NULL if is_null else Action.IS_NOT_NULL, token)

    def _compared_with_null(self, node: Expression) -> tuple[Token, bool] | None:
        if isinstance(node, Chain) and len(node.rest) == 1 and node.rest[0][0].kind in ("==", "!="):
            operator, right = node.rest[0]
            for one, other in ((node.first, right), (right, node.first)):
                if isinstance(one, Atom) and self.model.is_null(other, self.body):
                    return one.token, operator.kind == "=="
        return None

    def _assign(self, node: Assign) -> None:
        target, value = node.target, node.value
        self._value(value)
        if isinstance(target, Atom) and self.model.is_null(value, self.body):
            self.emit(Action.ASSIGN_NULL, target.token)
        elif isinstance(target, Atom) and isinstance(value, Atom):
            self.emit(Action.COPY, target.token, value.token.text)
        else:
            self._store(target)

    def _store(self, target: Expression) -> None:
        if isinstance(target, Atom):
            self.emit(Action.ASSIGN, target.token)
        else:
            self._value(target)

    def _value(self, node: Expression) -> None:
        if isinstance(node, Atom):
            if node.token.kind == NAME:
                self.emit(Action.READ, node.token)
        elif isinstance(node, Unary) and node.operator.text == "&":
            self._store(node.operand)
        elif isinstance(node, Unary):
            self._value(node.operand)
        elif isinstance(node, Chain):
            for operand in node.operands:
                self._value(operand)
        elif isinstance(node, Access):
            self._access(node)
        elif isinstance(node, Call):
            self._call(node)
        elif isinstance(node, New):
            self.emit(Action.ALLOCATE, Token("new", "new", node.start, node.end))

    def _access(self, node: Access) -> None:
        if isinstance(node.base, Atom):
            self.emit(Action.USE_FIELD, node.base.token)
        else:
            self._value(node.base)
        for step in node.steps:
            if isinstance(step, Index):
                self._value(step.value)

    def _call(self, node: Call) -> None:
        kind, is_system = node.name.kind, is_system_call(node, self.model)
        requested = service(node) if is_system else ""
        # An undeclared function may be a misspelt `read` or `exposcall`, and assign its arguments.
        reads = kind == "read" or node.name.text in self.model.misspelt
        if node.receiver:
            self._value(node.receiver)
        used = len(used_arguments(node) if is_system else node.arguments)
        for position, argument in enumerate(node.arguments):
            if position >= used and isinstance(argument, Atom):
                continue  # Programs pad a system call with arbitrary variables.
            if reads or (requested in ("Read", None) and position >= min(2, len(node.arguments) - 1)):
                self._store(argument)
            else:
                self._value(argument)
            if isinstance(argument, Atom) and (kind == "free" or requested == "Free"):
                self.emit(Action.FREE, argument.token)
        if kind == "alloc" or requested == "Alloc":
            self.emit(Action.ALLOCATE, Token(kind, requested or "alloc()", node.start, node.end))
        elif kind == "initialize" or requested == "Heapset":
            self.emit(Action.INITIALIZE, node.name)
        if requested is None or requested in FINAL_SERVICES:
            self.emit(Action.EXIT, node.name)
        elif node in self.model.callees:
            self.blocks[-1].events.append(Event(Action.CALL, node.name, callees=self.model.callees[node]))
