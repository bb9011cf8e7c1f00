"""What can be learnt about a DDL file without parsing it: enough to relate a workspace's files."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ddllint.base.source import Source, Span
from ddllint.ddl.syntax.tokens import COMMENT, SPACE, STRING
from ddllint.lint.directives import directives_in

_GAP = rf"{SPACE}(?:(?:{COMMENT}){SPACE})*"
# Strings and comments are matched so that what is inside them is passed over. The leading
# look-ahead lets the scan skip most characters at once.
# A file's name counts after any word, as the parser reads past a typo in `include`.
_MENTION = (
    rf"(?s)(?=[/\"'<ist])(?:(?P<comment>{COMMENT})|{STRING}|/\*.*"
    rf"|(?:\binclude(?>{_GAP})[<\"']|<(?=\S+>))(?P<file>(?<=<)[^<>\r\n]*(?=>)|[^<>\"'\r\n]*)[>\"']"
    rf"|\b(?:struct|type)\b(?>{_GAP})(?P<type>\w+))"
)
_HINT = r"(?:^|[\r\n])[/*#\s]{2,80}include\s*<([^<>\r\n]+)>"
# Each clue comes with what must follow it, so that `-Wno-type-limits` costs no scan of its line.
_INCLUDE_CLUES = {"<": "", "include": r"\s*[\"']"}
_CLUES = {**_INCLUDE_CLUES, "/*": "", "struct": r"[\s/]", "type": r"[\s/]", "ddllint:": ""}
_DIRECTIVE = "prelude=FILE"


class Outline(NamedTuple):
    includes: Sequence[str] = ()
    # The files named in commented-out includes.
    hints: Sequence[str] = ()
    types: Sequence[str] = ()
    # The files named by `// ddllint: prelude=…`, each with the start and end of its comment.
    preludes: Sequence[tuple[str, int, int]] = ()


def outline(source: Source) -> Outline:
    includes: list[str] = []
    hints: list[str] = []
    types: set[str] = set()
    preludes: list[tuple[str, int, int]] = []
    for match in _mentions(source.text):
        if comment := match["comment"]:
            if "<" in comment:
                hints += re.findall(_HINT, comment)
            if "ddllint:" in comment:
                preludes += _preludes(source.span(*match.span()))
        elif match["file"] is not None:
            includes.append(match["file"])
        elif match["type"]:
            types.add(match["type"])
    return Outline(includes, hints, sorted(types), preludes)


def _preludes(comment: Span) -> Iterator[tuple[str, int, int]]:
    for directive in directives_in(comment):
        if directive.argument is not None and directive.fits(_DIRECTIVE):
            for name in directive.argument.text.split(","):
                yield name.strip().strip('"'), comment.start, comment.end


def may_include(source: Source) -> bool:
    """False if a file surely includes nothing. It is far cheaper than `outline`."""
    if source.encoding == "utf-8" and b"<" not in source.data and b"include" not in source.data:
        return False  # Without decoding it.
    return any(True for _ in _offsets(source.text, _INCLUDE_CLUES))


def _mentions(text: str) -> Iterator[re.Match[str]]:
    """The comments, strings, includes and type definitions on the lines that have one of the `_CLUES`.

    The other lines can be skipped, since only a block comment reaches beyond its line, and `/*` is a clue.
    """
    at, search = 0, re.compile(_MENTION).search
    for clue in sorted(_offsets(text, _CLUES)):
        if clue < at:
            continue
        at = max(at, text.rfind("\n", at, clue) + 1)
        while at <= clue and (match := search(text, at)):
            yield match
            at = match.end()
        if at <= clue:
            return


def _offsets(text: str, clues: dict[str, str]) -> Iterator[int]:
    for word, sequel in clues.items():
        # `find` is faster for a text without the word, and the pattern for one that has it often.
        if (first := text.find(word)) >= 0:
            yield from (match.start() for match in re.compile(re.escape(word) + sequel).finditer(text, first))
