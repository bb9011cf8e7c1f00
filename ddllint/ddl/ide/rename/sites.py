"""Every occurrence that a rename must change, across the programs that share its files."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, Span, display_path
from ddllint.ddl.ide.document import DdlDocument, load_index
from ddllint.ddl.ide.occurrences import Occurrence, occurrences
from ddllint.ddl.ide.program_index import ProgramIndex
from ddllint.ddl.semantics.definitions import Field
from ddllint.lint.editor.document import Snapshot, indexes_by_root


@dataclass(frozen=True)
class Use:
    root: str
    program: ProgramIndex
    occurrence: Occurrence
    # The names in the definitions that it refers to. These are the same in every program.
    declarations: frozenset[Span]


def uses_in(root: str, program: ProgramIndex, names: Collection[str]) -> Iterator[Use]:
    for found in occurrences(program, names):
        declarations = frozenset(span for target in found.targets for span in program.declarations(target))
        yield Use(root, program, found, declarations)


def programs_with(snapshot: Snapshot, sources: Iterable[Source]) -> dict[str, ProgramIndex]:
    """The programs that contain these files, by root.

    A prelude with no users in its own project may have some in another, and is then read as a part of those.
    """
    programs: dict[str, ProgramIndex] = {}
    for source in sources:
        programs |= indexes_by_root(snapshot, source, load_index)
    parts = {
        source for program in programs.values() for source in program.inclusions if source is not program.root
    }
    return {root: program for root, program in sorted(programs.items()) if program.root not in parts}


class RenameSites:
    """The transitive closure of the occurrence at which the rename starts.

    A definition brings in its uses. The parts of a scope bring in each other, and so do a `?` name and
    all that it binds. Each file that is reached brings in the other programs that have it.
    """

    def __init__(self, document: DdlDocument, start: Span) -> None:
        self.name = start.text
        self.programs: dict[str, ProgramIndex] = {}
        # The spans to change, each with what it refers to in every program.
        self.spans: dict[Span, list[Use]] = {}
        self._snapshot, self._top = document.snapshot, document.project.workspace.root
        self._uses: dict[Span, list[Use]] = {}
        self._declarations: set[Span] = set()
        self._load({start.source})
        if not any(use.declarations or use.occurrence.is_late for use in self._uses.get(start, ())):
            raise UsageError(f"`{self.name}` is not defined")
        # Where it has several definitions, the others are either brought in or a reason to refuse.
        self._declarations.update([span for use in self._uses[start] for span in use.declarations][:1])
        self.spans[start] = self._uses[start]
        while self._grow():
            self._load({span.source for span in [*self.spans, *self._declarations]})
        for span, uses in self.spans.items():
            self._require_one_definition(span, uses)

    @property
    def is_field(self) -> bool:
        uses = (use for uses in self.spans.values() for use in uses)
        return any(isinstance(target, Field) for use in uses for target in use.occurrence.targets)

    def _load(self, sources: set[Source]) -> None:
        for root, program in programs_with(self._snapshot, sources).items():
            if root not in self.programs:
                self.programs[root] = program
                for use in uses_in(root, program, [self.name]):
                    self._uses.setdefault(use.occurrence.span, []).append(use)

    def _grow(self) -> bool:
        size = len(self.spans), len(self._declarations)
        for span, uses in self._uses.items():
            if span in self.spans or any(not use.declarations.isdisjoint(self._declarations) for use in uses):
                self.spans[span] = uses
                for use in uses:
                    if use.occurrence.declares or use.occurrence.is_late:
                        self._declarations |= use.declarations
        return size != (len(self.spans), len(self._declarations))

    def _require_one_definition(self, span: Span, uses: list[Use]) -> None:
        for use in uses:
            others = use.declarations - self._declarations
            if others or not (use.declarations or use.occurrence.is_late):
                ours = next(item for item in uses if not item.declarations.isdisjoint(self._declarations))
                raise UsageError(self._disagreement(span, ours, use, others))

    def _disagreement(self, span: Span, ours: Use, theirs: Use, others: frozenset[Span]) -> str:
        place, other = f"`{self.name}` at {self.where(span)}", self.definitions(others)
        if ours.root == theirs.root:
            return f"{place} also refers to {other}"
        own = self.definitions(ours.declarations & self._declarations)
        return (
            f"the roots of {self.relative(span.source.path)} disagree: {place} refers to {own} in "
            f"{self.relative(ours.root)}, but to {other} in {self.relative(theirs.root)}"
        )

    def relative(self, path: str) -> str:
        """The editor's working folder may be anywhere, so paths start at the project's root."""
        return display_path(path, self._top)

    def where(self, span: Span) -> str:
        return f"{self.relative(span.source.path)}:{span.line}"

    def definitions(self, declarations: Iterable[Span]) -> str:
        locations = sorted(map(self.where, declarations))
        return f"the definition at {locations[0]}" if locations else "nothing"
