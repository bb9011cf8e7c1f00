"""Indexes a program by token: the scope that each part of a file lies in, and what it declares there."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from ddllint.base.source import Source, Span
from ddllint.ddl.semantics.definitions import Definition, Scope, Struct, Unit
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.syntax.nodes import Block, Include, Node, Typed
from ddllint.ddl.syntax.tree import Tree

# Anything that a name can refer to.
Target = Definition | Scope


@dataclass
class Inclusion:
    """A file as it is included in one scope. The keys are token indexes."""

    unit: Unit
    scope: Scope
    # The scope in which each member starts, and the scope that follows each brace of a block.
    starts: dict[int, Scope] = field(default_factory=dict)
    braces: dict[int, Scope] = field(default_factory=dict)
    declared: dict[int, Target] = field(default_factory=dict)
    included: dict[int, Tree] = field(default_factory=dict)

    @property
    def tree(self) -> Tree:
        return self.unit.tree

    @cached_property
    def ordered_starts(self) -> list[int]:
        return sorted(self.starts)


class ScopeIndex:
    """`inclusions` has each file once for each scope that it is included in."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.root = model.root.tree.source
        self.inclusions: dict[Source, list[Inclusion]] = {}
        self._definitions: dict[tuple[Node, Scope], Definition] = {
            (item.node, item.scope): item for item in [*model.members, *model.structs]
        }
        self._trees = {directive: tree for _, directive, tree in model.includes}
        # Includes that pass the size limit are not expanded, and then no file has entered a scope.
        expansions = model.expansions or [(unit, model.top) for unit in model.units.values()]
        seen = set()
        for unit, scope in expansions:
            if (unit.tree, scope) not in seen:
                seen.add((unit.tree, scope))
                inclusion = Inclusion(unit, scope)
                self.inclusions.setdefault(unit.tree.source, []).append(inclusion)
                self._enter(inclusion, unit.tree.members, scope)

    def _enter(self, inclusion: Inclusion, members: list[Node], scope: Scope) -> None:
        for member in members:
            inclusion.starts[member.first] = scope
            if isinstance(member, Block):
                self._enter_block(inclusion, member, scope)
            elif isinstance(member, Typed) and (member, scope) in self._definitions:
                inclusion.declared[member.at] = self._definitions[member, scope]
            elif isinstance(member, Include) and member in self._trees:
                inclusion.included[member.last] = self._trees[member]

    def _enter_block(self, inclusion: Inclusion, block: Block, scope: Scope) -> None:
        struct = self._definitions.get((block, scope))
        inner = struct.inner if isinstance(struct, Struct) else scope.scopes.get(block.name)
        if inner is not None:
            inclusion.declared[block.at] = struct or named_by(inner)
            inclusion.braces.update({block.at + 1: inner, block.last: scope})
            self._enter(inclusion, block.members, inner)

    def declarations(self, target: Target) -> list[Span]:
        """The name in each of a target's declarations. A scope can have several, and a struct may be one."""
        if not isinstance(target, Scope | Struct):
            return [target.span]
        return self._blocks.get(target, [target.span])

    @cached_property
    def _blocks(self) -> dict[Target, list[Span]]:
        found: dict[Target, list[Span]] = {}
        for inclusions in self.inclusions.values():
            for inclusion in inclusions:
                for index, target in inclusion.declared.items():
                    if isinstance(target, Scope | Struct):
                        found.setdefault(target, []).append(inclusion.tree.span(index, index))
        return found


def named_by(scope: Scope) -> Target:
    """What a scope's name refers to: the struct of that name if there is one, and else the scope."""
    struct = scope.parent.types.get(scope.short_name) if scope.parent else None
    return struct if isinstance(struct, Struct) else scope


def kind_of(target: Target) -> str:
    return "scope" if isinstance(target, Scope) else target.kind
