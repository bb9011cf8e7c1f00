"""A program's scope index, with what plugins add to it for the editor."""

from functools import cached_property

from ddllint.base.source import Span
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Scope
from ddllint.ddl.semantics.provenance import Provenance
from ddllint.ddl.semantics.scope_index import ScopeIndex, Target
from ddllint.lint.editor.document import Plugins


class ProgramIndex(ScopeIndex):
    def __init__(self, program: Program, plugins: Plugins) -> None:
        super().__init__(program._model)
        self.program, self._plugins = program, plugins
        self.provenance = Provenance(program._model)

    def notes(self, target: Target) -> list[str]:
        """The comment lines that plugins show with a definition."""
        return [] if isinstance(target, Scope) else self._plugins.hover(self.program, target.name)

    @cached_property
    def mentions(self) -> list[tuple[Span, Target]]:
        """The words in comments that plugins read as names, as in a contract."""
        found = self._plugins.mentions(self.program)
        if not found:
            return []
        named: dict[str, Target] = {
            **{scope.name: scope for scope in self.model.scopes},
            **self.model.definitions,
        }
        return [(mention.span, named[mention.name]) for mention in found if mention.name in named]
