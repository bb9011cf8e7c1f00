"""Finds the places that refer to each definition of a program."""

from ddllint.base.source import Source, Span
from ddllint.ddl.semantics.definitions import Definition, Unit
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.scope_index import Inclusion, ScopeIndex, Target
from ddllint.ddl.semantics.token_resolver import TokenResolver


class References:
    """Resolves every name at once, since a rule may well ask about every definition."""

    def __init__(self, model: Model) -> None:
        # For each target and file, the tokens that refer to it, each with the first inclusion where it does.
        self._tokens: dict[Target, dict[Source, dict[int, Unit]]] = {}
        for source, inclusions in ScopeIndex(model).inclusions.items():
            for inclusion in inclusions:
                self._add(source, inclusion)

    def _add(self, source: Source, inclusion: Inclusion) -> None:
        for index, targets in TokenResolver(inclusion).targets.items():
            if index in inclusion.declared:
                continue
            for target in targets:
                in_file = self._tokens.setdefault(target, {}).setdefault(source, {})
                in_file.setdefault(index, inclusion.unit)

    def to(self, definition: Definition) -> list[Span]:
        files = self._tokens.get(definition, {}).values()
        return [units[index].span(index, index) for units in files for index in sorted(units)]
