"""Names the cause of a TOML or JSON syntax error, where the parser's own message does not show it."""

import re
import unicodedata

from ddllint.base.conflicts import find_conflicts

# Unicode's categories of spaces, invisible characters and quotation marks.
_ADVICE = {
    "Zs": "type a plain space",
    "Cf": "it is invisible, so type the line again",
    "Pi": 'type a straight quote, `"`',
    "Pf": 'type a straight quote, `"`',
}
_UNDECODED = (
    "a byte that is not UTF-8, perhaps a typographic quote or a no-break space; "
    "type it again, and save the file as UTF-8"
)


def likely_cause(text: str, line: int) -> str | None:
    """Why the parser has stopped at this line: a merge conflict, or what pasting has brought along."""
    if conflict := next(find_conflicts(text, lambda _: True), None):
        first_line = text.count("\n", 0, conflict.start) + 1
        return f"line {first_line} starts a merge conflict; keep what is right, and remove git's markers"
    if "\0" in text:
        return "it has a NUL character, so a part of it is probably in UTF-16; save it as UTF-8"
    if re.search(r"\r(?!\n)", text):
        return "it has a line that ends in CR alone; save it with LF or CRLF line ends"
    code = text.split("\n")[line - 1].partition("#")[0]
    if code.startswith("```"):
        return f"line {line} is the fence of a Markdown code block; remove it"
    for char in code:
        if char == "\ufffd":  # What decoding leaves of a byte that is not UTF-8.
            return f"line {line} has {_UNDECODED}"
        advice = _ADVICE.get(unicodedata.category(char))
        if advice and not char.isascii():
            return f"line {line} has {_described(char)}; {advice}"
    return None


def _described(char: str) -> str:
    if unicodedata.category(char) in ("Pi", "Pf"):
        return f"a typographic quote, {char}"
    return f"a {unicodedata.name(char).lower()}, U+{ord(char):04X}"
