"""Rules about `?` names, which bind where a default is used."""

from collections.abc import Iterator

from ddllint.plugin import (
    ArrayType,
    Constant,
    Definition,
    Finding,
    Fix,
    IntType,
    PointerType,
    Program,
    Related,
    Rule,
    RuleClass,
    Scope,
    Severity,
    StructType,
    Type,
    closest,
    facts,
    short,
)

from .base import FactRule, misspelt_definition_help
from .generated import mistaken_names
from .typos import typos_among


class MisplacedQName(FactRule):
    """A `?` name appears outside a field's default, the only place where it has a meaning.

    ```ddl bad
    int base = 1;
    int size = ?base;
    ```
    ```ddl good
    int base = 1;
    int size = base;
    ```
    """

    name = "misplaced-qname"
    family = "names"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.MisplacedQName):
            yield self.about(
                fact,
                f"`{short(fact.span.text)}` cannot stand here",
                help="`?` is only for the constants in a field's default",
                fix=Fix.replace(fact.span, fact.name),
            )


def _scope_name(scope: Scope) -> str:
    return f"scope `{scope.name[1:]}`" if scope.name else "the global scope"


def _steps(binding: facts.Binding) -> list[Related]:
    steps = [Related(binding.span, f"`{binding.user}` takes a default")]
    if binding.fixed_by is not None:
        message = (
            f"the default of `{binding.fixed_by}` has no `?` name, so it is evaluated once, in its own struct"
        )
        steps.append(Related(binding.fixed_by.span, message))
    steps.append(Related(binding.written, f"the default of `{binding.field}` asks for `?{binding.name}`"))
    if binding.constant is not None:
        steps.append(Related(binding.constant.span, f"it finds `{binding.constant}`"))
    return steps


class UnboundQName(FactRule):
    """A default is used in a scope from which its `?` name finds no constant.

    A field of struct type uses that struct's defaults itself, in the scope of its own struct, even
    if no constant ever does.

    ```ddl bad
    struct Box { int width = ?Width; };
    Box box = {};
    ```
    ```ddl good
    struct Box { int width = ?Width; };
    int Width = 4;
    Box box = {};
    ```
    """

    name = "unbound-qname"
    family = "names"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        unbound = {
            fact: closest(fact.binding.name, fact.binding.similar())
            for fact in program.facts(facts.UnboundQName)
        }
        for mistake in program.once(mistaken_names):
            if isinstance(mistake.fact, facts.UnboundQName):
                unbound[mistake.fact] = mistake.meant
        for fact, suggestion in unbound.items():
            binding = fact.binding
            similar = program.find_constant(suggestion, binding.scope) if suggestion else None
            advice = f"define `{binding.name}` there, or give `{binding.field.short_name}` a value"
            if dots := binding.dots_after_scopes():
                advice = f"a name in a scope follows `#`: write `?{dots[-1][1]}` in the default"
                suggestion = None
            yield self.about(
                fact,
                f"`{short(fact.path)}` needs `?{binding.name}`, "
                f"which finds nothing from {_scope_name(binding.scope)}",
                label=f"this takes the default of `{binding.field}`",
                help=f"{advice}; did you mean `{suggestion}`?" if suggestion else advice,
                flow=_steps(binding),
                key=binding.name,
                group=binding.name,
                help_if_many=misspelt_definition_help(program, binding.name, similar),
            )


class QNameCapture(FactRule):
    """A `?` name binds in a struct's scope, though the scope of the user has a constant of that name.

    A default without a `?` name of its own is evaluated once, where it is written, and the `?` names
    of the structs inside it bind there. Writing the inner braces makes them bind at the use.

    ```ddl bad
    struct Pen { int width = ?Width; };
    struct Line { Pen pen; };
    int Width = 1;
    scope Bold { int Width = 3; Line line = {}; }
    ```
    ```ddl good
    struct Pen { int width = ?Width; };
    struct Line { Pen pen; };
    int Width = 1;
    scope Bold { int Width = 3; Line line = { {} }; }
    ```
    """

    name = "qname-capture"
    family = "names"

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.CapturedQName):
            binding = fact.binding
            assert binding.constant is not None
            taken, own = _with_value(program, binding.constant), _with_value(program, fact.own)
            yield self.about(
                fact,
                f"in `{short(fact.path)}`, `?{binding.name}` takes {taken}, not {own}",
                help=f"write out the value of `{binding.fixed_by}`, even as `{{}}`, to bind it here",
                flow=_steps(binding),
                related=[Related(fact.own.span, f"`{fact.own}` is passed over")],
                key=binding.name,
                group=binding.name,
            )


def _with_value(program: Program, constant: Definition) -> str:
    try:
        value = program.value(constant.name)
    except KeyError:
        value = None
    return f"`{constant.name}` ({value})" if isinstance(value, int) else f"`{constant.name}`"


def _could_replace(own: Type, found: Type) -> bool:
    """False for `Socket port` beside `int Port`. Integers and structs convert, so their types may differ."""
    if isinstance(own, IntType):
        return isinstance(found, IntType) or str(found) == "text"
    if isinstance(own, StructType):
        return isinstance(found, StructType) and not own.struct.positions.keys().isdisjoint(
            found.struct.positions
        )
    if isinstance(own, ArrayType | PointerType):
        return isinstance(found, ArrayType | PointerType)
    return own is found or str(found) == "text"


class MisspeltOverride(Rule):
    """A constant that nothing uses is a typo or two away from a `?` name that was looked up in its scope.

    The name passes over it and binds further out, so the setting silently has no effect. It is the same if
    the data writes that name without the `?`. A difference only in digits is no typo, nor is another short
    word, as in `MinWidth` and `MaxWidth`. A constant whose type could not serve is not reported.

    ```ddl bad
    struct Pen { int width = ?Width; };
    int Width = 1;
    scope Bold { int Widht = 3; Pen pen = {}; }
    ```
    ```ddl good
    struct Pen { int width = ?Width; };
    int Width = 1;
    scope Bold { int Width = 3; Pen pen = {}; }
    ```
    """

    name = "misspelt-override"
    family = "names"

    def check(self, program: Program) -> Iterator[Finding]:
        lookups = list(program.facts(facts.QNameLookup))
        scopes = {scope for lookup in lookups for scope in lookup.passed}
        asked_for = {lookup.name for lookup in lookups}
        defined = {word for scope in scopes for word in scope.constants}
        # The unused constants that may be meant as one name in one scope. Several defaults may ask for it.
        suspects: dict[tuple[Scope, str], dict[Constant, facts.QNameLookup]] = {}
        for word, name in sorted(typos_among(defined - asked_for, asked_for)):
            for lookup in lookups:
                if lookup.name == name:
                    for constant in self._unused(program, lookup, word):
                        suspects.setdefault((constant.scope, name), {}).setdefault(constant, lookup)
        for (scope, name), constants in suspects.items():
            can_rename = len(constants) == 1 and name not in scope.types and name not in scope.scopes
            for constant, lookup in constants.items():
                yield self._finding(program, constant, lookup, can_rename)

    def _unused(self, program: Program, lookup: facts.QNameLookup, word: str) -> list[Constant]:
        passed_over = [scope.constants[word] for scope in lookup.passed if word in scope.constants]
        return [
            constant
            for constant in passed_over
            if _could_replace(constant.type, lookup.passed[constant.scope].type)
            and not self._is_used(program, constant)
        ]

    def _is_used(self, program: Program, constant: Constant) -> bool:
        patterns = self.options.get("entry-points")
        if isinstance(patterns, list) and constant.name in program.entry_points(patterns):
            return True
        return program.times_written(constant.short_name) > 1 and bool(program.references(constant))

    def _finding(
        self, program: Program, constant: Constant, lookup: facts.QNameLookup, can_rename: bool
    ) -> Finding:
        found = lookup.passed[constant.scope]
        if lookup.is_plain:
            written, use = lookup.name, f"`{lookup.name}` is used"
        else:
            written, use = f"?{lookup.name}", f"the default of `{lookup.field}` asks for `?{lookup.name}`"
        return self.finding(
            constant.span,
            f"nothing uses `{constant}`, and `{written}` takes {_with_value(program, found)} instead",
            help=f"did you mean `{lookup.name}`?",
            related=[Related(lookup.span, use), Related(found.span, f"it finds `{found}`")],
            # Not safe: the values that take the default change.
            fix=Fix.replace(constant.span, lookup.name) if can_rename else None,
            definition=constant.name,
            key="",
            group=constant.short_name,
        )


RULES: list[RuleClass] = [MisplacedQName, UnboundQName, QNameCapture, MisspeltOverride]
