"""Rewrites a brace list with other items. The layout stays in place, and comments go with their items."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ddllint.ddl.syntax.nodes import Node
from ddllint.ddl.syntax.tokens import COMMENT, Tokens

_COMMENT = re.compile(COMMENT, re.DOTALL)
_COMMENTS_ON_LINE = re.compile(r"(?:[ \t]*(?://[^\r\n]*|/\*(?:[^*]|\*(?!/))*\*/))*")
_LINE_END = re.compile(r"\r\n?|\n")


@dataclass
class _Cell:
    """An item's comments: those before it, those between it and its comma, and those that end its line."""

    lead: str = ""
    inline: str = ""
    line_comment: str = ""


class ListLayout:
    """The space and comments around `items`, which are all that stands between a pair of braces."""

    def __init__(self, tokens: Tokens, items: Sequence[Node]) -> None:
        self.tokens, self.items = tokens, items
        self.cells = [_Cell() for _ in items]
        # The space before each item and its comments, and the space before each comma.
        self.indents: list[str] = []
        self.pads: list[str] = []
        self.opening = self.closing = ""
        for at, item in enumerate(items):
            self._read_before(at, tokens.gap_before(item.first))
            self._read_after(at, tokens.gap_before(item.last + 1))

    def _read_before(self, at: int, gap: str) -> None:
        line_comment, gap = _split_line_comment(gap)
        if at:
            self.cells[at - 1].line_comment += line_comment
        else:
            self.opening = line_comment
        self.cells[at].lead = gap.lstrip()
        self.indents.append(gap[: len(gap) - len(gap.lstrip())])

    def _read_after(self, at: int, gap: str) -> None:
        cell = self.cells[at]
        cell.line_comment, gap = _split_line_comment(gap)
        if not _LINE_END.search(gap):
            cell.inline, gap = gap.rstrip(), gap[len(gap.rstrip()) :]
        if at == len(self.items) - 1:
            self.closing = gap
        else:
            cell.line_comment += "".join(f" {comment}" for comment in _COMMENT.findall(gap))
            self.pads.append(gap[len(gap.rstrip()) :])

    def write(self, parts: Sequence[tuple[int | None, str]]) -> str:
        """The list with these parts: each is the index of its old item, if it has one, and its text."""
        kept = sorted(at for at, _ in parts if at is not None)
        leads, trailing = self._with_orphans(set(kept))
        pieces, used = ["{", self.opening], 0
        for place, (at, text) in enumerate(parts):
            cell = _Cell() if at is None else self.cells[at]
            slot = kept[min(used, len(kept) - 1)]
            indent = self._indent(slot, kept[used - 1] if used else -1) if place else self.indents[0]
            if at is not None:
                used += 1
            self._append(pieces, indent + ("" if at is None else leads[at]) + text + cell.inline)
            pad = self.pads[min(slot, len(self.pads) - 1)] if self.pads else ""
            if place == len(parts) - 1:
                pieces.append(cell.line_comment)
            elif _LINE_END.search(pad):  # The commas start the lines.
                pieces += [cell.line_comment + pad + ",", ""]
            else:
                pieces += [pad + ",", cell.line_comment]
        if trailing:
            self._append(pieces, self._indent(len(self.items) - 1, -1).ljust(1) + trailing[0])
            for comment in trailing[1:]:
                self._append(pieces, f" {comment}")
        bare = not parts and not (self.opening or trailing or self.closing.strip())
        self._append(pieces, "}" if bare else self.closing + "}")
        return "".join(pieces)

    def _indent(self, slot: int, previous: int) -> str:
        """The space after a comma. If a dropped item started the line, the next one does."""
        spaces = self.indents[max(previous + 1, 1) : slot + 1] or self.indents[1:2]
        broken = [space for space in spaces or self.indents if _LINE_END.search(space)]
        return broken[-1] if broken else spaces[-1] if spaces else " "

    def _with_orphans(self, kept: set[int]) -> tuple[dict[int, str], list[str]]:
        """What stands before each kept item, and after the last: a dropped item leaves its comments."""
        leads: dict[int, str] = {}
        orphans: list[str] = []
        for at, (cell, item) in enumerate(zip(self.cells, self.items, strict=True)):
            if at in kept:
                ends = [self._new_line() if comment.startswith("//") else " " for comment in orphans]
                leads[at], orphans = "".join(map(str.__add__, orphans, ends)) + cell.lead, []
            else:
                inner = [self.tokens.gap_before(token) for token in range(item.first + 1, item.last + 1)]
                orphans += _COMMENT.findall("\n".join([cell.lead, *inner, cell.inline, cell.line_comment]))
        return leads, orphans

    def _append(self, pieces: list[str], text: str) -> None:
        """Add text, on a new line if a `//` comment would swallow it."""
        before = pieces[-1]
        is_open = "//" in before and _COMMENT.findall(before)[-1].startswith("//")
        if is_open and not _LINE_END.match(text.lstrip(" \t")):
            text = self._new_line() + text.lstrip(" \t")
        pieces.append(text)

    def _new_line(self) -> str:
        """A line end as the file has them, and the items' indentation."""
        text, start = self.tokens.text, self.tokens.start(self.items[0].first)
        line_end = _LINE_END.search(text, start) or _LINE_END.search(text)
        line = text[max(text.rfind("\n", 0, start), text.rfind("\r", 0, start)) + 1 : start]
        own_line = _LINE_END.split(self.indents[0])[1:]
        indent = own_line[-1] if own_line else re.sub(r"[^\t]", " ", line)
        return (line_end[0] if line_end else "\n") + indent


def _split_line_comment(gap: str) -> tuple[str, str]:
    """The comments that end the line on which a gap starts, and the rest of it."""
    if "/" in gap and (found := _COMMENTS_ON_LINE.match(gap)):
        rest = gap[found.end() :]
        if _LINE_END.match(rest.lstrip(" \t")):
            return found[0], rest
    return "", gap
