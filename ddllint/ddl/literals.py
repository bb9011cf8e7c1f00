"""Reads DDL's literals for plugins that meet them in comments or options."""

from ddllint.base import limits
from ddllint.ddl.syntax.literals import is_closed_string, is_hex_word, number_value, unescape


def literal_value(text: str) -> int | str | None:
    """The value of a number like `-12` or `0FFh`, or of a quoted string. None for any other text."""
    if is_closed_string(text):
        return unescape(text[1:-1]) if text[0] == '"' else text[1:-1]
    digits = text[1:].lstrip() if text.startswith(("-", "+")) else text
    if not 0 < len(digits) <= limits.NUMBER_DIGITS or is_hex_word(digits):
        return None
    value = number_value(digits)
    return -value if value and text[0] == "-" else value
