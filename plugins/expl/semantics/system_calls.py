"""`exposcall`, through which programs of the operating-system course reach eXpOS and its library."""

from functools import lru_cache

from ddllint.plugin import Fix, closest, counted

from ..syntax.lexer import NAME, NUMBER, STRING, quoted
from ..syntax.nodes import Access, Atom, Call, Expression, Index, Node, Unary
from .model import Body, Model
from .spelling import suggestion
from .symbols import Type

_DESCRIPTOR = "a file descriptor"
# What each service takes after its name. It ignores any further arguments.
_SERVICES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("Fork", "Exit", "Getpid", "Getppid", "Signal", "Semget", "Shutdown", "Logout"), ()),
    **dict.fromkeys(("Heapset", *(f"Test{number}" for number in range(8))), ()),
    **dict.fromkeys(("Open", "Delete", "Exec"), ("a file's name",)),
    **dict.fromkeys(("Semrelease", "SemLock", "SemUnLock"), ("a semaphore",)),
    **dict.fromkeys(("Remusr", "Getuid"), ("a user's name",)),
    **dict.fromkeys(("Newusr", "Setpwd", "Login"), ("a user's name", "a password")),
    "Close": (_DESCRIPTOR,),
    "Wait": ("a process id",),
    "Getuname": ("a user id",),
    "Alloc": ("a size",),
    "Free": ("what to free",),
    "Create": ("a file's name", "a permission"),
    "Write": (_DESCRIPTOR, "the word to write"),
    "Read": (_DESCRIPTOR, "the variable to read into"),
    "Seek": (_DESCRIPTOR, "an offset"),
}
# The services after which the program may not go on.
FINAL_SERVICES = frozenset({"Exit", "Exec", "Shutdown", "Logout"})
_BLOCK_WORDS = 8


def is_system_call(call: Call, model: Model) -> bool:
    """It is no keyword, so a program's own function of that name wins."""
    return call.name.text == "exposcall" and call.receiver is None and "exposcall" not in model.globals


def service(call: Call) -> str | None:
    """The service that an `exposcall` requests, with a typo corrected.

    None if it is known only at run time.
    """
    written = _written(call)
    return None if written is None else _closest_service(written) or written


def used_arguments(call: Call) -> list[Expression]:
    """The arguments of an `exposcall`, without those that its service ignores."""
    name = _written(call) or ""
    if name not in _SERVICES or name.startswith("Test"):
        return call.arguments
    return call.arguments[: 1 + len(_SERVICES[name])]


def _written(call: Call) -> str | None:
    first = call.arguments[0] if call.arguments else None
    return first.token.text[1:-1] if isinstance(first, Atom) and first.token.kind == STRING else None


@lru_cache(maxsize=64)
def _closest_service(name: str) -> str | None:
    return name if name in _SERVICES else closest(name, _SERVICES)


def check_system_call(model: Model, body: Body, call: Call) -> None:
    name = _written(call)
    if name is not None:
        _check_service(model, body, call, name)
    for argument in miscompiled_arguments(call):
        if is_element(argument):
            message = f"`exposcall` takes an element like {model.quote(argument)} only as its last argument"
            reason = "the course's compiler lets it displace the next argument"
        elif name == "Read" and argument in call.arguments[2:3]:
            continue  # That is reported as `read-into-value`.
        else:
            message = f"`{name or 'exposcall'}` takes a variable or a constant"
            message += f", not the expression {model.quote(argument)}"
            reason = "the course's compiler does not work it out here"
        advice = f"assign it to a variable first: {reason}"
        model.report("write-expression", argument, message, body.name, advice)


def miscompiled_arguments(call: Call) -> list[Expression]:
    """The arguments of an `exposcall` that the course's compiler accepts, but passes wrongly."""
    found = []
    for argument in call.arguments:
        is_computed = not (isinstance(argument, Access) or _is_constant(argument) or _is_address(argument))
        if is_computed or (is_element(argument) and argument is not call.arguments[-1]):
            found.append(argument)
    return found


def _check_service(model: Model, body: Body, call: Call, name: str) -> None:
    first, *given = call.arguments
    if name not in _SERVICES:
        message, suggested = f"there is no system call {quoted(name)}", _closest_service(name)
        fix = Fix.replace(model.span(first), f'"{suggested}"') if suggested else None
        advice = suggestion(suggested)
        model.report("unknown-system-call", first, message, body.name, advice, group=name, fix=fix)
    elif len(given) < len(needed := _SERVICES[name]):
        message = (
            f"`{name}` takes {counted(len(needed), 'argument')} after its name, but is given {len(given)}"
        )
        model.report("missing-system-argument", call, message, body.name, f"it needs {' and '.join(needed)}")
    elif name == "Read" and not is_variable(given[1], model, body):
        message = f"`Read` stores into its second argument, but {model.quote(given[1])} is not a variable"
        model.report("read-into-value", given[1], message, body.name)


def is_variable(node: Expression, model: Model, body: Body) -> bool:
    if isinstance(node, Atom):
        return node.token.kind == NAME and not model.is_null(node, body)
    return isinstance(node, Access) or _is_address(node)


def is_element(node: Node) -> bool:
    return isinstance(node, Access) and isinstance(node.steps[-1], Index)


def _is_address(node: Expression) -> bool:
    """`*p` or `&x`, which the parser has reported already."""
    return isinstance(node, Unary) and node.operator.text in ("*", "&")


def _is_constant(node: Expression) -> bool:
    if isinstance(node, Unary):
        return isinstance(node.operand, Atom) and node.operand.token.kind == NUMBER
    return isinstance(node, Atom)


def check_allocation(model: Model, body: Body, call: Call, record: Type) -> None:
    """Warn if `call` allocates a `record` that is larger than a block.

    `alloc()` is the library's `Alloc` too.
    """
    allocates = call.name.kind == "alloc" or (is_system_call(call, model) and service(call) == "Alloc")
    if allocates and record.token and len(record.fields) > _BLOCK_WORDS:
        model.report(
            "oversized-type",
            call,
            f"{record} has {len(record.fields)} fields, but `Alloc` always gives {_BLOCK_WORDS} words",
            body.name,
            "the last fields overrun the block; move some to a second type",
            (record.token, f"{record} is defined"),
            group=record.name,
        )
