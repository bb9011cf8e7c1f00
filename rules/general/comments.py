"""Rules about directive comments and suppressions."""

from collections.abc import Iterator

from ddllint.plugin import (
    DIRECTIVES,
    SUPPRESSIONS,
    BaseProgram,
    Edit,
    Finding,
    Fix,
    LanguageRule,
    RuleClass,
    Span,
    UnknownDirective,
    UnusedSuppression,
    short,
)

from ..wording import listed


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


class UnusedSuppressionRule(LanguageRule[BaseProgram]):
    """A `ddllint: ignore` comment silences nothing.

    A name is reported only if its rule ran and no error or absent include could hide the
    finding. A misspelt rule name is reported too, but not removed.

    ```ddl bad
    uint8 level = 100; // ddllint: ignore[literal-overflow]
    ```
    ```ddl good
    uint8 level = 1000; // ddllint: ignore[literal-overflow]
    ```
    """

    name = "unused-suppression"
    family = "unused"
    language = SUPPRESSIONS

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        for fact in program.facts(UnusedSuppression):
            if fact.unused:
                edit = None
                if fact.kept:
                    edit = Edit(fact.listing, ", ".join(fact.kept))
                elif fact.removable:
                    edit = _removal(fact.removable)
                fix = Fix("Remove the unused suppression", (edit,), safe=True) if edit else None
                yield self.finding(
                    fact.comment, f"there is no {listed(fact.unused)} to suppress here", fix=fix
                )
            for name, meant in fact.misspelt.items():
                yield self.finding(
                    fact.comment, f"there is no rule `{name}`", help=f"did you mean `{meant}`?", group=name
                )
            for name in fact.unknown:
                help = "`ddllint explain` lists the rules"
                yield self.finding(fact.comment, f"there is no rule `{name}`", help=help, group=name)


def _removal(comment: Span) -> Edit:
    """Takes the space before a comment too, or its whole line if it is alone there."""
    source = comment.source
    first, last = source.line_span(comment.line), source.line_span(comment.end_line)
    before, after = source.text[first.start : comment.start], source.text[comment.end : last.end]
    if after.strip():
        # The comment may be all that keeps two tokens apart.
        space = " " if before[-1:].strip() else ""
        return Edit(source.span(comment.start, last.end - len(after.lstrip())), space)
    if before.strip():
        return Edit(source.span(first.start + len(before.rstrip()), last.end), "")
    following = source.line_starts[comment.end_line : comment.end_line + 1]
    return Edit(source.span(first.start, following[0] if following else last.end), "")


RULES: list[RuleClass] = [DirectiveNotUnderstood, UnusedSuppressionRule]
