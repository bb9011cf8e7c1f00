"""Every place that one name must change in, across the programs that share its files."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span, display_path
from ddllint.ddl.ide.occurrences import Occurrence, occurrences
from ddllint.ddl.ide.scope_index import ScopeIndex
from ddllint.ddl.semantics.definitions import Field
from ddllint.server.document import Document
from ddllint.server.snapshot import Snapshot


@dataclass(frozen=True)
class Use:
    root: str
    layout: ScopeIndex
    occurrence: Occurrence
    # The names in the definitions that it stands for. These are the same in every program.
    meaning: frozenset[Span]


def uses_in(root: str, layout: ScopeIndex, names: Collection[str]) -> Iterator[Use]:
    for found in occurrences(layout, names):
        meaning = frozenset(span for target in found.targets for span in layout.declarations(target))
        yield Use(root, layout, found, meaning)


def programs_with(snapshot: Snapshot, sources: Iterable[Source]) -> dict[str, ScopeIndex]:
    """By root. A prelude that is alone in one project may have users in another, and is then read there."""
    programs = dict(pair for source in sources for pair in snapshot.programs_with(source))
    parts = {
        source for layout in programs.values() for source in layout.inclusions if source is not layout.root
    }
    return {root: layout for root, layout in sorted(programs.items()) if layout.root not in parts}


class Reach:
    """It grows from one place until it is closed.

    A definition brings in its uses. The parts of a scope bring in each other, and so do a `?` name and
    all that it binds. Each file that is reached brings in the other programs that have it.
    """

    def __init__(self, document: Document, start: Span) -> None:
        self.name = start.text
        self.programs: dict[str, ScopeIndex] = {}
        # The places to change, each with what it means in every program.
        self.places: dict[Span, list[Use]] = {}
        self._snapshot, self._top = document.snapshot, document.project.session.workspace.root
        self._uses: dict[Span, list[Use]] = {}
        self._declarations: set[Span] = set()
        self._load({start.source})
        if not any(use.meaning or use.occurrence.is_late for use in self._uses.get(start, ())):
            raise UsageError(f"`{self.name}` is not defined")
        # Where it has several meanings, the others are either brought in or a reason to refuse.
        self._declarations.update([span for use in self._uses[start] for span in use.meaning][:1])
        self.places[start] = self._uses[start]
        while self._grow():
            self._load({span.source for span in [*self.places, *self._declarations]})
        for span, uses in self.places.items():
            self._require_one_meaning(span, uses)

    @property
    def is_field(self) -> bool:
        uses = (use for uses in self.places.values() for use in uses)
        return any(isinstance(target, Field) for use in uses for target in use.occurrence.targets)

    def _load(self, sources: set[Source]) -> None:
        for root, layout in programs_with(self._snapshot, sources).items():
            if root not in self.programs:
                self.programs[root] = layout
                for use in uses_in(root, layout, [self.name]):
                    self._uses.setdefault(use.occurrence.span, []).append(use)

    def _grow(self) -> bool:
        size = len(self.places), len(self._declarations)
        for span, uses in self._uses.items():
            if span in self.places or any(not use.meaning.isdisjoint(self._declarations) for use in uses):
                self.places[span] = uses
                for use in uses:
                    if use.occurrence.declares or use.occurrence.is_late:
                        self._declarations |= use.meaning
        return size != (len(self.places), len(self._declarations))

    def _require_one_meaning(self, span: Span, uses: list[Use]) -> None:
        for use in uses:
            others = use.meaning - self._declarations
            if others or not (use.meaning or use.occurrence.is_late):
                ours = next(item for item in uses if not item.meaning.isdisjoint(self._declarations))
                raise UsageError(self._disagreement(span, ours, use, others))

    def _disagreement(self, span: Span, ours: Use, theirs: Use, others: frozenset[Span]) -> str:
        place, other = f"`{self.name}` at {self.where(span)}", self.definitions(others)
        if ours.root == theirs.root:
            return f"{place} also stands for {other}"
        own = self.definitions(ours.meaning & self._declarations)
        return (
            f"the roots of {self.shown(span.source.path)} disagree: {place} stands for {own} in "
            f"{self.shown(ours.root)}, but for {other} in {self.shown(theirs.root)}"
        )

    def shown(self, path: str) -> str:
        """The editor's working folder may be anywhere, so paths start at the project's root."""
        return display_path(path, self._top)

    def where(self, span: Span) -> str:
        return f"{self.shown(span.source.path)}:{span.line}"

    def definitions(self, meaning: Iterable[Span]) -> str:
        places = sorted(map(self.where, meaning))
        return f"the definition at {places[0]}" if places else "nothing"
