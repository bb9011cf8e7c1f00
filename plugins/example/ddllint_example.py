"""An example plugin with one rule."""

from collections.abc import Iterable, Iterator

from ddllint.plugin import Finding, Program, Rule, RuleClass, hookimpl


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

    def check(self, program: Program) -> Iterator[Finding]:
        lowest = self.options.get("lowest", 1024)
        if not isinstance(lowest, int):
            raise TypeError(f"the option `lowest` must be a whole number, not {lowest!r}")
        for name, value in program.values.items():
            for path, port in ports(name, value):
                if 0 < port < lowest:
                    yield self.finding(
                        program.span_of(path),
                        f"`{path[1:]}` is {port}, a privileged port",
                        help=f"use {lowest} or above",
                        definition=name,
                    )


def ports(path: str, value: object) -> Iterator[tuple[str, int]]:
    """Every integer field named `port` within a value, with its path."""
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from ports(f"{path}[{index}]", item)
    elif isinstance(value, dict):
        for field, item in value.items():
            if field == "port" and isinstance(item, int):
                yield f"{path}.port", item
            else:
                yield from ports(f"{path}.{field}", item)


@hookimpl
def ddllint_rules() -> Iterable[RuleClass]:
    return [LowPort]
