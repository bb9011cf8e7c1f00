"""`exposcall`, through which programs of the operating-system course reach eXpOS and its library."""

from ..syntax.lexer import STRING
from ..syntax.nodes import Atom, Call
from .model import Model

# The services after which the program may not go on.
FINAL_SERVICES = frozenset({"exit", "exec", "shutdown", "logout"})


def is_system_call(call: Call, model: Model) -> bool:
    """It is no keyword, so a program's own function of that name wins."""
    return call.name.text == "exposcall" and "exposcall" not in model.globals


def service(call: Call) -> str | None:
    """What an `exposcall` asks for, in lower case. None if that is known only when it runs."""
    first = call.arguments[0] if call.arguments else None
    return first.token.text[1:-1].lower() if isinstance(first, Atom) and first.token.kind == STRING else None
