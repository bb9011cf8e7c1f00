"""What can be told about a DDL file without parsing it: enough to relate a workspace's files."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ddllint.lint.directives import directives_in
from ddllint.source import Source, Span
from ddllint.syntax.tokens import COMMENT, SPACE, STRING

_GAP = rf"{SPACE}(?:(?:{COMMENT}){SPACE})*"
# Strings and comments are matched so that what is inside them is passed over. The leading
# look-ahead lets the scan skip most characters at once.
# A file's name counts after any word, as the parser reads past a slip in `include`.
_MENTION = re.compile(
    rf"(?=[/\"'<ist])(?:(?P<comment>{COMMENT})|{STRING}|/\*.*"
    rf"|(?:\binclude(?>{_GAP})[<\"']|<(?=\S+>))(?P<file>(?<=<)[^<>\r\n]*(?=>)|[^<>\"'\r\n]*)[>\"']"
    rf"|\b(?:struct|type)\b(?>{_GAP})(?P<type>\w+))",
    re.DOTALL,
)
_CLUES = ("/*", "<", "include", "struct", "type", "ddllint:")
_HINT = re.compile(r"(?:^|[\r\n])[/*#\s]{2,80}include\s*<([^<>\r\n]+)>")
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
            hints += _HINT.findall(comment)
            preludes += _preludes(source.span(*match.span())) if "ddllint:" in comment else ()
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


def _mentions(text: str) -> Iterator[re.Match[str]]:
    """Scans only the lines that have a clue: nothing but a block comment reaches beyond its line."""
    at = 0
    for clue in sorted(offset for word in _CLUES for offset in _offsets(text, word)):
        if clue < at:
            continue
        at = max(at, text.rfind("\n", at, clue) + 1)
        while at <= clue and (match := _MENTION.search(text, at)):
            yield match
            at = match.end()
        if at <= clue:
            return


def _offsets(text: str, word: str) -> Iterator[int]:
    offset = text.find(word)
    while offset >= 0:
        yield offset
        offset = text.find(word, offset + 1)
