"""An example plugin with one rule."""

from collections.abc import Iterable, Iterator
from typing import ClassVar

from ddllint.plugin import Finding, IntType, Part, Program, Rule, RuleClass, hookimpl


class LowPort(Rule):
    """A field named `port` holds a port that only a privileged process may open.

    The option `lowest` is the first port allowed, 1024 by default. Port 0 means "any", and passes.

    ```ddl bad
    struct Server { text host; uint16 port; };
    Server web = { "localhost", 80 };
    ```
    ```ddl good
    struct Server { text host; uint16 port; };
    Server web = { "localhost", 8080 };
    ```
    """

    name = "example/low-port"
    option_types: ClassVar = {"lowest": int}

    def check(self, program: Program) -> Iterator[Finding]:
        lowest = self.options.get("lowest", 1024)
        assert isinstance(lowest, int)
        for name, definition in program.definitions.items():
            if definition.kind != "constant":
                continue
            for part in program.part(name).walk():
                if is_port(part) and isinstance(port := part.value, int) and 0 < port < lowest:
                    yield self.finding(
                        part.span,
                        f"`{part.path[1:]}` is {port}, a privileged port",
                        help=f"use {lowest} or above",
                        definition=name,
                    )


def is_port(part: Part) -> bool:
    """Whether a part is an integer field named `port`, and has a value."""
    is_named_port = part.field is not None and part.field.short_name == "port"
    return is_named_port and isinstance(part.type, IntType) and not part.failed


@hookimpl
def ddllint_rules() -> Iterable[RuleClass]:
    return [LowPort]
