"""Whether a root's data suits a schema at all. Only this part of the map needs the engine."""

from ddllint.ddl.contexts.context import Context
from ddllint.ddl.contexts.loading import SourceLoader
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import StructType
from ddllint.ddl.semantics.values import innermost
from ddllint.workspace.workspace import Workspace

_MISFITS = (facts.Mismatch, facts.UnknownField, facts.SurplusInitializers, facts.UnknownInitializer)
# A stale or mistyped constant here and there is a finding. With this share of them, it is another schema.
_TOO_MANY = 0.25


def fits(workspace: Workspace, path: str, context: Context) -> bool:
    loader = SourceLoader(workspace.files, context, workspace.trusted)
    root = loader.load(path)
    if root.tree is None:
        return False
    model = loader.build(root).evaluate()
    preludes = {unit.tree for unit in model.preludes}
    judged = {
        constant
        for constant in model.constants
        if constant.unit.tree not in preludes and isinstance(innermost(constant.type), StructType)
    }
    misfits = {fact.owner for fact in model.facts if isinstance(fact, _MISFITS)} & judged
    return len(misfits) <= _TOO_MANY * len(judged)
