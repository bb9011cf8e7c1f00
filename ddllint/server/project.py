"""The open documents that share a config, and their programs, at one moment."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ddllint.checking.plan import Plan, make_plan
from ddllint.checking.programs import Loading
from ddllint.checking.results import RootResult
from ddllint.checking.session import Session
from ddllint.lint.registry import PLUGIN_ERRORS
from ddllint.program import Program
from ddllint.semantics.types import BAD
from ddllint.server.layout import Layout
from ddllint.source import Source
from ddllint.syntax.nodes import ArrayOf, Name, PointerTo
from ddllint.workspace.inference import Inference
from ddllint.workspace.loading import Question


@dataclass
class _Root:
    """What is known of a root file. It holds for as long as its questions get the same answers."""

    loading: Loading
    answers: dict[Question, object]
    result: RootResult | None = None
    layout: Layout | None = None


class Project:
    def __init__(self, session: Session, earlier: Project | None, same_disk: bool) -> None:
        self.session = session
        self._roots: dict[str, _Root] = {}
        self._earlier: dict[str, _Root] = {}
        self._plans: dict[str, Plan] = {}
        space = session.workspace
        space.extra += [path for path in session.paths if self.is_ddl(path)]
        if earlier is not None:
            # Closing a file starts afresh, which lets go of the programs that only it needed.
            if set(earlier.session.paths) <= set(session.paths):
                self._earlier = {**earlier._earlier, **earlier._roots}
            if same_disk:
                space.discovered = earlier.session.workspace.discovered
        for path in space.paths:
            space.stated_context(path)  # A config that names a missing prelude is to fail here.

    def is_ddl(self, path: str) -> bool:
        return self.session.language_of(path).name == "ddl"

    def plan(self, path: str) -> Plan:
        """What `ddllint check` would do for this one file."""
        if path not in self._plans:
            self._plans[path] = make_plan(self.session, [path])
        return self._plans[path]

    def own_roots(self, path: str) -> list[str]:
        """The file itself, or for a fragment the roots that include it."""
        if not self.is_ddl(path):
            return [path]
        return self.session.workspace.roots_of([path]) or [path]

    def all_roots(self, path: str) -> list[str]:
        """Its own roots, then those that may have it as a prelude or a virtual include."""
        plan = self.plan(path)
        return list(dict.fromkeys([*self.own_roots(path), *plan.roots, *plan.tentative]))

    def result(self, root: str) -> RootResult:
        try:
            known = self._root(root)
            known.result = known.result or self.session.check_loaded(root, known.loading)
        except PLUGIN_ERRORS:
            return self.session.check_root(root)  # It fails again, and names the plugin.
        return known.result

    def layouts(self, roots: list[str], source: Source) -> Iterator[Layout]:
        """The programs of these roots that have `source` in them, loaded as they are asked for."""
        for root in roots:
            known = self._root(root)
            program = known.loading.program
            if isinstance(program, Program):
                known.layout = known.layout or Layout(
                    self._for_browsing(root, program, known.loading), self.session.registry
                )
                if source in known.layout.inclusions:
                    yield known.layout

    def _root(self, root: str) -> _Root:
        if root not in self._roots:
            known = self._earlier.pop(root, None)
            if known is None or not self._holds(known):
                questions: set[Question] = {("context", root)}
                loading = self.session.load(root, questions)
                known = _Root(loading, {question: self._answer(question) for question in questions})
            self._roots[root] = known
        return self._roots[root]

    def _holds(self, known: _Root) -> bool:
        return all(self._answer(question) == answer for question, answer in known.answers.items())

    def _answer(self, question: Question) -> object:
        """Sources compare by identity, and an unchanged file that was parsed keeps its source."""
        files, space = self.session.files, self.session.workspace
        match question:
            case ("file", path):
                source = files.read(path)
                return (
                    source.data if isinstance(source, Source) and source.path not in files.trees else source
                )
            case ("context", path):
                return space.stated_context(path), space.trusted
        return space.answer(*question)

    def _for_browsing(self, root: str, program: Program, loading: Loading) -> Program:
        """Inference passes over a half-typed definition, but completing it takes the prelude of its type."""
        space, lost = self.session.workspace, _lost_types(program)
        context = space.stated_context(root)
        if not lost or loading.preludes or context.preludes is not None or not space.infers:
            return program
        inference = Inference(space, program._build.root, set())
        context = replace(context, include_map={**context.include_map, **loading.include_map})
        trial = inference.attempt(context)
        trial.missing.update(lost)
        return Program(inference.infer(trial).build)


def _lost_types(program: Program) -> set[str]:
    lost = set()
    for member in program._model.members:
        if member.written.damaged and member.type is BAD and not member.type_uses:
            node = member.written.type
            while isinstance(node, ArrayOf | PointerTo):
                node = node.element if isinstance(node, ArrayOf) else node.target
            if isinstance(node, Name):
                lost.add(node.text)
    return lost
