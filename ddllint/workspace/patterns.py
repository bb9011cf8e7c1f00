"""File patterns, which are those of .gitignore.

git matches a pattern against one name at a time, and leaves what is below a folder to the walk.
Libraries match whole subtrees instead, which loses files under `*` with `!*/`.
"""

import os
import re
from collections.abc import Iterable, Iterator, Sequence

from ddllint.base.source import display_path

_CLASSES = {
    "alnum": "a-zA-Z0-9",
    "alpha": "a-zA-Z",
    "blank": r" \t",
    "cntrl": r"\x00-\x1f\x7f",
    "digit": "0-9",
    "graph": "!-~",
    "lower": "a-z",
    "print": " -~",
    "punct": r"!-/:-@\[-`{-~",
    "space": r" \t\n\r",
    "upper": "A-Z",
    "xdigit": "0-9a-fA-F",
}
# In brackets: a class like `[:digit:]`, a character, or a range like `a-z`.
_MEMBER = r"\[:([^\]]*):\]|(\\.|[^\\])(?:-(\\.|[^\]\\]))?"
# In a pattern: an escaped character, a run of stars, a whole bracket, or any other character.
_PIECE = rf"(?s)\\.|\*+|\[[!^]?+(?>{_MEMBER})(?:(?!\])(?>{_MEMBER}))*+\]|."


class Pattern:
    """One line. Raises ValueError if git would take it to match nothing."""

    def __init__(self, line: str, ignore_case: bool) -> None:
        self.includes = not line.startswith("!")
        self.folders_only = line.endswith("/")
        glob = line.removeprefix("!").removesuffix("/")
        expression = ("" if "/" in glob else "(?:.*/)?") + "".join(_translated(glob.removeprefix("/")))
        self._match = re.compile(expression, re.DOTALL | (re.IGNORECASE if ignore_case else 0)).fullmatch

    def matches(self, path: str, is_folder: bool) -> bool:
        return (is_folder or not self.folders_only) and self._match(path) is not None


def _translated(glob: str) -> Iterator[str]:
    pieces = [match[0] for match in re.finditer(_PIECE, glob)]
    spans_folders = False
    for before, piece, after in zip(["/", *pieces], pieces, [*pieces[1:], ""], strict=False):
        if spans_folders:  # The slash after `**` is part of it.
            spans_folders = False
        elif piece.startswith("**") and before == "/" and after in ("/", ""):
            spans_folders = bool(after)
            yield "(?:.*/)?" if after else ".+"
        elif piece in ("[", "\\"):
            raise ValueError(glob)
        elif piece[0] == "[":
            yield _bracket(piece[1:-1])
        else:
            yield {"*": "[^/]*", "?": "[^/]"}.get(piece[0]) or re.escape(piece[-1])


def _bracket(inside: str) -> str:
    is_negated = inside[0] in "!^"
    members = ""
    for name, low, high in re.findall(_MEMBER, inside[1:] if is_negated else inside, re.DOTALL):
        if not low and name not in _CLASSES:
            raise ValueError(name)
        members += re.escape(low[-1]) if low else _CLASSES[name]
        if high and high[-1] > low[-1]:
            members += "-" + re.escape(high[-1])
    return f"(?!/)[^{members}]" if is_negated else f"(?!/)[{members}]"


def parse_patterns(lines: Iterable[str], ignore_case: bool) -> list[Pattern]:
    """Comments, blank lines and lines that are not valid are passed over, as git does."""
    patterns = []
    for line in lines:
        bare = line.rstrip(" ")
        if not bare or bare.startswith("#"):
            continue
        backslashes = len(bare) - len(bare.rstrip("\\"))
        if backslashes % 2:  # The first trailing space is escaped, and so stays.
            bare = line[: len(bare) + 1]
        try:
            patterns.append(Pattern(bare, ignore_case))
        except ValueError:
            continue
    return patterns


def last_match(patterns: Sequence[Pattern], path: str, is_folder: bool) -> int:
    """The index of the pattern that decides, or -1."""
    return next((i for i in reversed(range(len(patterns))) if patterns[i].matches(path, is_folder)), -1)


class Patterns:
    """A config's patterns, relative to its folder. One that matches a folder matches all in it.

    `inverted` ones stand for the files that they do not match.
    """

    def __init__(self, lines: Sequence[str], folder: str, inverted: bool = False) -> None:
        self.lines, self.inverted = list(lines), inverted
        self.folder = folder
        self._patterns = [pattern for line in lines for pattern in _config_patterns(line)]

    def match(self, path: str, is_folder: bool = False) -> bool:
        if not self._patterns:
            return self.inverted
        parts, matched_by = display_path(path, self.folder).split("/"), -1
        # Start after any leading `..`, which a pattern like `.*` must not match.
        for depth in range(1 + parts.count(os.pardir), len(parts) + 1):
            index = last_match(self._patterns, "/".join(parts[:depth]), is_folder or depth < len(parts))
            # Unlike in git, a later `!` line takes a file back out of a matched folder.
            if index > matched_by:
                matched_by = index if self._patterns[index].includes else -1
        return (matched_by >= 0) != self.inverted

    def __repr__(self) -> str:
        return f"Patterns({self.lines!r}, {self.folder!r}, {self.inverted})"


def _config_patterns(line: str) -> list[Pattern]:
    """A backslash may be git's escape or Windows's separator, so both readings count."""
    readings = dict.fromkeys([line, line.replace("\\", "/")])
    lines = [re.sub(r"^(!?)\./", r"\1/", reading.lstrip()) for reading in readings]
    return parse_patterns(lines, ignore_case=os.name == "nt")


def is_valid(line: str) -> bool:
    """False where a line can only be a mistake. A `[` that is never closed just matches nothing."""
    return line.strip() != "!"
