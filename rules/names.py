"""Rules about names and what they resolve to."""

import re
from collections.abc import Iterator

from ddllint.plugin import (
    Definition,
    Finding,
    Fix,
    Program,
    Related,
    RuleClass,
    Scope,
    Severity,
    closest,
    facts,
)

from .base import SUGGESTIONS, FactRule, short
from .contexts import no_prelude

_BASE_TYPES = ["text", "ip", "int", "ulen", *(f"{s}int{bits}" for s in "su" for bits in ("", 8, 16, 32, 64))]
_FROM_C = {
    **dict.fromkeys(["string", "str", "char"], "the type of strings is `text`"),
    **dict.fromkeys(["bool", "true", "false"], "DDL has no booleans: use an integer"),
    **dict.fromkeys(["float", "double"], "DDL has no fractions"),
    **dict.fromkeys(
        ["long", "short", "unsigned", "size_t"],
        "integer types are like `int`, `uint8`, `sint64`, `ulen`",
    ),
    **dict.fromkeys(["NULL", "nullptr"], "it is spelt `null`"),
}


class UnresolvedName(FactRule):
    """A name matches no constant or type that is visible from here.

    A file whose types come from a prelude that cannot be found gets one finding, not one for each
    name.

    ```ddl bad
    int width = 4;
    int area = widht * 2;
    ```
    ```ddl good
    int width = 4;
    int area = width * 2;
    ```
    """

    name = "unresolved-name"
    family = "names"
    severity = Severity.ERROR

    def check(self, program: Program) -> Iterator[Finding]:
        unknown = list(program.facts(facts.UnknownName))
        guesses = {fact: _guess(fact) for fact in unknown[:SUGGESTIONS]}
        lack = next(program.facts(facts.NoPreludeFound), None)
        from_prelude = _from_prelude(unknown, guesses) if lack else {}
        if lack and from_prelude:
            yield no_prelude(self, list(from_prelude), lack)
        for fact in unknown:
            if fact not in from_prelude:
                yield self._unknown(fact, guesses.get(fact), program if fact in guesses else None)

    def _unknown(self, fact: facts.UnknownName, guess: str | None, program: Program | None) -> Finding:
        kind = {"constant": "a constant", "type": "a type", "cast": "an integer type"}[fact.wanted]
        message, other = f"cannot find {kind} `{short(fact.name)}`", fact.namesake()
        if other is not None:
            what = "scope" if isinstance(other, Scope) else other.kind
            help = "a default cannot refer to other fields" if what == "field" else None
            related = [Related(other.span, f"the {what} `{other.name[1:]}` is defined")]
            return self.about(
                fact, message, label=f"this is the name of {_a(what)}", help=help, related=related
            )
        if guess is not None:
            return self.about(
                fact, message, help=f"did you mean `{guess}`?", fix=Fix.replace(fact.span, guess)
            )
        return self.about(
            fact, message, help=_FROM_C.get(fact.name) or (_elsewhere(fact, program) if program else None)
        )


def _a(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"


def _guess(fact: facts.UnknownName) -> str | None:
    if fact.wanted == "constant":
        return closest(fact.name, [*fact.alternatives(), "null"])
    if sized := re.fullmatch(r"(u?)int(8|16|32|64)(_t)?", fact.name):
        return f"{sized[1] or 's'}int{sized[2]}"
    # `Point` resembles `uint`, but is no slip for it.
    is_keyword_like = fact.name.islower() or fact.name.lower() in _BASE_TYPES
    return closest(fact.name, [*fact.alternatives(), *(_BASE_TYPES if is_keyword_like else ())])


def _from_prelude(
    unknown: list[facts.UnknownName], guesses: dict[facts.UnknownName, str | None]
) -> dict[facts.UnknownName, None]:
    """The names to blame on the missing prelude, which are those that do not look like typos."""
    typos = {fact.name for fact, guess in guesses.items() if guess or fact.name in _FROM_C or fact.namesake()}
    types = [fact for fact in unknown if fact.wanted != "constant" and fact.name not in typos]
    # One unknown type is too little to blame any constants but those in values of that type.
    if len({fact.name for fact in types}) < 2:
        users = {fact.user for fact in types}
        return dict.fromkeys(fact for fact in unknown if fact.user in users and fact.name not in typos)
    # With more, `Text` is likelier the prelude's own type than a slip for `text`.
    typos -= {fact.name for fact, guess in guesses.items() if guess in _BASE_TYPES and fact.name[0].isupper()}
    return dict.fromkeys(fact for fact in unknown if fact.name not in typos)


def _elsewhere(fact: facts.UnknownName, program: Program) -> str | None:
    ending, kinds = (
        "#" + fact.name.rpartition("#")[2],
        ("constant",) if fact.wanted == "constant" else ("alias", "struct"),
    )
    found = [
        name for name, other in program.definitions.items() if name.endswith(ending) and other.kind in kinds
    ]
    return f"did you mean `{found[0]}`?" if found else None


class DuplicateDefinition(FactRule):
    """A name is defined twice in one scope, or a field twice in one struct.

    Constants, aliases, structs and scopes share one set of names. Includes have no guard, so a file
    that comes into one scope twice defines everything twice.

    ```ddl bad
    int port = 80;
    int port = 8080;
    ```
    ```ddl good
    int port = 80;
    scope Test { int port = 8080; }
    ```
    """

    name = "duplicate-definition"
    family = "names"
    severity = Severity.ERROR

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.Duplicate):
            related = [Related(fact.first, "it is first defined")]
            message = f"`{short(fact.name[1:])}` is defined twice"
            yield self.finding(fact.span, message, related=related, definition=fact.name, key="")
        for repeat in program.facts(facts.RepeatedInclude):
            yield self.about(
                repeat,
                f"a file comes into one scope a second time, which defines `{repeat.name[1:]}` twice",
                help="includes have no guard: include the file once, or in different scopes",
                related=[Related(repeat.first, "it also comes in")],
            )


class ShadowedName(FactRule):
    """A constant or type hides one of the same name in an enclosing scope.

    A constant that a `?` name binds to is spared, since hiding is how those are set.

    ```ddl bad
    int size = 1;
    scope Big { int size = 9; }
    ```
    ```ddl good
    int size = 1;
    scope Big { int bigSize = 9; }
    ```
    """

    name = "shadowed-name"
    family = "names"
    default = False

    def check(self, program: Program) -> Iterator[Finding]:
        bound = {fact.constant for fact in program.facts(facts.Binding)}
        for definition in program.definitions.values():
            hidden = None if definition.kind == "field" or definition in bound else _hidden_by(definition)
            if hidden is not None:
                related = [Related(hidden.span, f"`{hidden.name}` is defined")]
                message = f"`{definition}` hides `{hidden.name}`"
                yield self.finding(
                    definition.span, message, related=related, definition=definition.name, key=""
                )


def _hidden_by(definition: Definition) -> Definition | None:
    scope = definition.scope.parent
    while scope is not None:
        found = (scope.constants if definition.kind == "constant" else scope.types).get(definition.short_name)
        if found is not None:
            return found
        scope = scope.parent
    return None


RULES: list[RuleClass] = [UnresolvedName, DuplicateDefinition, ShadowedName]
