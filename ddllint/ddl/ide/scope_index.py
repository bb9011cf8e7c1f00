"""Where the text of each file lies in a program: in which scopes, and what it declares there."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

from ddllint.base.source import Source, Span
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Definition, Scope, Struct
from ddllint.ddl.syntax.nodes import Block, Include, Node, Typed
from ddllint.ddl.syntax.tree import Tree
from ddllint.lint.registry import Registry

Target = Definition | Scope


@dataclass
class Inclusion:
    """A file as it stands in one scope. The keys are token indexes."""

    tree: Tree
    scope: Scope
    # The scope in which each member starts, and the scope that follows each brace of a block.
    starts: dict[int, Scope] = field(default_factory=dict)
    braces: dict[int, Scope] = field(default_factory=dict)
    declared: dict[int, Target] = field(default_factory=dict)
    included: dict[int, Tree] = field(default_factory=dict)

    @cached_property
    def ordered_starts(self) -> list[int]:
        return sorted(self.starts)


class ScopeIndex:
    def __init__(self, program: Program, registry: Registry) -> None:
        self.program, self._registry = program, registry
        self.model = model = program._model
        self.root = model.root.tree.source
        self.inclusions: dict[Source, list[Inclusion]] = {}
        self._definitions: dict[tuple[Node, Scope], Definition] = {
            (item.node, item.scope): item for item in [*model.members, *model.structs]
        }
        self._trees = {directive: tree for _, directive, tree in model.includes}
        self._pending = [(unit.tree, model.top) for unit in [*model.preludes, model.root]]
        seen = set()
        for tree, scope in self._pending:
            if (tree, scope) not in seen:
                seen.add((tree, scope))
                inclusion = Inclusion(tree, scope)
                self.inclusions.setdefault(tree.source, []).append(inclusion)
                self._enter(inclusion, tree.members, scope)

    def _enter(self, inclusion: Inclusion, members: list[Node], scope: Scope) -> None:
        for member in members:
            inclusion.starts[member.first] = scope
            if isinstance(member, Block):
                self._enter_block(inclusion, member, scope)
            elif isinstance(member, Typed) and (member, scope) in self._definitions:
                inclusion.declared[member.at] = self._definitions[member, scope]
            elif isinstance(member, Include) and member in self._trees:
                inclusion.included[member.last] = self._trees[member]
                self._pending.append((self._trees[member], scope))

    def _enter_block(self, inclusion: Inclusion, block: Block, scope: Scope) -> None:
        struct = self._definitions.get((block, scope))
        inner = struct.inner if isinstance(struct, Struct) else scope.scopes.get(block.name)
        if inner is not None:
            inclusion.declared[block.at] = struct or named_by(inner)
            inclusion.braces.update({block.at + 1: inner, block.last: scope})
            self._enter(inclusion, block.members, inner)

    def notes(self, target: Target) -> list[str]:
        """What plugins say of a definition, as lines of comment."""
        return [] if isinstance(target, Scope) else self._registry.hover(self.program, target.name)

    @cached_property
    def mentions(self) -> list[tuple[Span, Target]]:
        """The words in comments that plugins take for names, as in a contract."""
        found = self._registry.mentions(self.program)
        if not found:
            return []
        named: dict[str, Target] = {
            **{scope.name: scope for scope in self.model.scopes},
            **self.model.definitions,
        }
        return [(mention.span, named[mention.name]) for mention in found if mention.name in named]

    def declarations(self, target: Target) -> list[Span]:
        """The name in each of its definitions. A scope has several parts, and a struct may be one."""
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
    """A struct and the scope of its name are one thing."""
    struct = scope.parent.types.get(scope.short_name) if scope.parent else None
    return struct if isinstance(struct, Struct) else scope


def kind_of(target: Target) -> str:
    return "scope" if isinstance(target, Scope) else target.kind
