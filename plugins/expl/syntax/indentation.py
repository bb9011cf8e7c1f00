"""Uses indentation to find which `if` or `while` lacks its closing keyword, or has an extra one.

The grammar notices either only when the outermost block ends. This module only relocates an error that the
parser has already found.
"""

from collections.abc import Iterator

from .lexer import Token

CLOSER = {"if": "endif", "while": "endwhile"}


def unclosed_block(tokens: list[Token]) -> tuple[Token, Token] | None:
    """The first block that is still open where its indentation ends: its opener, and the token there."""
    indented = set()
    for opener, token in _lines(tokens):
        if token.indent > opener.indent:
            indented.add(opener)
        elif opener in indented and not (token.indent == opener.indent and _belongs(token, opener)):
            return opener, token
    return None


def extra_closer(tokens: list[Token]) -> Token | None:
    """The first closing keyword that is indented more than the block that it would close."""
    found = (token for opener, token in _lines(tokens) if token.indent > opener.indent)
    return next((token for token in found if token.kind in CLOSER.values()), None)


def _belongs(token: Token, opener: Token) -> bool:
    return token.kind in (CLOSER[opener.kind], "else", "then", "do")


def _lines(tokens: list[Token]) -> Iterator[tuple[Token, Token]]:
    """For each line inside a block: the opener of that block, and the line's first token."""
    open_blocks: list[Token] = []
    for token in tokens:
        if open_blocks and token.starts_line:
            yield open_blocks[-1], token
        if token.kind in CLOSER:
            open_blocks.append(token)
        elif open_blocks and token.kind == CLOSER[open_blocks[-1].kind]:
            open_blocks.pop()
