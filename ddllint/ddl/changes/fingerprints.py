"""Recognizes an item of a list in another revision, however it is spelt there.

The engine cannot do that: it evaluates an item for the field that it fills, which may be the wrong one.
"""

import operator
from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from functools import cache, reduce

from ddllint.ddl.changes.default_literals import is_default
from ddllint.ddl.changes.lineage import Lineage
from ddllint.ddl.changes.written import children, descendants, is_braced, written_fields
from ddllint.ddl.semantics import names
from ddllint.ddl.semantics.definitions import DONE, ArrayType, Constant, Field, Member, StructType
from ddllint.ddl.semantics.types import Type
from ddllint.ddl.semantics.values import added_dimensions
from ddllint.ddl.syntax import nodes
from ddllint.ddl.syntax.nodes import List, Name, Node, Number, String

_BLANKS = (0, "", None, ())
NameKey = Callable[[Constant], Hashable]


def name_keys(later: Mapping[Constant, Constant]) -> NameKey:
    """Gives a constant one key in both revisions. `later` says what the old constants are now.

    A number or text has its earlier value, so `{ K }` is untouched whatever `K` is now. A constant that only
    one side has is known by its `literals`, or if it has none, like `{ &file }`, by those of what it names.
    """
    earlier = {old: old for old in later} | {new: old for old, new in later.items()}
    literals_of = cache(literals)

    @cache
    def key(constant: Constant) -> Hashable:
        task = earlier.get(constant, constant).task
        if task.state == DONE and isinstance(task.value, int | str):
            return task.value
        if constant in earlier:
            return "#", earlier[constant].name
        inside = descendants(constant.written.value or constant.node)
        named = (names.find_constant(constant.scope, one.text) for one in inside if isinstance(one, Name))
        return "#", literals_of(constant) or frozenset(literals_of(one) for one in named if one)

    return key


def literals(constant: Constant) -> frozenset[Hashable]:
    """The numbers and texts in a constant, which neither a shift nor its migration changes."""
    inside = descendants(constant.written.value or constant.node)
    return frozenset(one.value for one in inside if isinstance(one, Number | String) and one.value)


class Fingerprints:
    """Keys for comparing the items of one definition with those of another revision."""

    def __init__(self, lineage: Lineage, owner: Member, is_old: bool, name_key: NameKey) -> None:
        self.lineage, self.owner, self.is_old, self._name_key = lineage, owner, is_old, name_key
        # The lists that may have been paired with the wrong earlier one, and must not be rewritten.
        self.ambiguous: set[Node] = set()
        self._names: dict[str, Hashable] = {}
        self._exact: dict[Node, Hashable] = {}
        self._leaves: dict[Node, Counter[Hashable]] = {}

    def exact(self, node: Node) -> Hashable:
        """Equal for items with the same values in the same positions."""
        if isinstance(node, Number | String):
            return node.value
        if isinstance(node, Name):
            if node.text not in self._names:
                constant = names.find_constant(self.owner.scope, node.text)
                self._names[node.text] = self._name_key(constant) if constant else ("#", node.text)
            return ("?", node.text) if node.late else self._names[node.text]
        if node not in self._exact:
            self._exact[node] = self._compound(node)
        return self._exact[node]

    def _compound(self, node: Node) -> Hashable:
        exact = self.exact
        match node:
            case List():
                return tuple([exact(item) for item in node.items])
            case nodes.Chain():
                return _folded(node.operators, [exact(part) for part in node.operands])
            case nodes.Access():
                return ".", exact(node.base), *filter(None, map(self._step, node.steps))
            case nodes.Unary():
                inner = exact(node.operand)
                is_sign = node.operator in "+-" and isinstance(inner, int)
                return _folded(["+", node.operator], [0, inner]) if is_sign else (node.operator, inner)
            case nodes.NamedList():
                entries = frozenset((one.field, exact(one.value)) for group in node.groups for one in group)
                return "named", node.base and exact(node.base), entries
            case nodes.Ip():
                return ".".join(str(part.value) for part in node.parts)
            case nodes.Cast():
                return exact(node.operand)
        return None

    def _step(self, step: nodes.Step) -> Hashable:
        """A migration renames fields and adds or removes `[0]`, so neither counts."""
        if step.index:
            return self.exact(step.index)
        return None if step.field in self.lineage.renamed else step.field

    def leaves(self, node: Node) -> Counter[Hashable]:
        """The values in an item other than zeros. Moving, padding, naming and wrapping keep them."""
        if node not in self._leaves:
            found = self._leaves[node] = Counter()
            if is_braced(node):
                for child in children(node):
                    found.update(self.leaves(child))
            elif (key := self.exact(node)) not in _BLANKS:
                found[key] = 1
        return self._leaves[node]

    def as_written_for(self, node: Node, type: Type) -> Hashable:
        """What an item gives to the fields of an old type. Respelling it leaves this as it was."""
        if isinstance(node, List) and isinstance(type, ArrayType):
            return tuple([self.as_written_for(item, type.element) for item in node.items])
        if not is_braced(node) or not isinstance(type, StructType):
            return self.exact(node)
        given = written_fields(node, type.struct)
        if len(given) != len(children(node)):  # It has a base, or does not fit the type.
            return self.exact(node)
        values = ((field, item) for field, item in given.items() if not is_default(item, self.owner, field))
        return frozenset([(field, self.as_written_for(item, field.type)) for field, item in values])

    def meaning(self, node: Node, old: Type, new: Type) -> Hashable:
        """What an item gives to the surviving fields. Migrating it rightly leaves this as it was."""
        if not is_braced(node):
            return self.exact(node)
        if isinstance(old, StructType) and isinstance(new, StructType):
            return self._struct_meaning(node, old, new)
        if not isinstance(node, List):
            return self.exact(node)
        if isinstance(old, ArrayType) and isinstance(new, ArrayType) and not added_dimensions(old, new):
            return tuple([self.meaning(item, old.element, new.element) for item in node.items])
        return self.exact(node)

    def _struct_meaning(self, node: Node, old: StructType, new: StructType) -> Hashable:
        found = self.lineage.fields(old.struct, new.struct)
        if found is None:
            return self.exact(node)
        parts: list[tuple[Field, Hashable]] = []
        partners = found.successors if self.is_old else found.predecessors
        for field, item in written_fields(node, found.old if self.is_old else found.new).items():
            if other := partners.get(field):
                before, after = (field, other) if self.is_old else (other, field)
                if before in found.retyped and added_dimensions(before.type, after.type):
                    parts.append((after, frozenset(self.leaves(item))))
                elif not is_default(item, self.owner, after):
                    parts.append((after, self.meaning(item, before.type, after.type)))
        return frozenset(parts)


def _folded(operators: list[str], parts: list[Hashable]) -> Hashable:
    """The result of a sum or product of plain values, so that `2*3` is `6`."""
    kinds, signs = set(map(type, parts)), set(operators)
    if kinds == {int} and signs <= {"+", "-"}:
        terms = zip(operators, parts, strict=True)
        return sum(-part if sign == "-" else part for sign, part in terms if isinstance(part, int))
    if (kinds == {int} and signs == {"*"}) or (kinds == {str} and signs == {"+"}):
        return reduce(operator.mul if signs == {"*"} else operator.add, parts)
    return *operators, *parts
