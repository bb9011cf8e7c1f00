"""Type-checks expressions."""

from abc import ABC, abstractmethod

from ddllint.plugin import counted

from ..syntax.lexer import NUMBER, STRING, Token
from ..syntax.nodes import Access, Atom, Call, Chain, Expression, Index, New, Node, Unary
from .constants import fold, integer
from .members import MemberChecker
from .symbols import ANY, FRESH, INT, LOGICAL, NULL, STATUS, STR, UNKNOWN, Symbol, Type, fits
from .system_calls import check_allocation

_ARITHMETIC = frozenset("+-*/%")


class ExpressionChecker(MemberChecker, ABC):
    def type_of(self, node: Expression) -> Type:
        found = self.model.expression_types[node] = self._check(node)
        return found

    def _check(self, node: Expression) -> Type:
        if isinstance(node, Atom):
            return self._atom(node)
        if isinstance(node, Chain):
            return self._chain(node)
        if isinstance(node, Access):
            return self._access(node)
        if isinstance(node, Unary):
            return self._unary(node)
        if isinstance(node, New):
            if self.new(node) is not UNKNOWN:
                self.report("misplaced-object", node, "`new` can stand only on the right of an assignment")
            return UNKNOWN
        if node.name.kind == "delete":
            self.report(
                "syntax-error", node.name, "`delete` is a statement, and has no value", "write `delete(x);`"
            )
        return self.call(node)

    def require(self, node: Node, found: Type, wanted: Type, what: str, see: Symbol | None = None) -> bool:
        if fits(found, wanted):
            if isinstance(node, Call) and wanted.is_record:
                check_allocation(self.model, self.body, node, wanted)
            return True
        self.report(
            "type-mismatch", node, f"{what} must be {wanted}, but is {found}", _advice(found, wanted), see
        )
        return False

    def new(self, node: New) -> Type:
        made = self.model.named_type(node.class_name, self.body.name, wants_class=True)
        if made.is_class:
            self.body.heap_uses.append((node, "new"))
            self.body.dependencies.setdefault(("creates", made.id), node.class_name)
            return made
        if made is not UNKNOWN:
            advice = "`alloc()` makes a value of a user-defined type" if made.is_record else None
            self.report("type-mismatch", node.class_name, f"`new` needs a class, not {made}", advice)
        return UNKNOWN

    def is_whole_array(self, node: Expression) -> bool:
        name = node.token.text if isinstance(node, Atom) else ""
        symbol = self.body.scope.get(name) or self.model.globals.get(name)
        return bool(symbol and symbol.is_array)

    def check_untyped(self, node: Expression) -> None:
        """Check a value whose expected type is unknown after an error.

        A whole array or a class name is accepted, and in an exercise with pointers an address like `a + 1`.
        """
        if isinstance(node, Atom) and self.is_whole_array(node):
            self.variable(node.token)
        elif isinstance(node, Chain) and "pointer" in self.model.tree.features:
            for operand in node.operands:
                self.check_untyped(operand)
        elif not (isinstance(node, Atom) and self.is_class_name(node.token)):
            self.type_of(node)

    def _atom(self, node: Atom) -> Type:
        token = node.token
        if token.kind == NUMBER:
            self._record_constant(node, integer(token))
            return INT
        if token.kind == STRING:
            return STR
        if self.model.is_null(node, self.body):
            return NULL
        if self.is_self(token):
            return self._self(token)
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

    def _self(self, token: Token) -> Type:
        if self.body.container is None and self.is_first("self"):
            self.report("misplaced-object", token, "`self` can stand only in a method")
        return self.body.container or UNKNOWN

    def _record_constant(self, node: Expression, value: int | None) -> None:
        if value is not None:
            self.model.constants[node] = value

    def _unary(self, node: Unary) -> Type:
        if node.operator.text in ("*", "&"):  # The parser has already reported pointers.
            self.check_untyped(node.operand)
            return UNKNOWN
        wanted = INT if node.operator.kind == "-" else LOGICAL
        found = self.type_of(node.operand)
        if not self.require(node.operand, found, wanted, f"the operand of `{node.operator.text}`"):
            return UNKNOWN
        value = self.model.constants.get(node.operand)
        self._record_constant(node, fold("-", 0 if wanted is INT else 1, value))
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
                wanted = INT if sign in _ARITHMETIC else LOGICAL
                what = f"an operand of `{operator.text}`"
                failed = failed or not (
                    self.require(place, left, wanted, what) and self.require(operand, right, wanted, what)
                )
                left = wanted
            else:
                failed = failed or not self._compare(both, operator, left, right)
                left = LOGICAL
            value = fold(sign, value, constants.get(operand))
            place = both
        if failed:
            return UNKNOWN
        self._record_constant(node, value)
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
            if isinstance(step, Token) and found.id:
                field = self.field(found, step)
                found = field.type if field else UNKNOWN
            elif found is not UNKNOWN:
                self._report_invalid_step(node, step, found)
                found = UNKNOWN
        return found

    def _report_invalid_step(self, node: Access, step: Token | Index, found: Type) -> None:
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
            message = f"index {value} is outside `{array.name}`, which has {counted(size, 'element')}"
            advice = f"its indexes are 0 to {size - 1}" if size else None
            self.report("index-out-of-bounds", index.value, message, advice, array)
        return array.type

    @abstractmethod
    def call(self, node: Call) -> Type: ...


def _advice(found: Type, wanted: Type) -> str | None:
    if wanted is LOGICAL and found is INT:
        return "compare it, as in `x != 0`"
    if found is FRESH and wanted.is_class:
        return f"use `new({wanted.name})`"
    if found is FRESH:
        return "`alloc()` makes a value of a user-defined type"
    if found.is_class and wanted.is_class:
        return f"{found} is not a descendant of {wanted}"
    return None
