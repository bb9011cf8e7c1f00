"""The optional interface of a language whose programs have values.

It serves `eval`, `why` and `bindings`, the value level of `graph`, and the labels of pictures.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ddllint.base.data_path import DataPath, Step
from ddllint.base.source import Source, Span
from ddllint.lint.origin_tree import OriginTree

if TYPE_CHECKING:
    import networkx as nx


class Binding(NamedTuple):
    """What a late-bound name means for one use of the default that it is written in.

    The default fills `part` of the definition `user`, at `span`. The name is looked up in `scope`,
    which is empty for the global one, and finds `constant`. `fixed_by` is the field whose own
    default settled that scope, if one did.
    """

    user: str
    part: str
    span: Span
    scope: str
    constant: tuple[str, Span] | None
    fixed_by: str | None


class LateBoundName(NamedTuple):
    """A name in the default of `field` that is looked up wherever the default is used."""

    name: str
    field: str
    span: Span
    bindings: list[Binding]


class Value(Protocol):
    def exported(self) -> object:
        """As JSON data."""

    def shown(self, one_line: bool = True) -> str:
        """In the language's own notation, shortened to what a reader can take in."""


class OriginStep(NamedTuple):
    """One step on the way back from a value to the text that produced it. See docs/why.md.

    `name` is the part or field that the step is about, and `value` is that one's. `text` says it in words.
    The steps under an operand or an item have a greater `depth`.
    """

    kind: str
    name: str
    text: str
    span: Span
    value: Value
    depth: int


class Explanation(NamedTuple):
    """A value and where it comes from. It is at `steps` in the definition whose name is at `definition`.

    `value` is None for a default that has no single value. `origin` is lazy, and can be iterated only once.
    """

    type: str
    span: Span
    value: Value | None
    origin: Iterable[OriginStep]
    definition: Span
    steps: tuple[Step, ...] = ()
    is_struct: bool = False


class Evaluation(NamedTuple):
    """Values as JSON data, by path. `unknown` are the paths without one, and `reason` may say why."""

    values: dict[str, object]
    unknown: list[str]
    reason: str | None


class ValueGraph(Protocol):
    """A graph whose nodes are constants and parts of their values. See docs/graph.md."""

    nodes: dict[str, dict[str, Any]]
    # The constants that stay one node, since they are too large to take apart.
    too_large: list[str]

    def edges(self) -> list[tuple[str, str, dict[str, Any]]]:
        """The edges alone, which is quicker than `graph`, though some may lack a `span`."""

    def graph(self) -> nx.MultiDiGraph[str]: ...

    def node_at(self, path: str) -> str:
        """The node that holds the part at one of the paths that the graph was built with."""

    def adds_detail(self) -> bool:
        """Whether it shows anything that the graph of definitions does not."""


class GraphDetails:
    """What a picture may show of a program beyond its graph. The defaults suit any language."""

    def full_span(self, name: str) -> Span | None:
        """The whole text of a node's definition."""
        return None

    def scalar_text(self, name: str) -> str | None:
        """The value of a node that is a single number or string."""
        return None

    def default_text(self, name: str) -> str | None:
        """A field's default as it is written, on one line."""
        return None

    def cycle_kinds(self, source_kind: str, target_kind: str, edge: Mapping[str, Any]) -> list[str]:
        """The kinds of forbidden cycle that an edge can lie on. All edges of a cycle share its kind."""
        return ["include"] if edge["kind"] == "includes" and not edge.get("prelude") else []


class ValueSupport(GraphDetails, ABC):
    """The values of one program. A name or path that is wrong raises UsageError."""

    @abstractmethod
    def evaluate(self, paths: Sequence[str]) -> Evaluation:
        """The values at the paths, or in the scopes, that a user typed. With none, all constants."""

    @abstractmethod
    def explain(self, name: str) -> Explanation | None:
        """For the absolute name of a node, or a path from `resolve_path`. None for what has no value."""

    @abstractmethod
    def affected_values(self, definition: Span, steps: Sequence[Step]) -> list[str]:
        """The paths of the values that would change with a definition, or with the part of it at `steps`.

        `definition` is the place of its name, and may come from another program that has the same file.
        """

    @abstractmethod
    def late_bound_names(self) -> list[LateBoundName]:
        """In source order, including those of defaults that nothing uses."""

    @abstractmethod
    def resolve_path(self, text: str) -> str | None:
        """The absolute form of a typed path into a value, like `a.b[2]` or `p->b`. None if it is no path."""

    @abstractmethod
    def value_graph(self, graph: nx.MultiDiGraph[str], paths: Collection[str] = ()) -> ValueGraph:
        """Refine the program's graph. The structs at the absolute `paths` become nodes of their own."""

    def parts_made_from(self, sources: Collection[Source]) -> list[DataPath] | None:
        """The parts of values that are written in these files or made from them. None if that may be any."""
        return None

    @abstractmethod
    def explorer_literals(self) -> dict[str, object]:
        """The value of every constant, in the form that the explorer's `types.js` describes."""

    def explorer_origins(self, private: Collection[Source]) -> dict[str, OriginTree]:
        """The origins of the constants and their defaults, less those of the `parts_made_from(private)`."""
        return {}
