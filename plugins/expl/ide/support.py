"""What the language server offers for ExpL."""

from collections.abc import Iterable
from functools import lru_cache

from ddllint.plugin import Span
from ddllint.plugin.editor import Symbol, SymbolSupport

from ..analysis import ExplProgram
from .resolver import Resolver


class ExplEditorSupport(SymbolSupport):
    code_block_tag = "expl"
    completion_triggers = "."

    def symbols(self, program: ExplProgram) -> Iterable[Symbol]:
        return _resolver(program).declared.outline

    def occurrences(self, program: ExplProgram) -> Iterable[tuple[Span, Symbol]]:
        return _resolver(program).occurrences

    def candidates(self, program: ExplProgram, cursor: Span) -> Iterable[Symbol]:
        return _resolver(program).candidates(cursor.start)


@lru_cache(maxsize=1)
def _resolver(program: ExplProgram) -> Resolver:
    return Resolver(program.model)
