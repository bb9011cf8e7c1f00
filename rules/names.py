"""Rules about names and what they resolve to."""

import re
from collections.abc import Iterator

from ddllint.plugin import (
    Definition,
    Edit,
    Finding,
    Fix,
    Program,
    Related,
    RuleClass,
    Scope,
    Severity,
    Span,
    closest,
    facts,
    short,
)

from .base import BASE_TYPES, FactRule, group_key, misspelt_definition_help
from .contexts import defined_elsewhere, no_prelude
from .generated import Mistake, mistaken_names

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
    name. If one unknown name has many uses, and nothing uses a definition that resembles it, the
    finding points to that definition.

    While a [generated include](configuration.md) is absent, a name that it may define is reported only
    if it is a typo or two away from a visible one, or resolved in the revision of `--against`. The summary
    lists the others as not checked.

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
    fatal = True
    directives = ("prelude=FILE",)

    def check(self, program: Program) -> Iterator[Finding]:
        unknown = list(program.facts(facts.UnknownName))
        suggestions = _suggestions(unknown)
        missing_prelude = next(program.facts(facts.NoPreludeFound), None)
        from_prelude = _from_prelude(unknown, suggestions) if missing_prelude else {}
        if missing_prelude and from_prelude:
            yield no_prelude(self, list(from_prelude), missing_prelude)
        unknown = [fact for fact in unknown if fact not in from_prelude]
        empty_file = _empty_file(program) if len({fact.missing for fact in unknown}) > 1 else None
        elsewhere = {fact.name: fact.span for fact in program.facts(facts.DefinedElsewhere)}
        for fact in unknown:
            if empty_file is not None and not suggestions.get(fact):
                related = [Related(empty_file, "nothing is defined in the file")]
                yield self.about(fact, _cannot_find(fact), related=related, group=empty_file.path)
            elif dotted := self._scope_with_dot(program, fact):
                yield dotted
            elif (other := fact.other_meaning()) is not None:
                yield self._of_another_kind(fact, other)
            elif fact.wanted != "constant" and (file := elsewhere.get(fact.name.rpartition("#")[2])):
                yield defined_elsewhere(self, fact, _cannot_find(fact), file, suggestions.get(fact))
            elif suggestion := suggestions.get(fact):
                yield self._misspelt(program, fact, suggestion)
            else:
                help = _FROM_C.get(fact.name) or _in_another_scope(program, fact)
                yield self.about(fact, _cannot_find(fact), help=help, group=_missing_word(fact))
        for mistake in program.once(mistaken_names):
            if isinstance(mistake.fact, facts.UnknownName):
                yield self._scope_with_dot(program, mistake.fact) or self._not_generated(
                    mistake.fact, mistake
                )

    def _not_generated(self, fact: facts.UnknownName, mistake: Mistake) -> Finding:
        _, meant, earlier = mistake
        reasons = []
        if earlier:
            reasons.append(f"the earlier revision defined `{earlier}`")
        if meant:
            reasons.append(f"did you mean `{meant}`?")
        return self.about(
            fact,
            _cannot_find(fact),
            label="if the absent generated include defines this, run the build first",
            help="; ".join(reasons),
            fix=Fix.replace(fact.span, meant) if meant else None,
            group=_missing_word(fact),
        )

    def _scope_with_dot(self, program: Program, fact: facts.UnknownName) -> Finding | None:
        """The finding for `Prod.auth`, where `Prod` is a scope. A struct is one too, for its constants."""
        dots, scope = fact.dots_after_scopes(), fact.other_meaning()
        if not dots or scope is None:
            return None
        meant = dots[-1][1]
        resolves = program.find_constant(meant, fact.user.scope) is not None
        if not resolves and not isinstance(scope, Scope):
            return None
        fix = Fix(f"Replace with `{meant}`", tuple(Edit(dot, "#") for dot, _ in dots), safe=True)
        advice = f"write `{meant}`" if resolves else f"but there is no constant `{meant}` either"
        return self.about(
            fact,
            _cannot_find(fact),
            label="this is the name of a scope",
            help=f"a name in a scope follows `#`, not `{dots[0][0].text}`; {advice}",
            related=[Related(scope.span, f"the scope `{scope.name[1:]}` is defined")],
            fix=fix if resolves else None,
            group=_missing_word(fact),
        )

    def _of_another_kind(self, fact: facts.UnknownName, other: Definition | Scope) -> Finding:
        what = "scope" if isinstance(other, Scope) else other.kind
        return self.about(
            fact,
            _cannot_find(fact),
            label=f"this is the name of {_with_article(what)}",
            help="a default cannot refer to other fields" if what == "field" else None,
            related=[Related(other.span, f"the {what} `{other.name[1:]}` is defined")],
            group=_missing_word(fact),
        )

    def _misspelt(self, program: Program, fact: facts.UnknownName, suggestion: str) -> Finding:
        similar = _similar_definition(program, fact, suggestion)
        help_if_many = misspelt_definition_help(program, _missing_word(fact), similar)
        related = []
        if help_if_many and similar and similar.span.source is not fact.span.source:
            related.append(Related(similar.span, f"`{similar.name[1:]}` is defined"))
        return self.about(
            fact,
            _cannot_find(fact),
            help=f"did you mean `{suggestion}`?",
            related=related,
            fix=Fix.replace(fact.span, suggestion),
            group=_missing_word(fact),
            help_if_many=help_if_many,
        )


def _missing_word(fact: facts.UnknownName) -> str:
    """The last part of the missing name, since one definition is `x` inside its scope and `A#x` outside."""
    return fact.missing.rpartition("#")[2]


def _cannot_find(fact: facts.UnknownName) -> str:
    kind = {"constant": "a constant", "type": "a type", "cast": "an integer type"}[fact.wanted]
    return f"cannot find {kind} `{short(fact.name)}`"


def _empty_file(program: Program) -> Span | None:
    """The start of a prelude or an included file that defines nothing, which explains any missing name."""
    defining = {source for item in program.definitions.values() for source in program.include_chain(item)}
    return next((source.span(0, 0) for source in program.sources[1:] if source not in defining), None)


def _similar_definition(
    program: Program, fact: facts.UnknownName, suggestion: str
) -> Definition | Scope | None:
    """The definition or scope that the suggestion has in place of the missing part of the name."""
    find = program.find_constant if fact.wanted == "constant" else program.find_type
    found = find(suggestion, fact.user.scope)
    after = fact.name.count("#") - fact.missing.count("#")
    if found is None or not after:
        return found
    scope = found.scope
    for _ in range(after - 1):
        scope = scope.parent or scope
    return scope


def _suggestions(unknown: list[facts.UnknownName]) -> dict[facts.UnknownName, str | None]:
    """The uses of one name in one scope share a suggestion."""
    made: dict[tuple[str, str, Scope], str | None] = {}
    suggestions = {}
    for fact in unknown:
        key = fact.name, fact.wanted, fact.user.scope
        if key not in made:
            made[key] = _suggest(fact)
        suggestions[fact] = _suggest(fact) if made[key] == fact.user.short_name else made[key]
    return suggestions


def _with_article(noun: str) -> str:
    return f"an {noun}" if noun[0] in "aeiou" else f"a {noun}"


def _suggest(fact: facts.UnknownName) -> str | None:
    if fact.wanted == "constant":
        return closest(fact.name, [*fact.similar(), "null"])
    if sized := re.fullmatch(r"(u?)int(8|16|32|64)(_t)?", fact.name):
        return f"{sized[1] or 's'}int{sized[2]}"
    # `Point` resembles `uint`, but is not a typo for it.
    is_keyword_like = fact.name.islower() or fact.name.lower() in BASE_TYPES
    candidates = list(fact.similar())
    if is_keyword_like:
        candidates += BASE_TYPES
    return closest(fact.name, candidates)


def _from_prelude(
    unknown: list[facts.UnknownName], suggestions: dict[facts.UnknownName, str | None]
) -> dict[facts.UnknownName, None]:
    """The names to blame on the missing prelude: `Link`, but not `itn`, which looks like a typo for `int`."""
    typos = {
        fact.name
        for fact, suggestion in suggestions.items()
        if suggestion or fact.name in _FROM_C or fact.other_meaning()
    }
    types = [fact for fact in unknown if fact.wanted != "constant" and fact.name not in typos]
    # With only one unknown type, blame the prelude only for the constants in values of that type.
    if len({fact.name for fact in types}) < 2:
        users = {fact.user for fact in types}
        return dict.fromkeys(fact for fact in unknown if fact.user in users and fact.name not in typos)
    # With more, `Text` is more likely the prelude's own type than a typo for `text`.
    typos -= {
        fact.name
        for fact, suggestion in suggestions.items()
        if suggestion in BASE_TYPES and fact.name[0].isupper()
    }
    return dict.fromkeys(fact for fact in unknown if fact.name not in typos)


def _in_another_scope(program: Program, fact: facts.UnknownName) -> str | None:
    found = program.once(_by_last_word).get((fact.name.rpartition("#")[2], fact.wanted == "constant"))
    return f"did you mean `{found}`?" if found else None


def _by_last_word(program: Program) -> dict[tuple[str, bool], str]:
    """The first constant or type of each short name, by that name and by whether it is a constant."""
    named = (item for item in reversed(list(program.definitions.values())) if item.kind != "field")
    return {(item.short_name, item.kind == "constant"): item.name for item in named}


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
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.Duplicate):
            related = [Related(fact.first, "it is first defined")]
            message = f"`{short(fact.name[1:])}` is defined twice"
            # Definitions that two files both have are one mistake, like a schema that is also pasted in.
            files = {fact.span.source, fact.first.source}
            group = f"first in {fact.first.path}" if len(files) > 1 else None
            yield self.finding(fact.span, message, related=related, definition=fact.name, key="", group=group)
        for repeat in program.facts(facts.RepeatedInclude):
            yield self.about(
                repeat,
                f"a file comes into one scope a second time, which defines `{repeat.name[1:]}` twice",
                help="includes have no guard: include the file once, or in different scopes",
                related=[Related(repeat.first, "it also comes in")],
            )


class ShadowedName(FactRule):
    """A constant or type hides one of the same name in an enclosing scope.

    A constant that a `?` name binds to is not reported, since shadowing is how those are set.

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
            if definition.kind == "field" or definition in bound:
                continue
            if (hidden := _hidden_by(definition)) is not None:
                related = [Related(hidden.span, f"`{hidden.name}` is defined")]
                message = f"`{definition}` hides `{hidden.name}`"
                yield self.finding(
                    definition.span,
                    message,
                    related=related,
                    definition=definition.name,
                    key="",
                    group=group_key(hidden),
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
