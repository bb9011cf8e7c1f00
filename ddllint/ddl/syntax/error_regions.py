"""Marks the nodes around an uncertain repair as invalid, so that a wrong repair causes no other finding."""

from dataclasses import dataclass

from ddllint.ddl.syntax.nodes import Bad, Block, Node, Typed
from ddllint.ddl.syntax.recovery import mark_misnested, mark_names_invalid
from ddllint.ddl.syntax.repair_search import PLACEHOLDER
from ddllint.ddl.syntax.tokens import is_word
from ddllint.ddl.syntax.tree import Tree


@dataclass
class ErrorRegion:
    """The tokens from `first` up to `stop` come from a repair, or are one side of a merge conflict.

    `words` holds these tokens and the ones that they replace.
    """

    first: int
    stop: int
    words: list[str]
    is_repair: bool = True

    def touches(self, node: Node) -> bool:
        # If the repair deleted one of two adjacent words, it may have deleted the wrong one.
        deletes_word = self.first == self.stop and any(word[0].isalnum() for word in self.words)
        stop = self.stop + 1 if deletes_word else self.stop
        return node.first < stop and self.first <= node.last

    def lies_in_value(self, value: Node | None) -> bool:
        """Whether the region comes after the `=` of a value, and no later than its `;`."""
        return value is not None and value.first <= self.first and self.stop <= value.last + 2


def mark_invalid(tree: Tree, regions: list[ErrorRegion]) -> None:
    words = tree.tokens.words
    for region in regions:
        touched = _touched(tree.members, region)
        in_value = any(isinstance(node, Typed) and region.lies_in_value(node.value) for node in touched)
        near = [*region.words, *words[max(region.first - 2, 0) : region.stop + 2]]
        if not (in_value and region.is_repair):
            tree.uncertain_names.update(filter(is_word, near))
            if any(word == "include" or word[:1] == "<" for word in region.words):
                tree.cut_short = True
        moves_brace = region.is_repair and not in_value and not {"{", "}"}.isdisjoint(region.words)
        if moves_brace:
            mark_misnested(tree)
        for node in touched:
            if isinstance(node, Typed):
                _mark_member(node, region)
            elif isinstance(node, Block):
                node.damaged = True
                if moves_brace:
                    mark_names_invalid(node)
    if any(PLACEHOLDER in region.words for region in regions):
        tree.members = _without_unnamed(tree, tree.members)


def _touched(members: list[Node], region: ErrorRegion) -> list[Node]:
    touched = [member for member in members if region.touches(member)]
    inner: list[Node] = []
    for block in touched:
        if isinstance(block, Block):
            inner += _touched(block.members, region)
    return touched + inner


def _mark_member(member: Typed, region: ErrorRegion) -> None:
    member.damaged = True
    member.names = [name for name in member.names if PLACEHOLDER not in name.text]
    member.casts = [name for name in member.casts if PLACEHOLDER not in name.text]
    if not region.lies_in_value(member.value):
        member.type = Bad(member.type.first, member.type.last)
    if member.value is not None:
        member.value = Bad(member.value.first, member.value.last)


def _without_unnamed(tree: Tree, members: list[Node]) -> list[Node]:
    """Remove the members whose name is a placeholder, and count them in the tree."""
    kept = []
    for member in members:
        if isinstance(member, Block | Typed) and member.name == PLACEHOLDER:
            if not (isinstance(member, Typed) and member.kind == "field"):
                tree.nameless += 1
            inside = tree.tokens.words[member.first : member.last] if isinstance(member, Block) else []
            tree.uncertain_names.update(filter(is_word, inside))
            if "include" in inside:
                tree.cut_short = True
            continue
        if isinstance(member, Block):
            member.members = _without_unnamed(tree, member.members)
        kept.append(member)
    return kept
