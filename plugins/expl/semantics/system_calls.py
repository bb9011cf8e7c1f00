"""`exposcall`, through which programs of the operating-system course reach eXpOS and its library."""

from functools import lru_cache

from ddllint.plugin import closest, counted

from ..syntax.lexer import NAME, NUMBER, STRING, quoted
from ..syntax.nodes import Access, Atom, Call, Expression, Unary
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
    if name is None:
        return
    first, *given = call.arguments
    if name not in _SERVICES:
        message = f"there is no system call {quoted(name)}"
        model.report(
            "unknown-system-call", first, message, body.name, suggestion(_closest_service(name)), group=name
        )
    elif len(given) < len(needed := _SERVICES[name]):
        message = (
            f"`{name}` takes {counted(len(needed), 'argument')} after its name, but is given {len(given)}"
        )
        model.report("missing-system-argument", call, message, body.name, f"it needs {' and '.join(needed)}")
    elif name == "Read" and not is_variable(given[1], model, body):
        message = f"`Read` stores into its second argument, but {model.quote(given[1])} is not a variable"
        model.report("read-into-value", given[1], message, body.name)
    elif name == "Write" and not (is_variable(given[1], model, body) or _is_constant(given[1])):
        message = f"`Write` takes a variable or a constant, not the expression {model.quote(given[1])}"
        advice = "assign it to a variable first: the course's compiler does not work it out here"
        model.report("write-expression", given[1], message, body.name, advice)


def is_variable(node: Expression, model: Model, body: Body) -> bool:
    if isinstance(node, Atom):
        return node.token.kind == NAME and not model.is_null(node, body)
    return isinstance(node, Access) or (isinstance(node, Unary) and node.operator.text in ("*", "&"))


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
