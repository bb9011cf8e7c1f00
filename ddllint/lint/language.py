"""What a language gives ddllint: programs for its rules, and comments for suppressions."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span
from ddllint.workspace.paths import may_quote
from ddllint.workspace.roots import Root, RootMap

if TYPE_CHECKING:
    import networkx as nx

    from ddllint.lint.comparison import ComparisonSupport
    from ddllint.lint.editor.support import EditorSupport
    from ddllint.lint.value_support import ValueSupport
    from ddllint.workspace.workspace import Question, Workspace

ANY_LANGUAGE = "*"
F = TypeVar("F")


class BaseProgram:
    """An analysed file, with everything that it draws in."""

    # The name of its language, for the rules of no one language. Empty if it does not say.
    language: ClassVar[str] = ""
    # The same root in the revision of `--against`. None without one, and for a root that is new.
    earlier: Self | None = None

    def __init__(self, source: Source, facts: Iterable[object] = ()) -> None:
        self.source = source
        self._facts: dict[type, list[object]] = {}
        self._record(facts)

    def _record(self, facts: Iterable[object]) -> None:
        for fact in facts:
            self._facts.setdefault(type(fact), []).append(fact)

    @property
    def sources(self) -> Sequence[Source]:
        """Every file of the program, `source` first."""
        return [self.source]

    @property
    def is_whole(self) -> bool:
        """False if an error or an absent file kept a part of it from being analysed."""
        return True

    def damaged_sources(self) -> Sequence[Source]:
        """The files that may have syntax errors."""
        return () if self.is_whole else self.sources

    def failed_definitions(self) -> Sequence[tuple[str, Span]] | None:
        """The name and text of each definition in which errors may hide findings. None if that may be any."""
        return None

    def unchecked_names(self) -> Sequence[Span]:
        """The uses of unknown names that an absent generated file may define."""
        return ()

    def inclusions(self, source: Source) -> int:
        """How many times the text of a file counts in the program."""
        return 1

    def facts(self, kind: type[F]) -> Iterator[F]:
        """The recorded facts of one class."""
        for recorded, facts in self._facts.items():
            if issubclass(recorded, kind):
                yield from (fact for fact in facts if isinstance(fact, kind))

    @cached_property
    def graph(self) -> nx.MultiDiGraph[str]:
        """The dependency graph, built on first use."""
        graph = self.build_graph()
        if not _has_required_attributes(graph):
            raise UsageError(
                f"`{type(self).__name__}.build_graph` of a plugin must give every node `kind`, `label` "
                "and `span`, and every edge `kind` and `span`"
            )
        return graph

    def build_graph(self) -> nx.MultiDiGraph[str]:
        """Override to give `ddllint graph` and `ddllint why` something to show.

        Every node has `kind`, `label` and `span`, and may have `type` (text). Every edge has
        `kind` and `span`, and runs from the dependent to what it needs. `contains` edges nest
        nodes. A node of kind `unresolved` is drawn dangling.
        """
        import networkx as nx

        return nx.MultiDiGraph()


def _has_required_attributes(graph: nx.MultiDiGraph[str]) -> bool:
    if not all(node.keys() >= {"kind", "label", "span"} for _, node in graph.nodes(data=True)):
        return False
    for _, row in graph.adjacency():  # `graph.edges` takes three times as long.
        for edges in row.values():
            for edge in edges.values():
                if "kind" not in edge or "span" not in edge:
                    return False
    return True


class Language:
    """Subclass this and return an instance from the `ddllint_languages` hook."""

    name: ClassVar[str]
    # Lower case, with the dot. File names are matched in any case.
    suffixes: ClassVar[tuple[str, ...]]
    # Whether a named file that no other language claims is taken for this language.
    is_fallback: ClassVar[bool] = False
    # Inside `with self.room_to_work():` the stack holds `max_nesting` levels of 16 calls each. A
    # recursive parser counts its levels, and reports a file that has more.
    max_nesting: ClassVar[int] = limits.NESTING
    room_to_work = staticmethod(limits.room_to_work)
    # A parser that has reported this many errors says so, and leaves the rest of the file.
    max_syntax_errors: ClassVar[int] = limits.SYNTAX_ERRORS

    def analyze(self, source: Source) -> BaseProgram:
        """Analyse one file. Mistakes become facts; this must not raise on any text."""
        raise NotImplementedError

    def recognizes(self, source: Source) -> bool:
        """Whether a file whose name gives no language is plainly in this one. In doubt, say no."""
        return False

    def map_roots(self, workspace: Workspace) -> RootMap:
        """Which files are checked as programs, and in what context. By default, each file alone."""
        return RootMap(workspace)

    def load_root(self, workspace: Workspace, root: Root, questions: set[Question]) -> BaseProgram:
        """The program of one of the map's roots. All that it depends on is added to `questions`."""
        questions.add(("file", root.path))
        source = workspace.files.read(root.path)
        if not isinstance(source, Source):
            return unreadable(root.path, source.reason, source.detail)
        if not may_quote(source.path, workspace.trusted):
            return unreadable(root.path, "foreign", "it links to a file outside the workspace")
        return self.analyze(source)

    def release_root(self, workspace: Workspace, root: Root) -> None:
        """Free the memory that is held for a root, which has been checked and will not be loaded again."""

    def value_support(self, program: BaseProgram) -> ValueSupport | None:
        """The values of one of its programs, for `eval`, `bindings`, `graph` and `why`, if it has any."""
        return None

    def comparison_support(self) -> ComparisonSupport[Any] | None:
        """What `--against` and `ddllint diff` use beyond `program.earlier`. Import it only in this call."""
        return None

    def editor_support(self) -> EditorSupport | None:
        """What the language server offers beyond findings and their fixes. Import it only in this call."""
        return None

    def comments(self, source: Source) -> Iterable[Span]:
        """Every comment, with its delimiters."""
        return ()

    def item_after(self, source: Source, offset: int) -> Span | None:
        """The definition, statement or list item that starts next after `offset`.

        A suppression alone on its line covers it.
        """
        return None


@dataclass(frozen=True)
class UnreadableFile:
    """A fact of any language. `reason` is `too-large`, `foreign`, `missing` or `unreadable`."""

    span: Span
    reason: str
    detail: str


def unreadable(path: str, reason: str, detail: str) -> BaseProgram:
    """The program of a file that has no text to analyse."""
    source = Source(path, b"")
    return BaseProgram(source, [UnreadableFile(source.span(0, 0), reason, detail)])
