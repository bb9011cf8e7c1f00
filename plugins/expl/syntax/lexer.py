"""Splits ExpL text into tokens. Text that is no token becomes a `BAD` one, for the parser to report."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ddllint.plugin import printable, short

# The kind of a keyword, an operator or a punctuation mark is its own text.
NAME, NUMBER, STRING, BAD, EOF = "<name>", "<number>", "<string>", "<bad>", "<eof>"

KEYWORDS = frozenset(
    {"type", "endtype", "decl", "enddecl", "begin", "end", "int", "str", "main", "NULL", "return"}
    | {"if", "then", "else", "endif", "while", "do", "endwhile", "break", "continue"}
    | {"read", "write", "initialize", "alloc", "free", "and", "or", "not"}
)
_KINDS = {word: word for word in KEYWORDS} | {"AND": "and", "OR": "or", "NOT": "not"}
_TOKEN = re.compile(
    r"""(?P<comment>//[^\r\n]*|/\*.*?\*/)
    |(?P<name>[^\W0-9]\w*)
    |(?P<number>[0-9]++(?!\w|\.[0-9]))
    |(?P<string>"[^"\r\n]*")
    |(?P<bad>/\*.*|"[^\r\n]*|'[^'\r\n]*'|[0-9][\w.]*|&&|\|\||->)
    |(?P<sign>[<>=!]=|[-+*/%<>=(){}\[\];,.])
    |[^ \t\r\n\f\v]""",
    re.VERBOSE | re.DOTALL,
)
_C_OPERATORS = {"&&": "and", "||": "or", "!": "not", "->": "."}


@dataclass(slots=True, eq=False)
class Token:
    kind: str
    text: str
    start: int
    end: int
    # The width of the space that its line starts with.
    indent: int = 0
    starts_line: bool = False


def tokenize(text: str) -> list[Token]:
    """The tokens without comments, then `EOF`, which is placed right after the last of them."""
    tokens: list[Token] = []
    end = indent = 0
    for match in _TOKEN.finditer(text):
        group, word, start = match.lastgroup, match[0], match.start()
        if group == "comment":
            continue
        line = max(text.rfind("\n", end, start), text.rfind("\r", end, start)) + 1
        starts_line = line > 0 or not tokens
        if starts_line:
            lead = text[line:start].expandtabs(4)
            indent = len(lead) - len(lead.lstrip())
        if group == "name":
            kind = _KINDS.get(word, NAME)
        elif group == "sign":
            kind = word
        else:
            kind = f"<{group or 'bad'}>"
        end = match.end()
        tokens.append(Token(kind, word, start, end, indent, starts_line))
    return [*tokens, Token(EOF, "", end, end)]


def comments(text: str) -> Iterator[tuple[int, int]]:
    return (match.span() for match in _TOKEN.finditer(text) if match.lastgroup == "comment")


def quoted(text: str) -> str:
    """Source text as a message quotes it."""
    return f"`{printable(short(text[:400], 60))}`"


def describe(token: Token) -> str:
    return "the end of the file" if token.kind == EOF else quoted(token.text)


def bad_token_message(token: Token) -> str:
    """The error message for a `BAD` token."""
    text = token.text
    if text[0] == '"':
        return "this string is not closed on its line"
    if text[0] == "'":
        return "a string is written in double quotes"
    if text in _C_OPERATORS:
        return f"ExpL writes `{_C_OPERATORS[text]}`, not `{text}`"
    if text[0].isdigit():
        return f"{describe(token)} is neither an integer nor a name"
    if "\udc80" <= text <= "\udcff":
        return f"unexpected byte 0x{ord(text) - 0xDC00:02X}, which is not UTF-8"
    return f"unexpected character {describe(token) if text.isprintable() else f'U+{ord(text):04X}'}"
