"""Gives each expression its type, and reports those that have none."""

from ..syntax.lexer import NAME, NUMBER, STRING, Token
from ..syntax.nodes import Access, Atom, Call, Chain, Expression, Index, Node, Unary
from .constants import fold
from .model import ANY, FRESH, INT, LOGICAL, NULL, STATUS, STR, UNKNOWN, Symbol, Type, fits, integer
from .names import NameChecker
from .system_calls import is_system_call, service

_ARITHMETIC = frozenset("+-*/%")
# The fewest and the most arguments of each built-in.
_ARITY = {"read": (1, 1), "write": (1, 1), "free": (1, 1), "alloc": (0, 0), "initialize": (0, 0)}
_RESULTS = {"alloc": FRESH, "free": STATUS, "initialize": INT, "exposcall": ANY}


class ExpressionChecker(NameChecker):
    def type_of(self, node: Expression) -> Type:
        if isinstance(node, Atom):
            return self._atom(node)
        if isinstance(node, Chain):
            return self._chain(node)
        if isinstance(node, Access):
            return self._access(node)
        return self.call(node) if isinstance(node, Call) else self._unary(node)

    def require(self, node: Node, found: Type, wanted: Type, what: str, see: Symbol | None = None) -> bool:
        if fits(found, wanted):
            return True
        advice = None
        if wanted is LOGICAL and found is INT:
            advice = "compare it, as in `x != 0`"
        elif found is FRESH:
            advice = "`alloc()` makes a value of a user-defined type"
        self.report("type-mismatch", node, f"{what} must be {wanted}, but is {found}", advice, see)
        return False

    def is_whole_array(self, node: Expression) -> bool:
        name = node.token.text if isinstance(node, Atom) else ""
        symbol = self.body.scope.get(name) or self.model.globals.get(name)
        return bool(symbol and symbol.is_array)

    def pass_over(self, node: Expression) -> None:
        """Check a value whose destination has had an error, and may have been meant for an array."""
        if isinstance(node, Atom) and self.is_whole_array(node):
            self.variable(node.token)
        else:
            self.type_of(node)

    def _atom(self, node: Atom) -> Type:
        token = node.token
        if token.kind == NUMBER:
            self._remember(node, integer(token))
            return INT
        if token.kind == STRING:
            return STR
        if self.model.is_null(node, self.body):
            return NULL
        symbol = self.variable(token)
        if symbol is None:
            return UNKNOWN
        if symbol.is_array:
            message = f"the array `{symbol.name}` cannot be used as a whole"
            self.report("invalid-array", node, message, f"use an element, as in `{symbol.name}[0]`", symbol)
        elif not symbol.is_function:
            return symbol.type
        elif symbol.type is not UNKNOWN:
            self.report("type-mismatch", node, f"`{symbol.name}` is a function, not a variable", see=symbol)
        return UNKNOWN

    def _remember(self, node: Expression, value: int | None) -> None:
        if value is not None:
            self.model.constants[node] = value

    def _unary(self, node: Unary) -> Type:
        wanted = INT if node.operator.kind == "-" else LOGICAL
        found = self.type_of(node.operand)
        if not self.require(node.operand, found, wanted, f"the operand of `{node.operator.text}`"):
            return UNKNOWN
        value = self.model.constants.get(node.operand)
        self._remember(node, fold("-", 0 if wanted is INT else 1, value))
        return wanted

    def _chain(self, node: Chain) -> Type:
        constants = self.model.constants
        left, value = self.type_of(node.first), constants.get(node.first)
        place: Node = node.first
        failed = False
        for operator, operand in node.rest:
            right, sign = self.type_of(operand), operator.kind
            both = Node(node.start, operand.end)
            if sign in ("/", "%") and constants.get(operand) == 0 and right is INT:
                self.report("division-by-zero", operand, f"the right side of `{sign}` is always zero")
            if sign in _ARITHMETIC or sign in ("and", "or"):
                wanted, what = INT if sign in _ARITHMETIC else LOGICAL, f"an operand of `{operator.text}`"
                failed = failed or not (
                    self.require(place, left, wanted, what) and self.require(operand, right, wanted, what)
                )
                left = wanted
            else:
                failed = failed or not self._compare(both, operator, left, right)
                left = LOGICAL
            value, place = fold(sign, value, constants.get(operand)), both
        if failed:
            return UNKNOWN
        self._remember(node, value)
        return left

    def _compare(self, place: Node, operator: Token, left: Type, right: Type) -> bool:
        sides = {left, right}
        if UNKNOWN in sides:
            return True
        if not (fits(left, right) or fits(right, left) or sides <= {NULL, FRESH, STATUS, ANY}):
            self.report("type-mismatch", place, f"cannot compare {left} with {right}")
        elif operator.kind not in ("==", "!=") and not sides <= {INT, STR, STATUS, ANY}:
            message = f"`{operator.text}` cannot order {right if left in (ANY, STATUS) else left}"
            self.report("type-mismatch", place, message, "only `==` and `!=` apply")
        else:
            return True
        return False

    def _access(self, node: Access) -> Type:
        base, steps = node.base, node.steps
        if isinstance(base, Atom) and isinstance(steps[0], Index) and self.is_whole_array(base):
            found, done = self._element(self.variable(base.token), steps[0]), 1
        else:
            found, done = self.type_of(base), 0
        for step in steps[done:]:
            if isinstance(step, Index):
                self.type_of(step.value)
            if isinstance(step, Token) and found.is_record:
                field = self.field(found, step)
                found = field.type if field else UNKNOWN
            elif found is not UNKNOWN:
                self._cannot_step(node, step, found)
                found = UNKNOWN
        return found

    def _cannot_step(self, node: Access, step: Token | Index, found: Type) -> None:
        position = node.steps.index(step)
        owner = self.model.quote(Node(node.start, (node.steps[position - 1] if position else node.base).end))
        if isinstance(step, Index):
            self.report("type-mismatch", Node(node.start, step.end), f"{owner} is {found}, not an array")
        else:
            self.report("no-such-field", step, f"{owner} is {found}, which has no fields")

    def _element(self, array: Symbol | None, index: Index) -> Type:
        is_number = self.require(index.value, self.type_of(index.value), INT, "an index")
        if array is None:
            return UNKNOWN
        value, size = self.model.constants.get(index.value), array.size
        if is_number and value is not None and size is not None and not 0 <= value < size:
            message = f"index {value} is outside `{array.name}`, which has {size} element{'s' * (size != 1)}"
            advice = f"its indexes are 0 to {size - 1}" if size else None
            self.report("index-out-of-bounds", index.value, message, advice, array)
        return array.type

    def call(self, node: Call) -> Type:
        name = node.name
        if name.kind in _ARITY or is_system_call(node, self.model):
            return self._built_in(node)
        symbol = self.callee(name) if name.kind == NAME else None
        if name.kind == "main":
            self.report("invalid-main", name, "`main` cannot be called")
        elif symbol and not symbol.is_function:
            if symbol.type is not UNKNOWN:
                self.report("type-mismatch", name, f"`{name.text}` is a variable, not a function", see=symbol)
            symbol.doubtful, symbol = True, None
        if name.text in self.model.tree.bad_names and symbol is None:
            self.model.tree.nameless_calls.append(len(node.arguments))
        parameters = symbol.parameters if symbol else None
        if parameters is None or not self._count(node, len(parameters), len(parameters), symbol):
            parameters = []
        for number, argument in enumerate(node.arguments):
            if parameters and parameters[number].type is not UNKNOWN:
                parameter, what = parameters[number], f"argument {number + 1} of `{name.text}`"
                self.require(argument, self.type_of(argument), parameter.type, what, parameter)
            else:
                self.pass_over(argument)
        return symbol.type if symbol else UNKNOWN

    def _count(self, node: Call, fewest: int, most: int, symbol: Symbol | None = None) -> bool:
        given = len(node.arguments)
        if fewest <= given <= most:
            return True
        wanted = f"{fewest} to {most}" if fewest < most else str(most or "no")
        message = f"`{node.name.text}` takes {wanted} argument{'s' * (most != 1)}, but is given {given}"
        self.report("argument-count", node, message, see=symbol)
        return False

    def _built_in(self, node: Call) -> Type:
        name = node.name.text
        is_counted = self._count(node, *_ARITY.get(name, (1, 4)))
        for argument in node.arguments:
            found = self.type_of(argument)
            if is_counted and found is not UNKNOWN and (needed := self._lack(name, argument, found)):
                given = self.model.quote(argument) if name == "read" and found in (INT, STR) else found
                self.report("type-mismatch", argument, f"`{name}` needs {needed}, not {given}")
        if name == "alloc" and is_counted:
            self.body.allocations.append(node)
        elif name == "initialize" or (name == "exposcall" and service(node) in ("heapset", None)):
            self.body.initializes = True
        return _RESULTS.get(name, UNKNOWN) if is_counted else UNKNOWN

    def _lack(self, name: str, argument: Expression, found: Type) -> str | None:
        """What a built-in needs, if the argument is not that."""
        if name == "free":
            return None if found.is_record else "a variable of a user-defined type"
        if name == "exposcall":
            return "a value" if found is LOGICAL else None
        if name == "write":
            return None if fits(found, INT) or fits(found, STR) else "an `int` or a `str`"
        is_place = isinstance(argument, Access) or (
            isinstance(argument, Atom) and argument.token.kind == NAME
        )
        return None if is_place and found in (INT, STR) else "a variable of type `int` or `str`"
