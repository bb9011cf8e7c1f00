"""Splits ExpL text into tokens. Text that is no token becomes a `BAD` one, for the parser to report."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

# A keyword or a sign is its own kind.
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
    |(?P<bad>/\*.*|"[^\r\n]*|'[^'\r\n]*'|[0-9][\w.]*|&&|\|\|)
    |(?P<sign>[<>=!]=|[-+*/%<>=(){}\[\];,.])
    |[^ \t\r\n\f\v]""",
    re.VERBOSE | re.DOTALL,
)
_OF_C = {"&&": "and", "||": "or", "!": "not"}


@dataclass(slots=True, eq=False)
class Token:
    kind: str
    text: str
    start: int
    end: int


def tokenize(text: str) -> list[Token]:
    """The tokens without comments, then `EOF`, which stands right after the last of them."""
    tokens = []
    for match in _TOKEN.finditer(text):
        group, word = match.lastgroup, match[0]
        if group == "name":
            tokens.append(Token(_KINDS.get(word, NAME), word, *match.span()))
        elif group != "comment":
            tokens.append(Token(word if group == "sign" else f"<{group or 'bad'}>", word, *match.span()))
    end = tokens[-1].end if tokens else 0
    return [*tokens, Token(EOF, "", end, end)]


def is_identifier(name: str) -> bool:
    return name.isascii() and name.isalnum()


def comments(text: str) -> Iterator[tuple[int, int]]:
    return (match.span() for match in _TOKEN.finditer(text) if match.lastgroup == "comment")


def short(text: str) -> str:
    """Source text as a message may quote it: on one line, printable and brief."""
    text = "".join(c if c.isprintable() else "?" for c in " ".join(text[:200].split()))
    return text if len(text) <= 60 else text[:59] + "…"


def describe(token: Token) -> str:
    return "the end of the file" if token.kind == EOF else f"`{short(token.text)}`"


def fault(token: Token) -> str:
    """Why a `BAD` token is one."""
    text = token.text
    if text[0] == '"':
        return "this string is not closed on its line"
    if text[0] == "'":
        return "a string is written in double quotes"
    if text in _OF_C:
        return f"ExpL writes `{_OF_C[text]}`, not `{text}`"
    if text[0].isdigit():
        return f"{describe(token)} is neither an integer nor a name"
    if "\udc80" <= text <= "\udcff":
        return f"unexpected byte 0x{ord(text) - 0xDC00:02X}, which is not UTF-8"
    return f"unexpected character {describe(token) if text.isprintable() else f'U+{ord(text):04X}'}"
