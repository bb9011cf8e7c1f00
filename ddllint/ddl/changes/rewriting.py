"""Writes the new text of a list, an entry or a value."""

from collections.abc import Hashable, Mapping, Sequence

from ddllint.base.source import Span
from ddllint.ddl.changes.default_literals import default_literal
from ddllint.ddl.changes.list_layout import ListLayout
from ddllint.ddl.semantics.definitions import Field, Member, Struct
from ddllint.ddl.syntax.nodes import Entry, List, Node, with_parentheses
from ddllint.lint.finding import Edit
from ddllint.lint.fixes import edited_span


class Rewriter:
    """For the parts of one definition. `inner` edits are those for what lies within a part."""

    def __init__(self, owner: Member) -> None:
        self.owner, self.tokens = owner, owner.unit.tree.tokens
        self._defaults: dict[tuple[Field, str], str | None] = {}
        self._templates: dict[Hashable, str] = {}

    def rearranged(
        self, node: List, struct: Struct, placed: Mapping[int, tuple[int, Sequence[Edit]]]
    ) -> tuple[str, list[Field], bool]:
        """A list with its items at new positions, the fields between them, and whether it pads those.

        `placed` has, by new position, the index of an item and its inner edits. If no text gives a default
        that lies between them, the list names its fields.
        """
        items = [with_parentheses(item, self.tokens.words) for item in node.items]
        texts = {at: (index, self._text(items[index], inner)) for at, (index, inner) in placed.items()}
        padded = [field for field in struct.fields[: max(placed, default=0)] if field.position not in placed]
        quote = self._quote(node) if padded else ""
        padding = {field.position: text for field in padded if (text := self._default(field, quote))}
        parts: list[tuple[int | None, str]]
        if len(padding) == len(padded):
            parts = [texts.get(at) or (None, padding[at]) for at in range(len(texts) + len(padding))]
        else:
            parts = [
                (index, f".{struct.fields[at].short_name} = {text}") for at, (index, text) in texts.items()
            ]
        return self._written(node, items, parts), padded, len(padding) == len(padded)

    def _written(self, node: List, items: list[Node], parts: list[tuple[int | None, str]]) -> str:
        """The rows of a table are spaced alike, so without comments one template serves them all."""
        tokens, order = self.tokens, tuple([index for index, _ in parts])
        if "/" in tokens.text[tokens.start(node.first) : tokens.end(node.last)]:
            return ListLayout(tokens, items).write(parts)
        key = order, *[tokens.gap_before(at) for item in items for at in (item.first, item.last + 1)]
        if key not in self._templates:
            self._templates[key] = ListLayout(tokens, items).write([(index, "%s") for index in order])
        return self._templates[key] % tuple([text for _, text in parts])

    def with_entries(self, entries: Sequence[Entry], kept: Mapping[int, Sequence[Edit]]) -> Edit:
        """A named list with only some of its entries, given by index with their inner edits."""
        parts = [(at, self._text(entries[at], inner)) for at, inner in kept.items()]
        braces = self._span(Node(entries[0].first - 1, entries[-1].last + 1))
        return Edit(braces, ListLayout(self.tokens, entries).write(parts))

    def wrapped(self, item: Node, inner: Sequence[Edit]) -> Edit:
        whole = with_parentheses(item, self.tokens.words)
        space = " " if self.tokens.gap_before(whole.first) or self.tokens.gap_before(whole.last + 1) else ""
        return Edit(self._span(whole), f"{{{space}{self._text(whole, inner)}{space}}}")

    def unwrapped(self, node: List, inner: Sequence[Edit]) -> Edit:
        """The only item of a list. Comments inside the braces stay, with the line ends that close them."""
        item = Node(node.first + 1, node.last - 1)
        before, after = (
            gap if gap.strip() else "" for gap in map(self.tokens.gap_before, (item.first, node.last))
        )
        return Edit(self._span(node), before.lstrip() + self._text(item, inner) + after)

    def _default(self, field: Field, quote: str) -> str | None:
        if (field, quote) not in self._defaults:
            self._defaults[field, quote] = default_literal(field, self.owner, quote)
        return self._defaults[field, quote]

    def _quote(self, node: List) -> str:
        initials = (self.tokens.words[item.first][0] for item in node.items)
        return next((initial for initial in initials if initial in "'\""), '"')

    def _text(self, node: Node, inner: Sequence[Edit]) -> str:
        if inner:
            return edited_span(self._span(node), inner)
        return self.tokens.text[self.tokens.start(node.first) : self.tokens.end(node.last)]

    def _span(self, node: Node) -> Span:
        return self.owner.unit.span_of(node)
