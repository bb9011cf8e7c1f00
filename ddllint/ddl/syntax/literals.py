"""The values of number and string tokens, and what is wrong with those that have none."""

import re
from typing import Final

from ddllint.ddl.syntax.tokens import END, STRING

_NUMBER: Final = re.compile(r"([0-9]+)|([01]+)[bB]|([0-9a-fA-F]+)[hH]")
_C_NUMBER: Final = re.compile(r"0[xX]([0-9a-fA-F]+)|0[bB]([01]+)")
_HEX_WORD: Final = re.compile(r"[a-fA-F][0-9a-fA-F]*[hH]")
_STRING: Final = re.compile(STRING)
_ESCAPE: Final = re.compile(r"\\(.)", re.DOTALL)
_CONTROL: Final = re.compile(r"[\x00-\x1f\x7f]")
_ESCAPES: Final = {"b": "\b", "t": "\t", "n": "\n", "v": "\v", "f": "\f", "r": "\r"}
_SHOWN_LENGTH: Final = 40


def number_value(token: str) -> int | None:
    match = _NUMBER.fullmatch(token)
    if match is None:
        return None
    if match[1]:
        return int(match[1])
    return int(match[2], 2) if match[2] else int(match[3], 16)


def convert_c_number(token: str) -> str | None:
    """The DDL spelling of `0x1F` or `0b101`."""
    match = _C_NUMBER.fullmatch(token)
    if match is None:
        return None
    if match[2]:
        return f"{match[2]}b"
    return f"{match[1]}h" if match[1][0].isdigit() else f"0{match[1]}h"


def is_hex_word(token: str) -> bool:
    """Whether a word reads as a hex number too, like `FFh` or `each`. DDL rejects those."""
    return token[-1] in "hH" and _HEX_WORD.fullmatch(token) is not None


def is_closed_string(token: str) -> bool:
    return _STRING.fullmatch(token) is not None


def first_control(token: str) -> int:
    match = _CONTROL.search(token)
    return match.start() if match else -1


def unescape(body: str) -> str:
    text = _ESCAPE.sub(lambda match: _ESCAPES.get(match[1], match[1]), body)
    # Dropping a backslash can join stray bytes into a UTF-8 character.
    return text if text.isascii() else rejoined(text)


def rejoined(text: str) -> str:
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "surrogateescape")


def odd_escapes(token: str) -> list[int]:
    """The offsets of the backslashes in a string token that start no escape, and so are dropped."""
    return [m.start() for m in _ESCAPE.finditer(token) if m[1] not in "btnvfr\"'\\"]


def shown(token: str) -> str:
    """A token, quoted and shortened for a message."""
    if token == END:
        return "the end of the file"
    if len(token) > _SHOWN_LENGTH:
        token = token[:_SHOWN_LENGTH] + "…"
    return f"`{token}`"
