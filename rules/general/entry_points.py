"""The rule about the config's `entry-points`."""

import re
from collections.abc import Iterable, Iterator
from functools import cache

from ddllint.plugin import (
    BaseProgram,
    Finding,
    LanguageRule,
    RuleClass,
    Source,
    Suggester,
    UnmatchedEntryPoint,
    short,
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
            help = "a name starts at the global scope, like `Scope#name`"
            if lacking and (suggestion := suggester(fact.sources).closest(lacking)):
                meant = "#".join(suggestion if part == lacking else part for part in fact.pattern.split("#"))
                help = f"did you mean `{meant}`?"
            message = f"the entry point `{short(fact.pattern)}` matches nothing in any program"
            yield self.finding(fact.span, message, help=help)


def _defined_words(sources: Iterable[Source]) -> set[str]:
    """The words that look as if they are being defined. The programs themselves are no longer in memory."""
    return {word for source in sources for word in re.findall(r"\b(\w+)\s*[={]", source.text)}


RULES: list[RuleClass] = [EntryPointUnmatched]
