"""Marks what a guess leaves uncertain, so that a wrong guess never shows as another finding."""

from dataclasses import dataclass

from ddllint.syntax.guesses import LOST
from ddllint.syntax.nodes import Bad, Block, Node, Typed
from ddllint.syntax.recovery import distrust_names, doubt_every_word
from ddllint.syntax.tokens import is_word
from ddllint.syntax.tree import Tree


@dataclass
class Wound:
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


def distrust(tree: Tree, wounds: list[Wound]) -> None:
    words = tree.tokens.words
    for wound in wounds:
        touched = _touched(tree.members, wound)
        in_value = any(isinstance(node, Typed) and wound.lies_in(node.value) for node in touched)
        near = [*wound.words, *words[max(wound.first - 2, 0) : wound.stop + 2]]
        if not (in_value and wound.is_guess):
            tree.doubtful.update(filter(is_word, near))
            tree.cut_short |= any(word == "include" or word[:1] == "<" for word in wound.words)
        moves_brace = wound.is_guess and not in_value and not {"{", "}"}.isdisjoint(wound.words)
        if moves_brace:
            doubt_every_word(tree)
        for node in touched:
            if isinstance(node, Typed):
                _wound_member(node, wound)
            elif isinstance(node, Block):
                node.damaged = True
                if moves_brace:
                    distrust_names(node)
    if any(LOST in wound.words for wound in wounds):
        tree.members = _named(tree, tree.members)


def _touched(members: list[Node], wound: Wound) -> list[Node]:
    touched = [member for member in members if wound.touches(member)]
    inner = [_touched(block.members, wound) for block in touched if isinstance(block, Block)]
    return [*touched, *(member for members in inner for member in members)]


def _wound_member(member: Typed, wound: Wound) -> None:
    member.damaged = True
    member.names = [name for name in member.names if LOST not in name.text]
    member.casts = [name for name in member.casts if LOST not in name.text]
    if not wound.lies_in(member.value):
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
