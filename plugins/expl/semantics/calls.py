"""Checks calls: of functions, of methods and of built-ins."""

from ddllint.plugin import counted

from ..syntax.lexer import NAME
from ..syntax.nodes import Call, Expression
from .expressions import ExpressionChecker
from .symbols import ANY, FRESH, INT, LOGICAL, STATUS, STR, UNKNOWN, Symbol, Type, fits
from .system_calls import check_system_call, is_system_call, is_variable, service

_ARITY = {"read": 1, "write": 1, "free": 1, "delete": 1, "alloc": 0, "initialize": 0}
_RESULTS = {"alloc": FRESH, "free": STATUS, "initialize": INT}


class CallChecker(ExpressionChecker):
    def call(self, node: Call) -> Type:
        if node.name.kind in _ARITY:
            return self._built_in(node)
        if is_system_call(node, self.model):
            return self._system_call(node)
        symbol = self._method(node, node.receiver) if node.receiver else self._function(node)
        parameters = symbol.parameters if symbol else None
        if parameters is None or not self._count(node, len(parameters), symbol):
            parameters = []
        for number, argument in enumerate(node.arguments):
            if parameters and parameters[number].type is not UNKNOWN:
                parameter, what = parameters[number], f"argument {number + 1} of `{node.name.text}`"
                self.require(argument, self.type_of(argument), parameter.type, what, parameter)
            else:
                self.check_untyped(argument)
        return symbol.type if symbol else UNKNOWN

    def _function(self, node: Call) -> Symbol | None:
        name = node.name
        symbol = self.callee(name) if name.kind == NAME else None
        if name.kind == "main":
            self.report("invalid-main", name, "`main` cannot be called")
        elif symbol and not symbol.is_function:
            if symbol.type is not UNKNOWN:
                self.report("type-mismatch", name, f"`{name.text}` is a variable, not a function", see=symbol)
            symbol.has_error = True
            symbol = None
        if symbol:
            self.model.callees[node] = (symbol.id,)
        elif name.text in self.model.tree.bad_names:
            self.model.tree.unnamed_calls.append(len(node.arguments))
        return symbol

    def _method(self, node: Call, receiver: Expression) -> Symbol | None:
        found = self.type_of(receiver)
        if found is not UNKNOWN and not found.is_class and not found.is_open:
            message = f"{self.model.quote(receiver)} is {found}, which is not a class and has no methods"
            self.report("no-such-method", node.name, message, group=self.model.quote(receiver))
            found = UNKNOWN
        return self.method(node, found)

    def _count(self, node: Call, wanted: int, symbol: Symbol | None = None) -> bool:
        given = len(node.arguments)
        if given != wanted:
            takes = counted(wanted, "argument") if wanted else "no arguments"
            self.report(
                "argument-count", node, f"`{node.name.text}` takes {takes}, but is given {given}", see=symbol
            )
        return given == wanted

    def _system_call(self, node: Call) -> Type:
        if service(node) in ("Heapset", None):
            self.body.initializes = True
        if not node.arguments:
            self.report(
                "argument-count", node, "`exposcall` takes the name of a system call, but is given none"
            )
            return UNKNOWN
        problems = len(self.model.problems)
        for argument in node.arguments:
            if (found := self.type_of(argument)) is LOGICAL:
                self.report("type-mismatch", argument, f"`exposcall` needs a value, not {found}")
        if len(self.model.problems) == problems:
            check_system_call(self.model, self.body, node)
        return ANY

    def _built_in(self, node: Call) -> Type:
        name = node.name.text
        is_counted = self._count(node, _ARITY[name])
        for argument in node.arguments:
            found = self.type_of(argument)
            if is_counted and found is not UNKNOWN:
                self._check_argument(name, argument, found)
        if name in ("alloc", "delete") and is_counted:
            self.body.heap_uses.append((node, "alloc()" if name == "alloc" else name))
        if name == "initialize":
            self.body.initializes = True
        return _RESULTS.get(name, UNKNOWN) if is_counted else UNKNOWN

    def _check_argument(self, name: str, argument: Expression, found: Type) -> None:
        is_scalar = found in (INT, STR)
        is_right, needed = {
            "free": (found.is_record, "a variable of a user-defined type"),
            "delete": (found.is_class, "a variable of a class"),
            "write": (fits(found, INT) or fits(found, STR), "an `int` or a `str`"),
            "read": (
                is_scalar and is_variable(argument, self.model, self.body),
                "a variable of type `int` or `str`",
            ),
        }[name]
        if is_right:
            return
        given = self.model.quote(argument) if name == "read" and is_scalar else found
        advice = None
        if name in ("free", "delete") and found.token:
            advice = f"use `{'delete' if found.is_class else 'free'}`"
        self.report("type-mismatch", argument, f"`{name}` needs {needed}, not {given}", advice)
