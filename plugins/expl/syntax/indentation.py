"""Finds by indentation which `if` or `while` has lost its closer, or has one too many.

The grammar notices either only when the outermost block ends. This only moves an error that is certain.
"""

from collections.abc import Iterator

from .lexer import Token

CLOSER = {"if": "endif", "while": "endwhile"}


def unclosed_block(tokens: list[Token]) -> tuple[Token, Token] | None:
    """The opener of the first block whose indented lines stop before it does, and the token where they do."""
    indented = set()
    for opener, token in _lines(tokens):
        if token.indent > opener.indent:
            indented.add(opener)
        elif opener in indented and not (token.indent == opener.indent and _belongs(token, opener)):
            return opener, token
    return None


def surplus_closer(tokens: list[Token]) -> Token | None:
    """The first closer that stands to the right of the block that it would close."""
    found = (token for opener, token in _lines(tokens) if token.indent > opener.indent)
    return next((token for token in found if token.kind in CLOSER.values()), None)


def _belongs(token: Token, opener: Token) -> bool:
    return token.kind in (CLOSER[opener.kind], "else", "then", "do")


def _lines(tokens: list[Token]) -> Iterator[tuple[Token, Token]]:
    """The first token of each line that is in a block, behind the opener of that block."""
    open_blocks: list[Token] = []
    for token in tokens:
        if open_blocks and token.starts_line:
            yield open_blocks[-1], token
        if token.kind in CLOSER:
            open_blocks.append(token)
        elif open_blocks and token.kind == CLOSER[open_blocks[-1].kind]:
            open_blocks.pop()
