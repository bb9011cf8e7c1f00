"""A DDL program as rules see it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from ddllint import limits
from ddllint.lint.language import BaseProgram
from ddllint.semantics import facts
from ddllint.semantics.definitions import DONE, FAILED, Constant, Definition, Field, Unit
from ddllint.semantics.initializers import node_at
from ddllint.semantics.values import export
from ddllint.source import Source, Span

if TYPE_CHECKING:
    import networkx as nx

    from ddllint.semantics.build import Build

F = TypeVar("F")
_PATH = re.compile(r"([^.\[]*)(.*)", re.DOTALL)


class Program(BaseProgram):
    """A root file with its preludes and includes, evaluated as far as its errors allow.

    Names are absolute: `#A#x`, and `#S.a` for a field.
    """

    def __init__(self, build: Build, extra_facts: Iterable[object] = ()) -> None:
        self._build = build
        self._model = model = build.evaluate()
        syntax = [fact for unit in model.units.values() for fact in _syntax_facts(unit)]
        super().__init__(model.root.tree.source, [*syntax, *model.facts, *extra_facts])

    @cached_property
    def sources(self) -> Sequence[Source]:
        return list(dict.fromkeys([self.source, *(tree.source for tree in self._model.units)]))

    def inclusions(self, source: Source) -> int:
        return self._model.inclusions[source]

    @property
    def is_whole(self) -> bool:
        model = self._model
        if model.has_gaps or any(tree.problems for tree in model.units):
            return False
        tasks = [member.task for member in model.members if isinstance(member, Constant | Field)]
        return all(task.state != FAILED for task in (*tasks, *model.lengths))

    @property
    def definitions(self) -> Mapping[str, Definition]:
        """Every constant, alias, struct and field, in source order."""
        return self._model.definitions

    def facts(self, kind: type[F]) -> Iterator[F]:
        if kind is facts.Binding and kind not in self._facts:
            from ddllint.semantics.bindings import Tracer

            with limits.room_to_work():
                self._facts[kind] = list(Tracer(self._model).bindings(True))
        return super().facts(kind)

    def build_graph(self) -> nx.MultiDiGraph[str]:
        from ddllint.graph.build import build_graph

        with limits.room_to_work():
            return build_graph(self._model)

    @cached_property
    def values(self) -> dict[str, object]:
        """The constants that have a value, in the form of `ddllint.evaluate`."""
        # Values that run away pass through sizes that are allowed, but take minutes to write out.
        ran_away = any(fact.what == "value" for fact in self.facts(facts.LimitPassed))
        with limits.room_to_work():
            return {
                name: export(constant.task.value, constant.type)
                for name, constant in self.definitions.items()
                if isinstance(constant, Constant)
                and constant.task.state == DONE
                and (not ran_away or constant.task.cells <= limits.CELLS_BESIDE_A_RUNAWAY)
            }

    def value(self, name: str) -> object:
        """One entry of `values`, without making the others. Raises KeyError if there is none."""
        constant = self.definitions[name]
        if not isinstance(constant, Constant) or constant.task.state != DONE:
            raise KeyError(name)
        with limits.room_to_work():
            return export(constant.task.value, constant.type)

    def span_of(self, path: str) -> Span:
        """Where a part of a constant, like `#a.b[2]`, is written.

        For a part that a default, padding or a copy supplies, it is the expression around it.
        """
        match = _PATH.match(path)
        constant = self.definitions[match[1]] if match else None
        if not match or not isinstance(constant, Constant):
            raise KeyError(path)
        value = constant.written.value
        return constant.unit.span_of(node_at(value, constant.type, match[2])) if value else constant.span

    def for_target(self, int_bits: int, ulen_bits: int) -> Program:
        """The same sources, evaluated with other integer widths."""
        from ddllint.semantics.build import Build
        from ddllint.semantics.loader import Target

        build, target = self._build, Target(int_bits, ulen_bits)
        return (
            self
            if target == self._model.target
            else Program(Build(build.root, build.preludes, build.loader, target))
        )


def _syntax_facts(unit: Unit) -> Iterator[object]:
    tree, source = unit.tree, unit.tree.source
    for problem in tree.problems:
        span = Span(source, problem.start, problem.end, unit.via())
        edits = tuple((source.span(start, end), text) for start, end, text in problem.edits)
        opener = None if problem.opener is None else source.span(problem.opener, problem.opener + 1)
        yield facts.SyntaxProblem(
            span, problem.message, problem.help, edits, problem.certain, opener, problem.is_limit
        )
    for index, offsets, value in tree.odd_escapes:
        span = unit.span(index, index)
        escapes = tuple(Span(source, span.start + at, span.start + at + 2, span.via) for at in offsets)
        yield facts.OddEscape(span, escapes, value)
