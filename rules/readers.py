"""Rules about what the program that reads a file demands, beyond the language."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice

from ddllint.plugin import (
    BaseProgram,
    Finding,
    LanguageRule,
    Program,
    Related,
    Rule,
    RuleClass,
    Severity,
    Source,
    Suggester,
    UnmatchedEntryPoint,
    facts,
    short,
)

_MAX_INCLUDES = 100


class TooManyIncludes(Rule):
    """A program performs more than 100 includes, so its reader refuses it.

    Every include counts, also one that repeats a file or is in a prelude. For a reader that
    allows another number, set `max-includes` in the config. The values are still evaluated.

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
    fatal = False
    severity = Severity.ERROR

    def check(self, program: Program) -> Iterator[Finding]:
        if any(fact.what == "includes" for fact in program.facts(facts.LimitPassed)):
            return  # `limit-exceeded` reports runaway includes.
        given = self.options.get("max-includes")
        limit = given if isinstance(given, int) else _MAX_INCLUDES
        for include in islice(program.includes(), limit, limit + 1):
            root = program.source.span(0, 0)
            yield self.finding(
                include,
                f"this is include number {limit + 1:,} of `{root.path}`, and its reader allows {limit:,}",
                help="merge some files; or, if the reader allows more, set `max-includes` in ddllint.toml",
                related=[Related(root, "the program starts")] * (include.source is not root.source),
                group=include.path,
            )


class EntryPointUnmatched(LanguageRule[BaseProgram]):
    """A name in the config's `entry-points` matches nothing in any program, so a reader would not find it.

    It is checked only when the config's whole folder is checked.

    ```toml ddllint.toml
    entry-points = ["window"]
    ```
    ```ddl bad
    int widnow = 640;
    ```
    ```ddl good
    int window = 640;
    ```
    """

    name = "unmatched-entry-point"
    family = "readers"
    fatal = False
    language = UnmatchedEntryPoint.language

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        words_in = cache(_defined_words)
        suggester = cache(lambda sources: Suggester(sorted(words_in(sources))))
        for fact in program.facts(UnmatchedEntryPoint):
            words = [part for part in fact.pattern.split("#") if part.isidentifier()]
            # Text that is broken or absent may define what it names.
            if words and words_in(fact.broken).issuperset(words):
                continue
            defined = words_in(fact.sources)
            lacking = next((word for word in words if word not in defined), None)
            suggestion = lacking and suggester(fact.sources).closest(lacking)
            meant = "#".join(
                suggestion if suggestion and part == lacking else part for part in fact.pattern.split("#")
            )
            yield self.finding(
                fact.span,
                f"the entry point `{short(fact.pattern)}` matches nothing in any program",
                help=f"did you mean `{meant}`?"
                if suggestion
                else "a name starts at the global scope, like `Scope#name`",
            )


def _defined_words(sources: Iterable[Source]) -> set[str]:
    """The words that look as if they are being defined. The programs themselves are no longer in memory."""
    return {word for source in sources for word in re.findall(r"\b(\w+)\s*[={]", source.text)}


RULES: list[RuleClass] = [TooManyIncludes, EntryPointUnmatched]
