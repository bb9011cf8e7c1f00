"""Rules about directive comments."""

from collections.abc import Iterator

from ddllint.plugin import DIRECTIVES, BaseProgram, Finding, Fix, LanguageRule, RuleClass, UnknownDirective

from .base import short


class DirectiveNotUnderstood(LanguageRule[BaseProgram]):
    """A comment starts with `ddllint:` and is not understood, so it has no effect.

    Plugins may add directives, so one that is right on another machine may need a plugin here.

    ```ddl bad
    // ddllint: disable[leading-zero]
    uint mode = 644;
    ```
    ```ddl good
    // ddllint: ignore[leading-zero]
    uint mode = 0644;
    ```
    """

    name = "unknown-directive"
    family = "directives"
    language = DIRECTIVES

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        for fact in program.facts(UnknownDirective):
            known = ", ".join(f"`{form}`" for form in fact.known)
            help = f"a plugin that it is for may be missing; the directives here are {known}"
            yield self.finding(
                fact.span,
                f"`{short(fact.span.text)}` is not understood, so it has no effect",
                help=f"did you mean `{short(fact.meant)}`?" if fact.meant else help,
                fix=Fix.replace(fact.span, fact.meant) if fact.meant and fact.complete else None,
                group=fact.span.text,
            )


RULES: list[RuleClass] = [DirectiveNotUnderstood]
