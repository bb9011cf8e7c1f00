"""Puts the provenance of a value into words, as the steps that `why`, hover and the page show."""

from __future__ import annotations

from collections.abc import Iterator

from ddllint.base.source import Span
from ddllint.base.terminal import beginning
from ddllint.ddl.printing import spell
from ddllint.ddl.semantics.definitions import Field, Task
from ddllint.ddl.semantics.parts import Part
from ddllint.ddl.semantics.provenance import Origin, Provenance
from ddllint.ddl.semantics.values import export
from ddllint.ddl.syntax.nodes import Ip, Name, Node, Number, String
from ddllint.lint.value_support import OriginStep

_MAX_QUOTED = 60


class PartValue:
    """A part's value, which is exported or printed only if it is shown."""

    def __init__(self, part: Part) -> None:
        self._part = part

    def exported(self) -> object:
        return export(self._part.raw, self._part.type)

    def shown(self, one_line: bool = True) -> str:
        return spell(self._part.raw, self._part.type, one_line)


def describe(origin: Origin) -> str:
    """One origin in words, like "copied from #plain.color"."""
    kind, source = origin.kind, origin.source
    if kind == "written":
        return f"written as `{_quoted(origin.span)}`"
    if kind == "null":
        return "zeroed by `null`"
    if kind == "padding":
        return "padding, since the list is shorter than its array"
    if origin.field is not None:
        default = origin.field.default
        if default is None:
            return f"left out, and {origin.field.label} has no default"
        return f"the default of {origin.field.label}, `{_quoted(default)}`"
    name = f"`{_quoted(origin.span)}`" if source is None else source.path
    if _is_binding(origin):
        return f"bound to {name}" if source else f"{name} is not bound"
    return f"copied from {name}" if kind == "copy" else f"converted from {name}"


def origin_steps(provenance: Provenance, part: Part, with_items: bool = True) -> Iterator[OriginStep]:
    """The part's chain, with each input and item below it, and their chains below those, once each."""
    return _Steps(provenance, with_items).of(part)


class _Steps:
    def __init__(self, provenance: Provenance, with_items: bool) -> None:
        self._provenance = provenance
        self._with_items = with_items
        self._explained: set[tuple[Task, tuple[int, ...]]] = set()

    def of(self, part: Part) -> Iterator[OriginStep]:
        # An explicit stack, since inputs may have inputs to any depth.
        pending = [self._chain(part, 0, None)]
        while pending:
            found = next(pending[-1], None)
            if found is None:
                pending.pop()
            elif isinstance(found, OriginStep):
                yield found
            else:
                quoted = _literal(self._provenance.origin(found))
                pending.append(self._chain(found, 2 * len(pending), quoted))

    def _chain(self, part: Part, depth: int, quoted: Node | None) -> Iterator[OriginStep | Part]:
        """The steps of a part's chain, each followed by the parts to explain under it.

        `quoted` is the expression that the previous step has shown, and that need not be shown again.
        """
        provenance = self._provenance
        for origin in provenance.chain(part):
            if (origin.part.task, origin.part.positions) in self._explained:
                return
            self._explained.add((origin.part.task, origin.part.positions))
            if origin.kind not in ("written", "null") or not _is_quoted(origin, quoted):
                step, quoted = self._step(origin, depth)
                yield step
            for operand in provenance.inputs(origin):
                if operand is not origin.source:
                    yield self._reference("input", f"reads {operand.path}", operand, depth + 1)
                    yield operand
        for item in self._derived_items(origin):
            yield self._reference("item", f"with {item.path}", item, depth + 1)
            yield item

    def _step(self, origin: Origin, depth: int) -> tuple[OriginStep, Node | None]:
        """The step, and the expression of its source that it quotes."""
        text, source, field = describe(origin), origin.source, origin.field
        if field is not None:
            span, value = field.default or field.span, PartValue(origin.part)
            return OriginStep("default", field.name, text, span, value, depth), field.written.value
        if source is not None and _is_binding(origin):
            return self._reference("binding", text, source, depth), _literal(self._provenance.origin(source))
        if source is not None and origin.kind == "conversion":
            text += f" = {beginning(PartValue(source).shown(), _MAX_QUOTED)}"
        about = source or origin.part
        return OriginStep(origin.kind, about.path, text, origin.span, PartValue(about), depth), None

    def _reference(self, kind: str, words: str, part: Part, depth: int) -> OriginStep:
        """A step that names a part and gives its value. A literal keeps its spelling."""
        origin, value = self._provenance.origin(part), PartValue(part)
        shown = _quoted(origin.span) if _literal(origin) else beginning(value.shown(), _MAX_QUOTED)
        span = part.owner.span if part.parent is None else part.span
        return OriginStep(kind, part.path, f"{words} = {shown}", span, value, depth)

    def _derived_items(self, origin: Origin) -> Iterator[Part]:
        """The fields and elements of a list, at any depth, whose values are not written out in it."""
        if not self._with_items or origin.source is not None or origin.kind == "null":
            return
        for part in origin.part:
            inner = self._provenance.origin_within(origin, part)
            if inner.kind == "written" and part.length:
                yield from self._derived_items(inner)
            elif inner.kind not in ("written", "null") or self._provenance.inputs(inner):
                yield part
            if inner.kind == "padding":
                return


def _is_binding(origin: Origin) -> bool:
    return isinstance(origin.node, Name) and origin.node.late


def _is_quoted(origin: Origin, quoted: Node | None) -> bool:
    """Whether the step before has shown the origin's expression, or has said that there is none."""
    owner = origin.part.owner
    return origin.node is quoted or (isinstance(owner, Field) and owner.default is None)


def _literal(origin: Origin) -> Node | None:
    is_literal = origin.kind == "written" and isinstance(origin.node, Number | String | Ip)
    return origin.node if is_literal else None


def _quoted(span: Span) -> str:
    """An expression on one line."""
    text = span.source.text[span.start : min(span.end, span.start + 20 * _MAX_QUOTED)]
    return beginning(" ".join(line.strip() for line in text.splitlines()), _MAX_QUOTED)
