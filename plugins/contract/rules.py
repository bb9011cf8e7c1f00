"""The rules. The modules that do their work are imported only for a program that has contracts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, ClassVar

from ddllint.plugin import (
    BaseProgram,
    Definition,
    Finding,
    Fix,
    Part,
    Program,
    Related,
    Rule,
    Severity,
    Source,
    Span,
    Suggester,
    short,
)

from .forms import FORMS

if TYPE_CHECKING:
    from .conditions import Breach
    from .reading import Contracts, Must, Need


def contracts_of(program: BaseProgram) -> Contracts | None:
    """The rules and the editor's hooks share one parse of the contracts."""
    return program.once(_read) if isinstance(program, Program) else None


def _read(program: Program) -> Contracts | None:
    def is_used(form: str) -> bool:
        return any(program.annotations(form)) or any(program.annotations(form, malformed=True))

    if not any(map(is_used, FORMS)):
        return None
    from .reading import Contracts

    return Contracts(program)


def _contract_note(contract: Span) -> Related:
    return Related(contract, f"`{short(contract.text.removeprefix('ddllint:'), 60)}` is demanded")


class Violated(Rule):
    """A value breaks a `must[…]` that its schema states, so the program that reads it may fail.

    It makes no difference whether the value is written out, or comes from a default, a copy or `null`.
    A value that is wrong where it is written is not reported again in its copies, unless it is
    suppressed there.

    ```ddl plan.ddl
    struct Plan {
      uint room = 4;  // ddllint: must[1..8]
    };
    ```
    ```ddl bad
    include <plan.ddl>
    Plan Main = { 9 };
    ```
    ```ddl good
    include <plan.ddl>
    Plan Main = { 8 };
    ```
    """

    name = "contract/violated"
    option_types: ClassVar = {}
    severity = Severity.ERROR
    hides_findings = False

    def check(self, program: Program) -> Iterator[Finding]:
        if (contracts := contracts_of(program)) and contracts.musts:
            from .walk import Walk

            breaches = Walk(contracts).breaches()
            known = {(must.span, breach.part.path): breach for must, breach in breaches}
            for must, breach in breaches:
                # A copy of a value that breaks the same contract is not a second mistake.
                origin = program.copied_from(breach.part)
                while origin and (must.span, origin.path) not in known:
                    earlier = program.copied_from(origin)
                    if not earlier:
                        break
                    origin = earlier
                finding = self._finding(program, must, breach, origin)
                original = origin and known.get((must.span, origin.path))
                if original:
                    finding = finding.repeating(self._finding(program, must, original, None))
                yield finding

    def _finding(self, program: Program, must: Must, breach: Breach, origin: Part | None) -> Finding:
        part, duplicate = breach.part, breach.duplicate
        span, path, contract = part.span, part.path, str(must.span)
        label, related = None, [_contract_note(must.span)]
        if not part.is_written:
            label, default = _value_origin(program, part)
            if default:
                related.append(Related(default, "the default is given"))
        if origin is not None:
            related.append(Related(origin.span, f"it is that of `{short(origin.path[1:])}`"))
        if duplicate is not None:
            related.append(Related(duplicate.span, f"`{short(duplicate.path[1:])}` has its value"))
        if (pointer := breach.pointer) is not None:
            related.append(Related(pointer.span, f"`{short(pointer.path[1:])}` points to its struct"))
        is_fixable = breach.expected is not None and part.is_written and span.text.isdigit()
        return self.finding(
            span,
            f"`{short(path[1:])}` {breach.message}",
            label=label,
            related=related,
            fix=Fix.replace(span, str(breach.expected)) if is_fixable else None,
            definition=part.constant.name,
            # One expression may fill many elements, and be included in many scopes.
            key=contract + re.sub(r"\[\d+\]", "", path.removeprefix(part.constant.name)),
            group=contract,
            data_path=path[1:],
        )


def _value_origin(program: Program, part: Part) -> tuple[str, Span | None]:
    """How the expression around a part gave it its value, and the default that it took."""
    origin = program.origin(part)
    if origin.kind == "null":
        return "`null` gives it that value", None
    if origin.kind in ("copy", "conversion"):
        return "it gets its value from this copy", None
    return "it is left out here, so it takes its default", origin.field.default if origin.field else None


class MissingConstant(Rule):
    """A file lacks the constant that its schema `needs[…]`, or has it with another type.

    The program that reads the file looks that constant up by its name and type.

    ```ddl plan.ddl
    // ddllint: needs[Plan Main]
    struct Plan { uint room; };
    ```
    ```ddl bad
    include <plan.ddl>
    Plan Mian = { 4 };
    ```
    ```ddl good
    include <plan.ddl>
    Plan Main = { 4 };
    ```
    """

    name = "contract/missing-constant"
    option_types: ClassVar = {}
    severity = Severity.ERROR
    hides_findings = False

    def check(self, program: Program) -> Iterator[Finding]:
        contracts = contracts_of(program)
        if contracts is None:
            return
        # A schema that is included in several scopes states its need in each. Any of those types will do.
        alike: dict[tuple[str, str], list[Need]] = {}
        for need in contracts.needs:
            if need.span.source is not program.source:
                alike.setdefault((str(need.span), need.name), []).append(need)
        for needs in alike.values():
            need, types = needs[0], {need.type for need in needs}
            found = program.find_constant(need.name)
            if found is None and not program.is_uncertain(need.name):
                yield self._absent(program, need)
            elif found is not None and str(found.type) not in types and "?" not in str(found.type):
                message = f"`{found}` is `{found.type}`, but its reader needs `{need.type}`"
                yield self._finding(found.span, message, need, None, [])

    def _absent(self, program: Program, need: Need) -> Finding:
        start = program.source.span(0, 0)
        message = f"`{start.path}` has no `{need.type} {need.name}`, which its reader needs"
        meant = program.once(_Constants).similar(need)
        if meant is None:
            return self._finding(start, message, need, None, [])
        help = f"did you mean `{need.name}` for `{meant}`?"
        if meant.scope.name and "#" not in need.name.lstrip("#"):
            help += " Its reader looks only in the global scope"
        if meant.span.source is program.source:
            return self._finding(meant.span, message, need, help, [])
        related = [Related(meant.span, f"`{meant}` is defined")]
        return self._finding(start, message, need, help, related)

    def _finding(
        self, span: Span, message: str, need: Need, help: str | None, related: list[Related]
    ) -> Finding:
        return self.finding(
            span,
            message,
            help=help,
            related=[_contract_note(need.span), *related],
            definition="#" + need.name.removeprefix("#"),
            key=need.name,
            group=f"{need.span} {need.name}",
        )


class _Constants:
    """A program's constants, in which the one that was meant for a need is looked up."""

    def __init__(self, program: Program) -> None:
        self._all = [item for item in program.definitions.values() if item.kind == "constant"]
        self._tables: dict[tuple[Source, str | None], tuple[int, dict[str, Definition], Suggester]] = {}

    def similar(self, need: Need) -> Definition | None:
        """The constant that was probably meant for a need.

        For `Plan Main`, that is `Mian` or `A#Main`, or else the only `Plan` outside the schema.
        """
        wanted = need.name.rpartition("#")[2]
        for type in need.type, None:
            _, by_name, suggester = self._table(need.span.source, type)
            if found := by_name.get(wanted) or by_name.get(suggester.closest(wanted) or ""):
                return found
        count, typed, _ = self._table(need.span.source, need.type)
        return next(iter(typed.values())) if count == 1 else None

    def _table(self, schema: Source, type: str | None) -> tuple[int, dict[str, Definition], Suggester]:
        """The constants outside a schema, of one type or of any: their number, by name, and their index."""
        if (schema, type) not in self._tables:
            own = [item for item in self._all if item.span.source is not schema]
            own = [item for item in own if type in (None, str(item.type))]
            by_name = {item.short_name: item for item in reversed(own)}
            self._tables[schema, type] = len(own), by_name, Suggester(by_name)
        return self._tables[schema, type]


class ForeignStruct(Rule):
    """A struct is defined outside a schema that is `closed`.

    A reader whose types are compiled in aborts on any other struct, even one that nothing uses. The
    files that the schema includes, or takes types from, are part of it.

    ```ddl plan.ddl
    // ddllint: closed
    struct Plan { uint room; };
    ```
    ```ddl bad
    include <plan.ddl>
    struct Note { text body; };
    ```
    ```ddl good
    include <plan.ddl>
    type Note = text;
    ```
    """

    name = "contract/foreign-struct"
    option_types: ClassVar = {}
    severity = Severity.ERROR
    hides_findings = False
    supersedes = ("vmake/foreign-struct",)

    def check(self, program: Program) -> Iterator[Finding]:
        contracts = contracts_of(program)
        if not contracts or not contracts.closed:
            return
        schemas, stated = _schema_files(program, contracts.closed), contracts.closed[0]
        for name, struct in program.definitions.items():
            if struct.kind == "struct" and schemas.isdisjoint(program.include_chain(struct)):
                yield self.finding(
                    struct.span,
                    f"the struct `{struct}` is not in `{stated.path}`, and its reader knows no others",
                    help="use the schema's structs; aliases and constants of your own are fine",
                    related=[Related(stated, "the schema is declared `closed`")],
                    definition=name,
                    key="",
                    group=str(stated),
                )


def _schema_files(program: Program, closed: list[Span]) -> set[Source]:
    """The `closed` files, and those that they take types from. A file that includes one is its user."""
    files = {span.source for span in closed}
    chains = {item: set(program.include_chain(item)) for item in program.definitions.values()}
    users = {program.source}
    for item, chain in chains.items():
        if item.span.source in files:
            users |= chain
    while True:
        own = [item for item, chain in chains.items() if not files.isdisjoint(chain)]
        needed = {used.span.source for item in own for used in program.named_types(item)} - users
        if needed <= files:
            return files
        files |= needed


class Invalid(Rule):
    """A contract does not parse, or does not apply to its definition's type, so it is not enforced.

    ```ddl bad
    struct Step {
      text name;  // ddllint: must[1..8]
    };
    ```
    ```ddl good
    struct Step {
      text name;  // ddllint: must[length(1..8)]
    };
    ```
    """

    name = "contract/invalid"
    option_types: ClassVar = {}
    severity = Severity.ERROR
    directives = FORMS
    supersedes = ("unknown-directive",)

    def check(self, program: Program) -> Iterator[Finding]:
        contracts = contracts_of(program)
        if contracts is None:
            return
        for span, error in contracts.errors:
            yield self.finding(
                span, f"this contract is not enforced: {error.message}", help=error.help, key=""
            )
