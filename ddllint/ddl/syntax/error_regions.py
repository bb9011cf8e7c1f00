"""Marks what a guess leaves uncertain, so that a wrong guess never shows as another finding."""

from dataclasses import dataclass

from ddllint.ddl.syntax.nodes import Bad, Block, Node, Typed
from ddllint.ddl.syntax.recovery import doubt_every_word, mark_names_invalid
from ddllint.ddl.syntax.repair_search import LOST
from ddllint.ddl.syntax.tokens import is_word
from ddllint.ddl.syntax.tree import Tree


@dataclass
class ErrorRegion:
    """The tokens from `first` up to `stop` are a guess, or one side of a merge conflict.

    `words` are these tokens and those that they replace.
    """

    first: int
    stop: int
    words: list[str]
    is_guess: bool = True

    def touches(self, node: Node) -> bool:
        # Of two words in a row, the wrong one may have been taken out.
        follows = self.first == self.stop and any(word[0].isalnum() for word in self.words)
        return node.first < self.stop + follows and self.first <= node.last

    def lies_in(self, value: Node | None) -> bool:
        """Whether it comes after the `=` of a value, and no later than its `;`."""
        return value is not None and value.first <= self.first and self.stop <= value.last + 2


def mark_invalid(tree: Tree, regions: list[ErrorRegion]) -> None:
    words = tree.tokens.words
    for region in regions:
        touched = _touched(tree.members, region)
        in_value = any(isinstance(node, Typed) and region.lies_in(node.value) for node in touched)
        near = [*region.words, *words[max(region.first - 2, 0) : region.stop + 2]]
        if not (in_value and region.is_guess):
            tree.doubtful.update(filter(is_word, near))
            tree.cut_short |= any(word == "include" or word[:1] == "<" for word in region.words)
        moves_brace = region.is_guess and not in_value and not {"{", "}"}.isdisjoint(region.words)
        if moves_brace:
            doubt_every_word(tree)
        for node in touched:
            if isinstance(node, Typed):
                _mark_member(node, region)
            elif isinstance(node, Block):
                node.damaged = True
                if moves_brace:
                    mark_names_invalid(node)
    if any(LOST in region.words for region in regions):
        tree.members = _named(tree, tree.members)


def _touched(members: list[Node], region: ErrorRegion) -> list[Node]:
    touched = [member for member in members if region.touches(member)]
    inner = [_touched(block.members, region) for block in touched if isinstance(block, Block)]
    return [*touched, *(member for members in inner for member in members)]


def _mark_member(member: Typed, region: ErrorRegion) -> None:
    member.damaged = True
    member.names = [name for name in member.names if LOST not in name.text]
    member.casts = [name for name in member.casts if LOST not in name.text]
    if not region.lies_in(member.value):
        member.type = Bad(member.type.first, member.type.last)
    if member.value is not None:
        member.value = Bad(member.value.first, member.value.last)


def _named(tree: Tree, members: list[Node]) -> list[Node]:
    """The members without those whose name is lost, which are only counted."""
    kept = []
    for member in members:
        if isinstance(member, Block | Typed) and member.name == LOST:
            tree.nameless += not (isinstance(member, Typed) and member.kind == "field")
            inside = tree.tokens.words[member.first : member.last] if isinstance(member, Block) else []
            tree.doubtful.update(filter(is_word, inside))
            tree.cut_short |= "include" in inside
            continue
        if isinstance(member, Block):
            member.members = _named(tree, member.members)
        kept.append(member)
    return kept
