"""Resolves every written name and gives each definition its type."""

from collections.abc import Iterator
from typing import Literal

from ddllint.base import limits
from ddllint.ddl.semantics import facts, names
from ddllint.ddl.semantics.definitions import (
    LENGTH,
    ArrayType,
    Definition,
    Field,
    Member,
    Struct,
    StructType,
    Task,
)
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site, token
from ddllint.ddl.semantics.types import BAD, PointerType, Type
from ddllint.ddl.semantics.values import innermost, value_depth
from ddllint.ddl.syntax.nodes import ArrayOf, BaseType, Block, Name, Node, PointerTo, PointerToAny


class Resolver:
    def __init__(self, model: Model) -> None:
        self.model = model
        # The `{…} *` types as written, whose members can be compared once lengths are known.
        self.polymorphic: list[tuple[Member, PointerToAny, PointerType]] = []
        self.unknown: list[facts.UnknownName] = []
        self.unchecked: list[facts.UncheckedName] = []

    def resolve(self) -> None:
        members = self.model.members
        for member in members:
            self._link_types(member, member.written.type, False)
            self._check_names(member)
        self._report_unresolved()
        self._resolve_aliases([member for member in members if member.kind == "alias"])
        for member in members:
            if member.kind != "alias":
                self._give_type(member)
        self._measure_structs()

    def _link_types(self, member: Member, node: Node, by_pointer: bool) -> None:
        if isinstance(node, (Name, Block)):
            found = self._definition(member, node)
            if found is not None:
                member.type_uses.append((found, node, by_pointer))
            elif isinstance(node, Name):
                self._unresolved(member, node, "type")
        elif isinstance(node, ArrayOf):
            self._link_types(member, node.element, by_pointer)
        elif isinstance(node, PointerTo):
            self._link_types(member, node.target, True)
        elif isinstance(node, PointerToAny):
            for part in node.members:
                self._link_types(member, part, True)

    def _definition(self, member: Member, node: Name | Block) -> Definition | None:
        if isinstance(node, Block):
            return member.unit.structs.get(node)
        return None if node.late else names.find_type(member.scope, node.text)

    def _check_names(self, member: Member) -> None:
        written, scope = member.written, member.scope
        if not written.names and not written.casts:
            return
        # A `?` name is allowed only from this token on, which starts a field's default.
        late_from = written.value.first if written.value and isinstance(member, Field) else written.last + 1
        seen: set[str] = set()
        for name in written.names:
            if name.late:
                if name.first < late_from:
                    self._unresolved(member, name, "constant")
            elif name.text not in seen:
                if names.find_constant(scope, name.text) is None:
                    self._unresolved(member, name, "constant")
                else:
                    seen.add(name.text)
        for name in written.casts:
            found = self._definition(member, name)
            if found is None or isinstance(found, Struct):
                self._unresolved(member, name, "cast")

    def _unresolved(self, member: Member, name: Name, wanted: Literal["constant", "type", "cast"]) -> None:
        site = Site(member.unit, name)
        if member.written.damaged:
            return
        if name.late:
            self.model.facts.append(facts.MisplacedQName(site, name.text))
            return
        self.model.unresolved.append((member, name, wanted))
        fact, uncertain = facts.UnknownName(site, name.text, wanted, member), self.model.uncertain_names
        if not names.may_be_lost(member.scope, name.text, uncertain):
            self.unknown.append(fact)
        elif absent := names.absent_definers(member.scope, name.text, uncertain):
            self.unchecked.append(facts.UncheckedName(site, fact, absent))

    def _report_unresolved(self) -> None:
        """Record the unknown names, unless definitions that lost their name to a syntax error explain all.

        After `int = 5;`, one unknown name is taken for the lost one. Two are both reported.
        """
        model = self.model
        nameless = sum(tree.nameless for tree in model.units)
        missing = {names.last_part(fact.missing) for fact in self.unknown} if nameless else set()
        if 0 < len(missing) <= nameless:
            model.uncertain_names |= missing
        else:
            model.facts += self.unknown
        if not nameless:
            model.facts += self.unchecked
        for _, name, wanted in model.unresolved:
            if wanted != "constant" and model.uncertain_names.isdisjoint(name.text.split("#")):
                model.missing_types.add(name.text)

    def _resolve_aliases(self, aliases: list[Member]) -> None:
        """Give aliases their types, each after those that it names. One in a cycle stays BAD."""
        finished: dict[Definition, bool] = {}
        for first in aliases:
            if first in finished:
                continue
            stack = [(first, iter(first.type_uses))]
            while stack:
                alias, uses = stack[-1]
                finished[alias] = False
                use = next(uses, None)
                if use is None:
                    stack.pop()
                    finished[alias] = True
                    self._give_type(alias)
                    continue
                named, node, _ = use
                if isinstance(named, Member) and named not in finished:
                    stack.append((named, iter(named.type_uses)))
                elif not finished.get(named, True):
                    self.model.facts.append(facts.CycleMet(Site(alias.unit, node), "type"))

    def _give_type(self, member: Member) -> None:
        type = self._type(member, member.written.type)
        if type.levels > limits.NESTING:
            site = Site(member.unit, token(member.node.at))
            self.model.facts.append(facts.LimitPassed(site, "type", limits.NESTING))
        elif not (member.kind == "alias" and member.written.damaged):
            member.type = type

    def _type(self, member: Member, node: Node) -> Type:
        if isinstance(node, BaseType):
            return self.model.base_types[node.name]
        if isinstance(node, (Name, Block)):
            found = self._definition(member, node)
            return BAD if found is None or self._is_uncertain(member, node, found) else found.type
        if isinstance(node, ArrayOf):
            element, length = self._type(member, node.element), self._length(member, node.length)
            return BAD if element is BAD else ArrayType(element, length)
        if isinstance(node, PointerTo):
            target = self._type(member, node.target)
            return BAD if target is BAD else PointerType([target], False)
        if isinstance(node, PointerToAny):
            members = [self._type(member, part) for part in node.members]
            if BAD not in members:
                type = PointerType(members, True)
                self.polymorphic.append((member, node, type))
                return type
        return BAD

    def _is_uncertain(self, member: Member, node: Node, found: Definition) -> bool:
        if (
            self.model.has_gaps
            and isinstance(node, Name)
            and names.may_be_hidden(member.scope, node.text, found)
        ):
            return True
        return found.ambiguous

    def _length(self, member: Member, node: Node | None) -> Task | None:
        if node is None:
            return None
        task = Task(LENGTH, member, node, member.scope)
        self.model.lengths.append(task)
        return task

    def _measure_structs(self) -> None:
        """Work out how deep each struct nests, and cut the fields by which one contains itself."""
        finished: dict[Struct, bool] = {}
        for first in self.model.structs:
            if first in finished:
                continue
            stack = [(first, _contained(first))]
            while stack:
                struct, contained = stack[-1]
                finished[struct] = False
                step = next(contained, None)
                if step is None:
                    stack.pop()
                    finished[struct] = True
                    struct.depth = 1 + max([0, *(value_depth(own.type) for own in struct.fields)])
                    continue
                field, inner = step
                if inner not in finished:
                    stack.append((inner, _contained(inner)))
                elif not finished[inner]:
                    field.type = BAD
                    self.model.facts.append(facts.CycleMet(Site(struct.unit, field.node), "type"))


def _contained(struct: Struct) -> Iterator[tuple[Field, Struct]]:
    for field in struct.fields:
        type = innermost(field.type)
        # In a struct that is never closed, what looks like a field may be the next constant.
        if isinstance(type, StructType) and not (struct.damaged and field.written.damaged):
            yield field, type.struct
