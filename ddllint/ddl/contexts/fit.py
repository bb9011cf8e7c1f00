"""Evaluates a root to test a guess at its preludes. Only this part of the map needs the engine."""

from dataclasses import replace

from ddllint.ddl.contexts.context import Context
from ddllint.ddl.contexts.loading import SourceLoader
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import StructType
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.values import innermost
from ddllint.workspace.workspace import Workspace

_MISFITS = (facts.Mismatch, facts.UnknownField, facts.SurplusInitializers, facts.UnknownInitializer)
# If a larger share of a root's struct values do not fit a schema, it is taken to be the wrong schema.
_TOO_MANY = 0.25


def fits(workspace: Workspace, path: str, context: Context) -> bool:
    """Whether most of the root's struct values have the shape that their types ask for.

    `Page p = { "a", 1 };` does not fit `struct Page { text name; };`.
    """
    model = _evaluated(workspace, path, context)
    if model is None:
        return False
    preludes = {unit.tree for unit in model.preludes}
    judged = {
        constant
        for constant in model.constants
        if constant.unit.tree not in preludes and isinstance(innermost(constant.type), StructType)
    }
    misfits = {fact.owner for fact in model.facts if isinstance(fact, _MISFITS)} & judged
    return len(misfits) <= _TOO_MANY * len(judged)


def clashes(workspace: Workspace, path: str, context: Context, must_resolve: bool) -> bool:
    """Whether the last prelude adds names that are defined twice, or with `must_resolve`, unknown ones."""
    kinds: tuple[type, ...] = facts.Duplicate, facts.RepeatedInclude
    if must_resolve:
        kinds += (facts.UnknownName,)

    def count(preludes: tuple[str, ...]) -> int:
        model = _evaluated(workspace, path, replace(context, preludes=preludes))
        found = model.facts if model else []
        return sum(isinstance(fact, kinds) for fact in found)

    preludes = context.preludes or ()
    with_it = count(preludes)
    return with_it > 0 and with_it > count(preludes[:-1])


def _evaluated(workspace: Workspace, path: str, context: Context) -> Model | None:
    loader = SourceLoader(workspace.files, context, workspace.trusted)
    root = loader.load(path)
    return None if root.tree is None else loader.build(root).evaluate()
