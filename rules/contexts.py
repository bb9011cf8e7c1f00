"""Rules about the choice of a file's prelude and virtual folders."""

from collections.abc import Iterator

from ddllint.plugin import AmbiguousContext, BaseProgram, Finding, LanguageRule, Related, RuleClass, facts

from .base import FactRule, listed, short

_USERS_SHOWN = 3
_NEEDS_PRELUDE = (
    "if the program that reads this file puts types before it, name their file with "
    "`// ddllint: prelude=FILE`, `--prelude FILE` or a `[[context]]` in ddllint.toml"
)


def no_prelude(rule: FactRule, unknown: list[facts.UnknownName], lack: facts.NoPreludeFound) -> Finding:
    """One finding for all the names that a prelude would have supplied."""
    first = next(fact for fact in unknown if fact.wanted != "constant")
    names = list(dict.fromkeys(short(fact.name) for fact in [first, *unknown]))
    label = "no file in the workspace fits as its prelude" if lack.searched else None
    related, group = [], "no prelude"
    if lack.nearest is not None and lack.lacking:
        related = [
            Related(lack.nearest, f"the nearest miss, which lacks {listed(lack.lacking)}, is the file")
        ]
        group = lack.nearest.path
    elif lack.nearest is not None:
        related = [Related(lack.nearest, "a type of this name is in the file")]
        label, group = (
            "one name is too little to infer a prelude for a file with types of its own",
            first.name,
        )
    message = f"cannot find {listed(names)}"
    return rule.about(first, message, label=label, help=_NEEDS_PRELUDE, related=related, group=group)


class Ambiguous(LanguageRule[BaseProgram]):
    """Several files could be the schema of some data, and they give different findings.

    They have the same name or most of the same types, and their places do not settle it. ddllint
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
            *middle, last = [f", {count:,} with `{span.path}`" for span, count in alternatives]
            verb = "file fails" if failing == 1 else "files fail"
            yield self.finding(
                fact.span,
                f"{what} {users} is a guess: {failing:,} {verb} with `{taken.path}`"
                f"{''.join(middle)}, and{last[1:]}",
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
