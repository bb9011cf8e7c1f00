"""Rules about what the program that reads a file demands, beyond the language."""

from collections.abc import Iterator
from itertools import islice

from ddllint.plugin import Finding, Program, Related, Rule, RuleClass, Severity

_MAX_INCLUDES = 100


class TooManyIncludes(Rule):
    """A program performs more than 100 includes, so its reader refuses it.

    Every include counts, also one that repeats a file or stands in a prelude. For a reader that
    allows another number, set `max-includes` in the config. The values are worked out even so.

    ```ddl pen.ddl
    int width = 1;
    ```
    ```ddl pens.ddl
    scope A { include <pen.ddl> } scope B { include <pen.ddl> } scope C { include <pen.ddl> }
    scope D { include <pen.ddl> } scope E { include <pen.ddl> } scope F { include <pen.ddl> }
    ```
    ```ddl sets.ddl
    scope A { include <pens.ddl> } scope B { include <pens.ddl> } scope C { include <pens.ddl> }
    scope D { include <pens.ddl> } scope E { include <pens.ddl> }
    ```
    ```ddl bad
    scope A { include <sets.ddl> } scope B { include <sets.ddl> } scope C { include <sets.ddl> }
    ```
    ```ddl good
    scope A { include <sets.ddl> } scope B { include <sets.ddl> }
    ```
    """

    name = "too-many-includes"
    family = "readers"
    severity = Severity.ERROR

    def check(self, program: Program) -> Iterator[Finding]:
        given = self.options.get("max-includes")
        limit = given if isinstance(given, int) else _MAX_INCLUDES
        for include in islice(program.includes(), limit, limit + 1):
            root = program.source.span(0, 0)
            yield self.finding(
                include,
                f"this is include number {limit + 1:,} of `{root.path}`, and its reader allows {limit:,}",
                help="merge some files; or, if the reader allows more, set `max-includes` in ddllint.toml",
                related=[Related(root, "the program starts")] * (include.source is not root.source),
            )


RULES: list[RuleClass] = [TooManyIncludes]
