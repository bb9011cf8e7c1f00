"""Makes text from users' files safe to print."""

import unicodedata
from collections.abc import Sequence


def printable(text: str) -> str:
    """Escape control characters, direction marks and bytes that are not UTF-8."""
    return text if text.isprintable() else "".join(map(_escaped, text))


def _escaped(char: str) -> str:
    code = ord(char)
    if char.isprintable():
        return char
    if 0xDC80 <= code <= 0xDCFF:
        return f"\\x{code - 0xDC00:02x}"
    return f"\\x{code:02x}" if code < 0x80 else f"\\u{{{code:x}}}"


def width(text: str) -> int:
    """The terminal cells that printable text takes."""
    if text.isascii():
        return len(text)
    return sum(map(_cells, text))


def _cells(char: str) -> int:
    if unicodedata.combining(char):
        return 0
    return 2 if unicodedata.east_asian_width(char) in "WF" else 1


def short(text: str, most: int = 100) -> str:
    """Text for quoting in a message: on one line, and with its middle elided if it is long."""
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-(most // 4) :]}"


def shortened(text: str, length: int) -> str:
    """Text cut to `length` characters, the last of which is then `…`."""
    return text if len(text) <= length else text[: length - 1] + "…"


def beginning(text: str, most: int) -> str:
    """The first `most` characters, and ` …` if there are more."""
    return text if len(text) <= most else text[:most] + " …"


def first_few(items: Sequence[str], most: int, advice: str = "") -> list[str]:
    """The first `most` items and, if there are others, one like `and 3 more` that ends with the `advice`."""
    if len(items) <= most:
        return list(items)
    return [*items[:most], f"and {len(items) - most:,} more{advice}"]


def counted(count: int, noun: str) -> str:
    if count != 1:
        noun += "es" if noun.endswith(("s", "x")) else "s"
    return f"{count:,} {noun}"
