"""A DDL program as rules see it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple, TypeVar, cast

from ddllint.base import limits
from ddllint.base.data_path import DataPath
from ddllint.base.source import Source, Span
from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.comments import comments, inclusions_of
from ddllint.ddl.semantics.definitions import DONE, FAILED, Constant, Definition, Field, Member, Scope, Unit
from ddllint.ddl.semantics.file_uses import file_uses
from ddllint.ddl.semantics.initializers import nearest_expression
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.positional import PositionalList, positional_lists
from ddllint.ddl.semantics.types import BAD
from ddllint.ddl.semantics.values import export
from ddllint.ddl.syntax.nodes import ArrayOf, Node, PointerTo, PointerToAny
from ddllint.lint.directives import Directive, read_directives
from ddllint.lint.entry_names import DefinedNames, matching
from ddllint.lint.language import BaseProgram
from ddllint.lint.ordering import FileUses

if TYPE_CHECKING:
    import networkx as nx

    from ddllint.ddl.semantics.build import Build
    from ddllint.ddl.semantics.provenance import Origin, Provenance
    from ddllint.ddl.semantics.references import References

F = TypeVar("F")


class Annotation(NamedTuple):
    """A `// ddllint:` directive, with the definition that it is attached to as `subject`, and its scope."""

    span: Span
    argument: Span | None
    subject: Definition | None
    scope: Scope


class Program(BaseProgram):
    """A root file with its preludes and includes, evaluated as far as its errors allow.

    Names are absolute: `#A#x`, and `#S.a` for a field.
    """

    language = "ddl"

    def __init__(self, build: Build, extra_facts: Iterable[object] = ()) -> None:
        self._build = build
        self._cached_results: dict[object, object] = {}
        # The kinds of fact that cost too much to find unless a rule asks for them.
        self._on_demand: dict[type, Callable[[], Iterable[object]]] = {
            facts.Binding: self._bindings,
            PositionalList: lambda: positional_lists(self._model),
            FileUses: self._file_uses,
            DefinedNames: lambda: [DefinedNames(self.definitions)],
        }
        self._model = model = build.evaluate()
        syntax = [fact for unit in model.units.values() for fact in _syntax_facts(unit)]
        super().__init__(model.root.tree.source, [*syntax, *model.facts, *extra_facts])

    @cached_property
    def sources(self) -> Sequence[Source]:
        return list(dict.fromkeys([self.source, *(tree.source for tree in self._model.units)]))

    def inclusions(self, source: Source) -> int:
        return self._inclusions[source]

    @cached_property
    def _inclusions(self) -> Counter[Source]:
        return Counter(unit.tree.source for unit, _ in self._model.expansions)

    @property
    def is_whole(self) -> bool:
        model = self._model
        if model.has_gaps or any(tree.problems for tree in model.units):
            return False
        tasks = [member.task for member in model.members if isinstance(member, Constant | Field)]
        return all(task.state != FAILED for task in (*tasks, *model.lengths))

    def damaged_sources(self) -> Sequence[Source]:
        return [tree.source for tree in self._model.units if tree.problems]

    def failed_definitions(self) -> Sequence[tuple[str, Span]] | None:
        model = self._model
        is_damaged = model.has_gaps or model.uncertain_names or any(tree.problems for tree in model.units)
        if is_damaged or any(self.facts(facts.LimitPassed)):
            return None
        failed = [member for member in model.members if _may_be_unfinished(member)]
        failed += [task.owner for task in model.lengths if task.state != DONE]
        # A value that is dropped from its list is not evaluated.
        kinds = facts.SurplusInitializers, facts.UnknownInitializer, facts.RepeatedInitializer
        dropping = [fact.owner for fact in model.facts if isinstance(fact, kinds) and fact.owner]
        return [(one.name, one.full_span) for one in dict.fromkeys([*failed, *dropping])]

    def unchecked_names(self) -> Sequence[Span]:
        return [fact.name_span for fact in self.facts(facts.UncheckedName)]

    @property
    def definitions(self) -> Mapping[str, Definition]:
        """Every constant, alias, struct and field, in source order."""
        return self._model.definitions

    def facts(self, kind: type[F]) -> Iterator[F]:
        if find := self._on_demand.pop(kind, None):
            with limits.room_to_work():
                self._record(find())
        return super().facts(kind)

    def _bindings(self) -> Iterable[object]:
        from ddllint.ddl.semantics.bindings import Tracer

        return Tracer(self._model).bindings(True)

    def _file_uses(self) -> Iterable[object]:
        uses = file_uses(self._model)
        return [FileUses({user.path: [source.path for source in uses[user]] for user in uses})]

    def build_graph(self) -> nx.MultiDiGraph[str]:
        from ddllint.ddl.graph.build import build_graph

        with limits.room_to_work():
            return build_graph(self._model)

    @cached_property
    def values(self) -> dict[str, object]:
        """The constants that have a value, in the form of `ddllint.evaluate`."""
        # On the way to the size limit, values reach sizes that are allowed but take minutes to export.
        passed_limit = any(fact.what == "value" for fact in self.facts(facts.LimitPassed))
        with limits.room_to_work():
            return {
                name: export(constant.task.value, constant.type)
                for name, constant in self.definitions.items()
                if isinstance(constant, Constant)
                and constant.task.state == DONE
                and (not passed_limit or constant.task.cells <= limits.CELLS_BESIDE_A_RUNAWAY)
            }

    def value(self, name: str) -> object:
        """One entry of `values`, without making the others. Raises KeyError if there is none."""
        constant = self.definitions[name]
        if not isinstance(constant, Constant) or constant.task.state != DONE:
            raise KeyError(name)
        with limits.room_to_work():
            return export(constant.task.value, constant.type)

    def part(self, name: str) -> Part:
        """The value of a constant, to be read piece by piece. Raises KeyError for any other name."""
        constant = self.definitions[name]
        if not isinstance(constant, Constant):
            raise KeyError(name)
        return Part.of(constant)

    def origin(self, part: Part) -> Origin:
        """How a part got its value: from an expression of its own, a default, padding, `null` or a copy."""
        with limits.room_to_work():
            return self._provenance.origin(part)

    def copied_from(self, part: Part) -> Part | None:
        """The part of another constant whose value a part took as it is, if it did."""
        with limits.room_to_work():
            return self._provenance.copied_from(part)

    @cached_property
    def _provenance(self) -> Provenance:
        from ddllint.ddl.semantics.provenance import Provenance

        return Provenance(self._model)

    def span_of(self, path: str) -> Span:
        """Where a part of a constant, like `#a.b[2]`, is written.

        For a part that a default, padding or a copy supplies, it is the expression around it.
        """
        name, steps = DataPath.parse(path)
        constant = self.definitions[name]
        if not isinstance(constant, Constant):
            raise KeyError(path)
        if constant.written.value is None:
            return constant.span
        return constant.unit.span_of(nearest_expression(constant.written.value, constant.type, steps))

    def find_constant(self, name: str, scope: Scope | None = None) -> Constant | None:
        """What a name like `x` or `A#x` means in a scope; by default, in the global one."""
        return names.find_constant(scope or self._model.top, name)

    def find_type(self, name: str, scope: Scope | None = None) -> Definition | None:
        """The struct or alias that a name means in a scope; by default, in the global one."""
        return names.find_type(scope or self._model.top, name)

    def is_uncertain(self, name: str, scope: Scope | None = None) -> bool:
        """Whether the name is defined twice, or may be defined in text that is broken or absent."""
        return names.may_be_lost(scope or self._model.top, name, self._model.uncertain_names)

    def references(self, definition: Definition) -> list[Span]:
        """The names that refer to a definition, file by file in source order, without its declaration.

        A name that can mean several definitions, like a `?` name, is a reference to each of them.
        """
        return self._references.to(definition)

    @cached_property
    def _references(self) -> References:
        from ddllint.ddl.semantics.references import References

        return References(self._model)

    def times_written(self, word: str) -> int:
        """How often a word stands in the program's files, outside comments and strings."""
        return self._words[word] + self._words[f"?{word}"]

    @cached_property
    def _words(self) -> Counter[str]:
        return Counter(chain.from_iterable(tree.tokens.words for tree in self._model.units))

    def entry_points(self, patterns: Iterable[str]) -> list[str]:
        """The definitions that patterns of the config's `entry-points` stand for."""
        return [name for pattern in patterns for name in matching(pattern, self.definitions)]

    def named_types(self, definition: Definition) -> list[Definition]:
        """The structs and aliases that are named in the written type of a constant, field or alias."""
        return [used for used, _, _ in definition.type_uses]

    def named_types_by_place(self, definition: Definition) -> dict[tuple[int, ...], Definition]:
        """`named_types`, each by the steps that lead to it from the whole type.

        A step is 0 for an array's element, or the position among a pointer's members. So `Port` is at
        `(1, 0)` in `{text, Port[]} *`.
        """
        named = {node: used for used, node, _ in definition.type_uses}
        pending = [(definition.written.type, tuple[int, ...]())] if isinstance(definition, Member) else []
        for node, steps in pending:
            pending += [(inner, (*steps, at)) for at, inner in enumerate(_inner_types(node))]
        return {steps: named[node] for node, steps in pending if node in named}

    def include_chain(self, definition: Definition) -> Iterator[Source]:
        """A definition's file, then the file that includes that one, and so on up to a root or prelude."""
        unit: Unit | None = definition.unit
        while unit is not None:
            yield unit.tree.source
            unit = unit.parent

    def includes(self) -> Iterator[Span]:
        """Each include that loading the program performs, in order and with repeats. Cycles are cut."""
        model = self._model
        # Includes that pass the size limit are not expanded, so each is known only once.
        performed = model.performed_includes or [(unit, directive) for unit, directive, _ in model.includes]
        return (unit.span_of(directive) for unit, directive in performed)

    def annotations(self, form: str, *, malformed: bool = False) -> Iterator[Annotation]:
        """The directives of a form, like `must[CONDITIONS]`: once for each inclusion of their file.

        With `malformed`, those that have its name but not its shape.
        """
        for source, found in self._directives.items():
            wanted = [one for one in found if (one.misfits if malformed else one.fits)(form)]
            if not wanted:
                continue
            for inclusion in inclusions_of(self._model, source):
                for directive in wanted:
                    subject = inclusion.subject(directive.comment)
                    scope = subject.scope if subject else inclusion.outermost
                    span = replace(directive.span, via=inclusion.unit.via())
                    yield Annotation(span, directive.argument, subject, scope)

    @cached_property
    def _directives(self) -> dict[Source, list[Directive]]:
        return {source: read_directives(source, comments) for source in self.sources}

    def once(self, reading: Callable[[Program], F]) -> F:
        """`reading(self)`, worked out on the first call, so that a plugin's rules can share it."""
        if reading not in self._cached_results:
            self._cached_results[reading] = reading(self)
        return cast(F, self._cached_results[reading])

    def for_target(self, int_bits: int, ulen_bits: int) -> Program:
        """The same sources, evaluated with other integer widths."""
        from ddllint.ddl.semantics.build import Build
        from ddllint.ddl.semantics.loader import Target

        build, target = self._build, Target(int_bits, ulen_bits)
        if target == self._model.target:
            return self
        return Program(Build(build.root, build.preludes, build.loader, target))


def _may_be_unfinished(member: Member) -> bool:
    """A default with a `?` name is evaluated only by its users, which an error may have stopped."""
    if member.type is BAD or (isinstance(member, Field) and member.late):
        return True
    return isinstance(member, Constant | Field) and member.task.state != DONE


def _inner_types(node: Node) -> list[Node]:
    if isinstance(node, ArrayOf):
        return [node.element]
    if isinstance(node, PointerTo):
        return [node.target]
    return node.members if isinstance(node, PointerToAny) else []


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
