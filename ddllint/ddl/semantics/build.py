"""The phases that turn a root file into a model."""

from collections.abc import Sequence

from ddllint.base import limits
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.attempt import Attempt, Failed
from ddllint.ddl.semantics.bindings import check_bindings
from ddllint.ddl.semantics.declare import Declarer
from ddllint.ddl.semantics.default_users import attribute_to_users
from ddllint.ddl.semantics.definitions import CONSTANT, Member, Task, Unit
from ddllint.ddl.semantics.enumerations import check_enumerations
from ddllint.ddl.semantics.includes import Includes
from ddllint.ddl.semantics.loader import Loaded, Loader, Target
from ddllint.ddl.semantics.lookups import record_lookups
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.reader_scopes import check_reader_scopes
from ddllint.ddl.semantics.resolve import Resolver
from ddllint.ddl.semantics.schedule import check_pointers, run_tasks
from ddllint.ddl.semantics.site import Site, removable
from ddllint.ddl.semantics.types import PointerType
from ddllint.ddl.syntax.nodes import PointerToAny


class Build:
    """Creating one loads the files and resolves the names. Values wait for `evaluate`.

    Prelude inference tries many builds, and for most of them it needs only the names.
    """

    def __init__(self, root: Loaded, preludes: Sequence[Loaded], loader: Loader, target: Target) -> None:
        assert root.tree is not None
        self.root, self.preludes, self.loader = root, preludes, loader
        self.model = Model(root.tree, target)
        self.resolver = Resolver(self.model)
        self.evaluated = False
        with limits.room_to_work():
            self._declare()
            self.resolver.resolve()

    def _declare(self) -> None:
        model, files = self.model, []
        includes = Includes(model, self.loader)
        for prelude in self.preludes:
            if prelude.failure == "generated":
                model.top.absent_files.append(prelude.location)
            elif prelude.tree is None:
                model.top.damaged = True
            else:
                model.preludes.append(Unit(prelude.tree, None, None))
                files.append(includes.load(prelude.location, model.preludes[-1]))
        files.append(includes.load(self.root.location, model.root))
        if not includes.too_large:
            declarer = Declarer(model)
            for file in files:
                declarer.declare(file)
        model.has_gaps = includes.too_large or any(scope.incomplete for scope in (model.top, *model.scopes))

    def evaluate(self) -> Model:
        if self.evaluated:
            return self.model
        self.evaluated = True
        with limits.room_to_work():
            check_pointers(self.model, run_tasks(self.model))
            check_enumerations(self.model)
            attribute_to_users(self.model)
            check_bindings(self.model)
            record_lookups(self.model)
            check_reader_scopes(self.model)
            for member, node, type in self.resolver.polymorphic:
                self._check_members(member, node, type)
        return self.model

    def _check_members(self, member: Member, node: PointerToAny, type: PointerType) -> None:
        """Record each type that a `{…} *` lists more than once."""
        comparer = Attempt(self.model, Task(CONSTANT, member, None, member.scope))
        unit, written = member.unit, node.members
        for index, later in enumerate(type.members):
            try:
                first = next(i for i in range(index + 1) if comparer.same_type(type.members[i], later, node))
            except Failed:
                return
            if first < index:
                part, original = written[index], unit.span_of(written[first])
                # Another spelling may be another type for another target or includer.
                same_text = unit.span_of(part).text == original.text
                edit = removable(unit, part.first - 1, part.last + 1) if same_text else None
                self.model.facts.append(facts.RepeatedPointerType(Site(unit, part), later, original, edit))
