"""Walks the files in include order and enters every definition in its scope."""

from collections.abc import Iterator

from ddllint.base import limits
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import (
    Constant,
    Definition,
    Field,
    Member,
    Scope,
    ScopeBlock,
    Struct,
    Unit,
)
from ddllint.ddl.semantics.includes import File
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site, token
from ddllint.ddl.syntax.nodes import Block, Declaration, Include, Node, Typed


class Frame:
    """A list of members being declared. Frames make a stack, as includes nest without bound."""

    def __init__(
        self, members: list[Node], file: File, unit: Unit, scope: Scope, struct: Struct | None
    ) -> None:
        self.members: Iterator[Node] = iter(members)
        self.file = file
        self.unit = unit
        self.scope = scope
        self.struct = struct
        # The scope block that the members are in, and the names of the scope blocks in that so far.
        self.block: ScopeBlock | None = None
        self.block_names: list[str] = []


class Declarer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.repeated_units: set[Unit] = set()

    def declare(self, file: File) -> None:
        stack = [self._enter(file, file.unit, self.model.top)]
        while stack:
            frame = stack[-1]
            for member in frame.members:
                if isinstance(member, Typed):
                    self._member(frame, member)
                elif (inner := self._descend(frame, member)) is not None:
                    stack.append(inner)
                    break
            else:
                stack.pop()

    def _enter(self, file: File, unit: Unit, scope: Scope) -> Frame:
        scope.damaged = scope.damaged or unit.tree.cut_short
        self.model.expansions.append((unit, scope))
        return Frame(unit.tree.members, file, unit, scope, None)

    def _descend(self, frame: Frame, member: Node) -> Frame | None:
        if isinstance(member, Block):
            return self._block(frame, member)
        assert isinstance(member, Include)
        self.model.performed_includes.append((frame.unit, member))
        file = frame.file.targets.get(member)
        if file is None:
            if member in frame.file.generated:
                frame.scope.absent_files.append(frame.file.generated[member])
            else:
                frame.scope.damaged = True
            return None
        included = self._enter(file, Unit(file.unit.tree, frame.unit, member), frame.scope)
        included.block, included.block_names = frame.block, frame.block_names
        return included

    def _block(self, frame: Frame, block: Block) -> Frame | None:
        scope, unit, name = frame.scope, frame.unit, block.name
        if scope.depth >= limits.NESTING:
            scope.damaged = True
            self.model.facts.append(facts.LimitPassed(Site(unit, token(block.at)), "scopes", limits.NESTING))
            return None
        existing: Definition | None = scope.constants.get(name) or scope.types.get(name)
        clashes = existing is not None and (block.is_struct or not isinstance(existing, Struct))
        if existing is not None and clashes and not self._clash(unit, block, existing):
            return None
        inner = self._inner_scope(frame, block, apart=clashes and isinstance(existing, Struct))
        if not block.is_struct:
            opened = Frame(block.members, frame.file, unit, inner, None)
            opened.block = ScopeBlock(unit, block, frame.block_names, len(frame.block_names))
            frame.block_names.append(name)
            return opened
        struct = unit.structs[block] = Struct(scope, inner, unit, block)
        self.model.structs.append(struct)
        if not clashes:
            scope.types[name] = self.model.definitions[struct.name] = struct
        return Frame(block.members, frame.file, unit, inner, struct)

    def _inner_scope(self, frame: Frame, block: Block, apart: bool) -> Scope:
        """The scope of a block. A duplicate struct's is kept `apart`, or its members would clash too."""
        inner = None if apart else frame.scope.scopes.get(block.name)
        if inner is None:
            inner = Scope(block.name, frame.scope, frame.unit, block)
            if not apart:
                frame.scope.scopes[block.name] = inner
                self.model.scopes.append(inner)
        return inner

    def _member(self, frame: Frame, node: Typed) -> None:
        scope, unit, short = frame.scope, frame.unit, node.name
        if node.kind == "field":
            assert frame.struct is not None
            self._field(frame.struct, unit, node)
            return
        existing: Definition | None = scope.constants.get(short) or scope.types.get(short)
        if existing is not None and not self._clash(unit, node, existing):
            return
        if existing is None and short in scope.scopes:
            self._duplicate(unit, node, scope.scopes[short])
        name = f"{scope.name}#{short}"
        member: Member
        if node.kind == "constant":
            member = constant = Constant(name, scope, unit, node)
            constant.block = frame.block
            self.model.constants.append(constant)
            if existing is None:
                scope.constants[short] = constant
        else:
            member = Member(name, scope, unit, node)
            if existing is None:
                scope.types[short] = member
        self.model.members.append(member)
        self.model.definitions.setdefault(name, member)

    def _field(self, struct: Struct, unit: Unit, node: Typed) -> None:
        field = Field(struct, unit, node)
        self.model.members.append(field)
        if (first := struct.find_field(node.name)) is not None:
            self._duplicate(unit, node, first)
            struct.damaged = True
            return
        struct.positions[node.name] = field.position
        struct.fields.append(field)
        if self.model.owns(struct):
            self.model.definitions[field.name] = field

    def _clash(self, unit: Unit, node: Declaration, existing: Definition) -> bool:
        """Record a duplicate definition. False if it is the same text, included twice, and can be skipped."""
        if existing.node is node:
            self._repeated_file(unit, existing)
            return False
        # What a definition with a syntax error was meant to be is not known.
        if not (node.damaged or existing.node.damaged or unit.tree.misnested):
            self._duplicate(unit, node, existing)
        existing.ambiguous = True
        self.model.uncertain_names.add(node.name)
        return True

    def _duplicate(self, unit: Unit, node: Declaration, first: Definition | Scope) -> None:
        self.model.facts.append(facts.Duplicate(Site(unit, token(node.at)), first.name, first.span))

    def _repeated_file(self, unit: Unit, existing: Definition) -> None:
        """Record that a file entered a scope twice: one fact, however much the file defines."""
        first = existing.unit
        while unit.parent and first.parent and unit.include is first.include:
            unit, first = unit.parent, first.parent
        if unit.parent is None:
            unit, first = first, unit
        if unit in self.repeated_units:
            return
        self.repeated_units.add(unit)
        site = Site(unit.parent, unit.include) if unit.parent and unit.include else Site(unit, existing.node)
        self.model.facts.append(facts.RepeatedInclude(site, existing.name, first.via() or existing.span))
