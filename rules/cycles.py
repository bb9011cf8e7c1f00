"""Rules about cycles, which are found on the graph."""

from collections.abc import Iterator
from typing import ClassVar

from ddllint.plugin import (
    Finding,
    Program,
    Related,
    Rule,
    RuleClass,
    Severity,
    Step,
    constant_cycles,
    facts,
    include_cycles,
    type_cycles,
)

_VERBS = {
    "reads": "reads",
    "uses-default": "takes the default of",
    "has-type": "has the type",
    "contains": "has the field",
}
_MAX_NAMED = 8


class _CycleRule(Rule):
    family = "cycles"
    severity = Severity.ERROR
    fatal = True
    kind: ClassVar[str]
    verb: ClassVar[str]
    advice: ClassVar[str]

    def cycles(self, program: Program) -> list[list[Step]]:
        raise NotImplementedError

    def check(self, program: Program) -> Iterator[Finding]:
        # The engine records when it has to break a cycle, so other runs need not build the graph.
        if any(fact.kind == self.kind for fact in program.facts(facts.CycleMet)):
            yield from map(self._finding, self.cycles(program))

    def _finding(self, cycle: list[Step]) -> Finding:
        # Start at one place whichever root reached the cycle and however its lines are ordered, so
        # that it is one finding with one fingerprint.
        first = min(
            range(len(cycle)), key=lambda i: (cycle[i].span.source.path, cycle[i].source.rpartition("#")[2])
        )
        cycle = cycle[first:] + cycle[:first]
        names = [step.source.removeprefix("#") for step in cycle]
        walk = names[:_MAX_NAMED]
        if len(names) > _MAX_NAMED:
            walk.append(f"… {len(names) - _MAX_NAMED:,} more")
        walk.append(names[0])
        flow = [
            Related(
                step.span,
                f"`{name}` {_VERBS.get(step.kind, step.kind)} `{step.target.removeprefix('#')}`",
            )
            for name, step in zip(names, cycle, strict=True)
        ]
        message = f"`{names[0]}` {self.verb}: {' -> '.join(walk)}"
        definition = cycle[0].source if self.kind != "include" else None
        return self.finding(
            cycle[0].span, message, help=self.advice, flow=flow, definition=definition, key="", group=message
        )


class IncludeCycle(_CycleRule):
    """A file includes itself, directly or through others.

    ```ddl bad
    include <main.ddl>
    int port = 80;
    ```
    ```ddl good
    int port = 80;
    ```
    """

    name = "include-cycle"
    kind = "include"
    verb = "includes itself"
    advice = "definitions may come in any order, so files need not include each other"

    def cycles(self, program: Program) -> list[list[Step]]:
        return include_cycles(program.graph)


class TypeCycle(_CycleRule):
    """A struct contains itself, or an alias is defined by itself.

    A struct may reach itself through a pointer, but not through an array, even an empty one.

    ```ddl bad
    struct Tree { Tree[] children; };
    ```
    ```ddl good
    struct Tree { Tree*[] children; };
    ```
    """

    name = "type-cycle"
    kind = "type"
    verb = "is made of itself"
    advice = "only a struct may refer to itself, and only through a pointer"

    def cycles(self, program: Program) -> list[list[Step]]:
        return type_cycles(program.graph)


class ConstantCycle(_CycleRule):
    """A constant's value depends on itself.

    Reading any part of a constant needs all of it. Taking an address needs nothing.

    ```ddl bad
    int[2] sizes = { 1, sizes[0] * 2 };
    ```
    ```ddl good
    int unit = 1;
    int[2] sizes = { unit, unit * 2 };
    ```
    """

    name = "constant-cycle"
    kind = "constant"
    verb = "needs its own value"
    advice = "reading any part of a constant needs all of it; only its address is free to take"

    def cycles(self, program: Program) -> list[list[Step]]:
        met = [fact for fact in program.facts(facts.CycleMet) if fact.kind == self.kind]
        # Build no graph if each cycle is a constant that reads itself, as a large shifted table may.
        direct = [(fact.owner, fact.span) for fact in met if fact.is_direct and fact.owner]
        if len(direct) == len(met) and all(program.definitions[owner.name] is owner for owner, _ in direct):
            return [[Step(owner.name, owner.name, "reads", span)] for owner, span in direct]
        return constant_cycles(program.graph)


RULES: list[RuleClass] = [IncludeCycle, TypeCycle, ConstantCycle]
