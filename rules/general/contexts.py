"""The rule about a schema that is only a guess."""

from collections.abc import Iterator

from ddllint.plugin import AmbiguousContext, BaseProgram, Finding, LanguageRule, Related, RuleClass

_USERS_SHOWN = 3


class Ambiguous(LanguageRule[BaseProgram]):
    """Several files could be the schema of some data, and they give different findings.

    They have the same name or most of the same types, and their folders do not settle it. ddllint
    takes the likelier, but a stale copy would hide what a change to the real schema breaks. Pin the
    right one, or delete the other. The counts are of the files that the run checked.

    ```ddl app/link.ddl
    struct Link { int at; };
    ```
    ```ddl old/link.ddl
    struct Link { int[] at; };
    ```
    ```ddl bad
    Link home = { 0 };
    ```
    ```ddl good
    // ddllint: prelude=app/link.ddl
    Link home = { 0 };
    ```
    """

    name = "ambiguous-context"
    family = "files"
    language = AmbiguousContext.language

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        for fact in program.facts(AmbiguousContext):
            (taken, failing), *alternatives = fact.candidates
            users = f"`{fact.users[0].path}`" if len(fact.users) == 1 else f"{len(fact.users):,} files"
            what = f"`{fact.device[0]}` in" if fact.device else "the schema of"
            *middle, last = [f"{count:,} with `{span.path}`" for span, count in alternatives]
            verb = "file fails" if failing == 1 else "files fail"
            counts = ", ".join([f"{failing:,} {verb} with `{taken.path}`", *middle])
            yield self.finding(
                fact.span,
                f"{what} {users} is a guess: {counts}, and {last}",
                label="this one was taken",
                help=_how_to_pin(fact),
                related=[
                    *(Related(span, "its alternative is the file") for span, _ in alternatives),
                    *(Related(span, "it is guessed for the file") for span in fact.users[:_USERS_SHOWN]),
                ],
                key=" ".join(span.path for span, _ in alternatives),
            )


def _how_to_pin(fact: AmbiguousContext) -> str:
    if fact.device is None:
        by_hand = "`// ddllint: prelude=FILE` in each file, or a `[[context]]`"
    else:
        by_hand = f'`"{fact.device[0]}" = "{fact.device[1]}"` under `[include-map]`'
    return f"pin the right one with `ddllint init`, or with {by_hand} in ddllint.toml"


RULES: list[RuleClass] = [Ambiguous]
