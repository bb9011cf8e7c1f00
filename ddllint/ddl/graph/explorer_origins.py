"""The origins of a program's values, as links that the page joins into chains."""

from __future__ import annotations

from collections.abc import Collection, Container
from functools import cache

from ddllint.base.data_path import format_steps
from ddllint.base.source import Source
from ddllint.ddl.graph.origin_steps import describe
from ddllint.ddl.graph.struct_index import too_large
from ddllint.ddl.semantics.affected import Affected
from ddllint.ddl.semantics.definitions import CONSTANT, Constant, Field, Task
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.provenance import Origin, Provenance
from ddllint.lint.origin_tree import OriginLink, OriginTree

# In characters. Tracing a longer definition that reads no other value takes most of the time of writing
# a page, and can find only padding and `null`.
_LONG_TABLE = 10_000


def origin_trees(
    provenance: Provenance, constants: Collection[Constant], private: Container[Source], withheld: Affected
) -> dict[str, OriginTree]:
    """By the name of a constant or the key of a default. No link tells of a value that is `withheld`."""
    oversized = too_large(constants)
    builder = _Builder(provenance, private, withheld, oversized)
    for constant in constants:
        if constant.task.reads or len(constant.full_span.text) <= _LONG_TABLE:
            builder.add(Part.of(constant), with_literals=False)
    builder.add_referenced()
    return builder.trees


class _Builder:
    def __init__(
        self, provenance: Provenance, private: Container[Source], withheld: Affected, oversized: set[Constant]
    ) -> None:
        self.trees: dict[str, OriginTree] = {}
        self._provenance, self._private, self._withheld = provenance, private, withheld
        self._oversized = oversized
        self._reads_constants = cache(_reads_constants)
        self._referenced: list[Part] = []
        self._keys: dict[tuple[Task, tuple[int, ...]], str] = {}
        self._default_links: dict[tuple[Task, tuple[int, ...]], OriginLink] = {}

    def add(self, part: Part, with_literals: bool) -> None:
        if part.owner.unit.tree.source in self._private or part.owner in self._oversized:
            return
        tree = self.trees.setdefault(_root_key(part.task), OriginTree())
        for inner in part.descent():
            tree = tree.parts.setdefault(inner.step, OriginTree())
        self._fill(tree, self._provenance.origin(part), with_literals)

    def add_referenced(self) -> None:
        """Add the parts that links lead to. A default's literals get no link: the link to it quotes them."""
        for part in self._referenced:
            self.add(part, with_literals=isinstance(part.owner, Constant))

    def _fill(self, tree: OriginTree, origin: Origin, with_literals: bool) -> None:
        part = origin.part
        if self._withheld.resizes(part.type):
            return
        tree.link = self._link(origin, with_literals) or tree.link
        # In any other kind, the parts have the origin of the whole.
        if origin.kind not in ("written", "padding", "conversion"):
            return
        for inner in part:
            inner_origin = self._provenance.origin_within(origin, inner)
            is_padding = inner_origin.kind == "padding"
            step = f"[{inner.index}..]" if is_padding else inner.step
            branch = tree.parts.get(step) or OriginTree()
            self._fill(branch, inner_origin, with_literals)
            if branch.link or branch.parts:
                tree.parts[step] = branch
            if is_padding:
                break

    def _link(self, origin: Origin, with_literals: bool) -> OriginLink | None:
        part, source = origin.part, origin.source
        if not isinstance(part.raw, list) and part in self._withheld:
            return None
        if origin.field is not None and origin.field.unit.tree.source in self._private:
            return None
        if origin.field is not None and source is not None:
            return self._default_link(origin, origin.field, source)
        if origin.kind == "written" and not self._reads_constants(part.task):
            inputs = []
        else:
            inputs = [one for one in self._provenance.inputs(origin) if one is not source]
        # The words for `rows[i]` name the row, and so tell `i`.
        if any(one in self._withheld for one in inputs):
            return None
        if origin.kind == "written" and not inputs and not with_literals:
            return None
        span = (origin.field.default or origin.field.span) if origin.field else origin.span
        key = "" if source is None else self._refer(source)
        return OriginLink(describe(origin), span, key, tuple(map(self._refer, inputs)))

    def _default_link(self, origin: Origin, field: Field, source: Part) -> OriginLink:
        """Most links are to defaults, and all uses of one share theirs."""
        key = source.task, source.positions
        if key not in self._default_links:
            span = field.default or field.span
            self._default_links[key] = OriginLink(describe(origin), span, self._refer(source), ())
        return self._default_links[key]

    def _refer(self, part: Part) -> str:
        """The key of a part, whose own origin is then needed too."""
        identity = part.task, part.positions
        if identity not in self._keys:
            self._keys[identity] = _root_key(part.task) + format_steps(part.data_path.steps)
            self._referenced.append(part)
        return self._keys[identity]


def _root_key(task: Task) -> str:
    """A constant's name, or `#Style:color@#Night` for the default of `Style.color` in the scope `Night`.

    A default has a value for each scope that binds its `?` names. A `.` would be read as the first step.
    """
    owner = task.owner
    if isinstance(owner, Field):
        return f"{owner.struct.name}:{owner.short_name}@{task.binding.name}"
    return owner.name


def _reads_constants(task: Task) -> bool:
    return any(read.kind == CONSTANT for read in task.reads)
