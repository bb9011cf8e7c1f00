"""Turns a root file into a program, inferring its context where that is allowed."""

from dataclasses import dataclass, field

from ddllint.lint.language import BaseProgram, unreadable
from ddllint.program import Program
from ddllint.semantics import facts
from ddllint.semantics.build import Build
from ddllint.source import Span, display_path
from ddllint.workspace.context import Context
from ddllint.workspace.files import Files
from ddllint.workspace.inference import Inference, looks_like_schema, wants_prelude
from ddllint.workspace.loading import Question, SourceLoader
from ddllint.workspace.workspace import Workspace


@dataclass
class Loading:
    """A program, and what inference did on the way to it."""

    program: BaseProgram
    preludes: tuple[str, ...] = ()
    include_map: dict[str, str] = field(default_factory=dict)
    # Files that nearly were its prelude, when none is.
    near_misses: set[str] = field(default_factory=set)
    lacks_prelude: bool = False
    is_schema: bool = False


def load_stated(path: str, context: Context) -> BaseProgram:
    loader = SourceLoader(Files(), context)
    root = loader.load(path)
    if root.tree is None:
        return unreadable(path, root.failure, root.detail)
    build = loader.build(root)
    return Program(build, _failed_preludes(build, {}))


def load_in_workspace(workspace: Workspace, path: str, questions: set[Question]) -> Loading:
    stated = workspace.stated_context(path)
    root = SourceLoader(workspace.files, stated, workspace.trusted, questions=questions).load(path)
    if root.tree is None:
        return Loading(unreadable(path, root.failure, root.detail))
    inference = Inference(workspace, root, questions)
    trial = inference.attempt(stated)
    if workspace.infers:
        trial = inference.infer(trial)
    extra = _failed_preludes(trial.build, dict(workspace.directives(path)))
    lacking = trial.context.preludes is None and wants_prelude(trial.build.model)
    if lacking:
        extra.append(facts.NoPreludeFound(workspace.infers))
    return Loading(
        Program(trial.build, extra),
        (trial.context.preludes or ()) if stated.preludes is None else (),
        {
            device: folder
            for device, folder in trial.context.include_map.items()
            if device not in stated.include_map
        },
        inference.considered if lacking else set(),
        lacking,
        looks_like_schema(trial.build.model),
    )


def _failed_preludes(build: Build, directives: dict[str, Span]) -> list[object]:
    start = build.model.root.tree.source.span(0, 0)
    return [
        facts.FailedPrelude(directives.get(p.location, start), display_path(p.location), p.failure, p.detail)
        for p in build.preludes
        if p.tree is None
    ]
