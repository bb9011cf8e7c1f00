"""Checks the statements of one function."""

from ddllint.plugin import Fix

from ..syntax.lexer import NAME
from ..syntax.nodes import Assign, Atom, Call, Expression, If, New, Node, Return, Statement, While
from .calls import CallChecker
from .symbols import LOGICAL, UNKNOWN, fits
from .system_calls import is_system_call


class BodyChecker(CallChecker):
    def check(self) -> None:
        function = self.body.function
        returns: list[Return] = []
        self._block(function.body, returns, in_loop=False)
        if function.broken or function.name is None:
            return
        name = self.body.name
        # A final `f(x);` is already reported as not being a statement, and may only lack its `return`.
        if not (returns or function.is_bare or (function.body and self._is_own_call(function.body[-1]))):
            message = f"`{name}` must end with a `return` statement"
            self.report("missing-return", function.closer or function.name, message)
        for statement in returns:
            if statement is not function.body[-1]:
                message = f"`return` can only be the last statement of `{name}`"
                advice = "keep the result in a variable, and return it once, before `end`"
                self.report("misplaced-return", statement, message, advice)

    def _block(self, statements: list[Statement], returns: list[Return], in_loop: bool) -> None:
        for node in statements:
            if isinstance(node, Assign):
                self._assign(node)
            elif isinstance(node, Call):
                self._call_statement(node)
            elif isinstance(node, If):
                self._condition(node.condition, "if")
                self._block(node.then, returns, in_loop)
                self._block(node.otherwise, returns, in_loop)
            elif isinstance(node, While):
                self._condition(node.condition, node.word)
                self._block(node.body, returns, True)
            elif isinstance(node, Return):
                returns.append(node)
                what = f"the value that `{self.body.name}` returns"
                self.require(node.value, self.type_of(node.value), self.body.result, what)
            elif node.text != "breakpoint" and not in_loop and not self.body.function.broken:
                self.report("jump-outside-loop", node, f"`{node.text}` is not inside a `while` loop")

    def _condition(self, condition: Expression | None, word: str) -> None:
        if condition:
            self.require(condition, self.type_of(condition), LOGICAL, f"the condition of `{word}`")

    def _assign(self, node: Assign) -> None:
        wanted = self.type_of(node.target)
        if self.model.is_null(node.target, self.body):
            self.report("type-mismatch", node.target, "`null` is a constant, and cannot be assigned")
            wanted = UNKNOWN
        elif isinstance(node.target, Atom) and self.is_self(node.target.token) and self.body.container:
            self.report("misplaced-object", node.target, "`self` cannot be assigned")
            wanted = UNKNOWN
        value = node.value
        self._check_self_assignment(node)
        if wanted is UNKNOWN and not isinstance(value, New):
            self.check_untyped(value)
        else:
            found = self.new(value) if isinstance(value, New) else self.type_of(value)
            self.require(value, found, wanted, f"the value assigned to {self.model.quote(node.target)}")

    def _check_self_assignment(self, node: Assign) -> None:
        """Warn of `age = age;` in a method whose class has a field `age`."""
        target, value, container = node.target, node.value, self.body.container
        if not (container and isinstance(target, Atom) and isinstance(value, Atom)):
            return
        name = target.token.text
        symbol, field = self.body.scope.get(name), container.find_field(name)
        if value.token.text != name or symbol is None or field is None:
            return
        is_parameter, can_store = symbol in self.body.parameters, fits(symbol.type, field.type)
        mismatch = f"the field `self.{name}` is {field.type}, and cannot take {symbol.type}"
        # A parameter has a value to store in the field, and a local is more likely to receive one.
        fix = Fix.replace(self.model.span(target), f"self.{name}") if is_parameter and can_store else None
        self.model.report(
            "self-assignment",
            node,
            f"this assigns the {'parameter' if is_parameter else 'local'} `{name}` to itself",
            self.body.name,
            f"write `self.{name} = {name};` to set the field" if can_store else mismatch,
            (field.token, f"the field `{name}` is declared"),
            fix=fix,
        )

    def _is_own_call(self, node: Statement) -> bool:
        return isinstance(node, Call) and node.name.kind == NAME and not is_system_call(node, self.model)

    def _call_statement(self, node: Call) -> None:
        result, name = self.call(node), node.name
        is_function = self._is_own_call(node)
        if result is not UNKNOWN and (is_function or name.kind == "alloc") and not self.body.function.broken:
            called = self.model.quote(Node(node.start, name.end)).strip("`")
            advice = f"assign its result to a variable: `result = {called}(…);`"
            self.report("syntax-error", name, f"a call of `{name.text}` is not a statement", advice)
