"""Packs the origins of the values that the page holds. `types.js` describes the result."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ddllint.base.data_path import DataPath
from ddllint.lint.origin_tree import OriginLink, OriginTree
from ddllint.picture.explorer.sources import Sources
from ddllint.picture.explorer.withholding import is_omitted


class OriginPacker:
    """Starts from the `literals` of the page, and adds the defaults that their chains lead to."""

    def __init__(
        self, trees: Mapping[str, OriginTree], literals: Mapping[str, object], sources: Sources
    ) -> None:
        self.links: list[list[object] | None] = []
        self.trees: dict[str, object] = {}
        self._sources = sources
        self._numbers: dict[OriginLink, int] = {}
        self._pending = list(literals)
        for key in self._pending:
            if key in trees and key not in self.trees and (key in literals or "@" in key):
                self.trees[key] = self._tree(trees[key], literals.get(key))

    def _tree(self, tree: OriginTree, literal: Any) -> object:
        """`literal` is None in a default, whose own value is not on the page."""
        if is_omitted(literal):
            return {}
        if tree.link and not tree.parts:
            return self._number(tree.link)
        packed: dict[str, object] = {"": self._number(tree.link)} if tree.link else {}
        for step, inner in tree.parts.items():
            if (branch := self._tree(inner, _part_of(literal, step))) != {}:
                packed[step] = branch
        return packed

    def _number(self, link: OriginLink) -> int:
        """The link's index in `links`. The entry there is None if the page lacks the link's text."""
        number = self._numbers.setdefault(link, len(self.links))
        if number < len(self.links):
            return number
        if self._sources.has(link.span):
            self.links.append([link.words, link.source, link.inputs, *self._sources.place(link.span)])
            self._pending.append(DataPath.root_of(link.source))
        else:
            self.links.append(None)
        return number


def _part_of(literal: Any, step: str) -> object:
    if isinstance(literal, list):
        return literal[int(step.strip("[.]"))]
    return literal.get(step[1:]) if isinstance(literal, dict) else None
