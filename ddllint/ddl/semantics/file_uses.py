"""Works out which files of a program depend on which."""

from ddllint.base.source import Source
from ddllint.ddl.semantics.definitions import Constant, Field
from ddllint.ddl.semantics.model import Model


def file_uses(model: Model) -> dict[Source, set[Source]]:
    """For each file, those whose definitions it uses or was likely meant to."""
    uses: dict[Source, set[Source]] = {tree.source: set() for tree in model.units}
    for member in model.members:
        used = uses[member.unit.tree.source]
        used.update(definition.unit.tree.source for definition, _, _ in member.type_uses)
        if isinstance(member, Constant | Field):
            used.update(task.owner.unit.tree.source for task in member.task.reads)
    uses[model.root.tree.source].update(unit.tree.source for unit in model.preludes)
    # A name that is not found may be meant for any file that does not depend on this one. The root
    # chooses first, so that it follows what it includes.
    with_unresolved = {member.unit.tree.source for member, _, _ in model.unresolved}
    for source in dict.fromkeys([model.root.tree.source, *reversed(uses)]):
        if source in with_unresolved:
            uses[source].update(other for other in uses if source not in uses[other])
    return uses
