"""Loads every file of a program, cuts include cycles, and checks the size of the expansion in advance."""

from collections.abc import Iterator

from ddllint.base import limits
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import Unit
from ddllint.ddl.semantics.loader import Loaded, Loader
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site, token
from ddllint.ddl.syntax.nodes import Block, Include, Node
from ddllint.ddl.syntax.tree import Tree


class File:
    """A loaded file and what its includes lead to: None where one cannot be followed."""

    def __init__(self, location: str, unit: Unit) -> None:
        self.location = location
        self.unit = unit
        self.directives = iter(list(_directives(unit.tree.members)))
        self.targets: dict[Include, File | None] = {}
        # The paths of those that a build makes, and that are absent.
        self.generated: dict[Include, str] = {}
        # The cost of including it, in tokens. That of its own includes is added once they are loaded.
        self.weight = len(unit.tree.tokens.words) + limits.INCLUDE_COST


def _directives(members: list[Node]) -> Iterator[Include]:
    for member in members:
        if isinstance(member, Include):
            yield member
        elif isinstance(member, Block):
            yield from _directives(member.members)


class Includes:
    def __init__(self, model: Model, loader: Loader) -> None:
        self.model = model
        self.loader = loader
        self.files: dict[str, File] = {}
        self.too_large = False
        self.repeated = 0

    def load(self, location: str, unit: Unit) -> File:
        """Follow the includes below a root or prelude, depth first."""
        top = self._add(location, unit)
        stack, open_trees = [top], {unit.tree}
        while stack:
            file = stack[-1]
            directive = next(file.directives, None)
            if directive is None:
                open_trees.remove(stack.pop().unit.tree)
                file.weight += sum(target.weight for target in file.targets.values() if target)
            elif (new := self._follow(file, directive, open_trees)) is not None:
                stack.append(new)
                open_trees.add(new.unit.tree)
        return top

    def _add(self, location: str, unit: Unit) -> File:
        file = self.files[location] = File(location, unit)
        self.model.units.setdefault(unit.tree, unit)
        self.model.uncertain_names |= unit.tree.uncertain_names
        return file

    def _follow(self, file: File, directive: Include, open_trees: set[Tree]) -> File | None:
        """Record where a directive leads. The result is a file that is yet to be walked."""
        file.targets[directive] = None
        if self.too_large:
            return None
        loaded = self.loader.include(file.location, directive.name)
        site = Site(file.unit, token(directive.last))
        self._note(site, directive.name, loaded)
        if loaded.failure == "generated":
            file.generated[directive] = loaded.location
        if loaded.tree is None:
            return None
        self.model.includes.append((file.unit, directive, loaded.tree))
        if loaded.tree in open_trees:
            self.model.facts.append(facts.CycleMet(site, "include"))
            return None
        known = self.files.get(loaded.location)
        target = known or self._add(loaded.location, Unit(loaded.tree, file.unit, directive))
        if known or self.model.units[loaded.tree] is not target.unit:
            self._count_repeat(site, target)
        file.targets[directive] = target
        return None if known else target

    def _note(self, site: Site, name: str, loaded: Loaded) -> None:
        if loaded.tree is None:
            self.model.facts.append(facts.FailedInclude(site, name, loaded.failure, loaded.detail))
        elif loaded.is_absolute or loaded.on_disk:
            self.model.facts.append(facts.UnportableInclude(site, name, loaded.on_disk))

    def _count_repeat(self, site: Site, target: File) -> None:
        self.repeated += target.weight
        if self.repeated > limits.REPEATED_TOKENS:
            self.too_large = True
            self.model.facts.append(facts.LimitPassed(site, "includes", limits.REPEATED_TOKENS))
