"""The words that are keywords only in some programs, or in some places. Elsewhere they are names."""

from itertools import pairwise

from .lexer import EOF, NAME, Token

TYPE_ALIASES = {"integer": "int", "string": "str"}
# `self` is reserved with these, but stays a name token, since it is used like a variable.
CLASS_WORDS = frozenset({"class", "endclass", "extends", "new", "delete"})


def mark_type_aliases(tokens: list[Token]) -> None:
    """Treat `integer` and `string` as type keywords, unless the program uses them as its own names."""
    defined = {token.text for token, following in pairwise(tokens) if following.kind in ("{", "extends")}
    for token, following in pairwise(tokens):
        if token.text in TYPE_ALIASES and token.text not in defined and following.kind in (NAME, "main"):
            token.kind = TYPE_ALIASES[token.text]


def mark_class_words(tokens: list[Token]) -> bool:
    """Make CLASS_WORDS keywords if the program has a class block, and return whether it has one."""
    words = [at for at, token in enumerate(tokens) if token.text.lower() in CLASS_WORDS]
    ends = {at for at in words if _delimits_class_block(tokens[at].text.lower(), tokens[at + 1 : at + 3])}
    if not ends:
        return False
    for at in words:
        # `Class` is a name, except where it can only be a typo, which the parser reports.
        if at in ends or tokens[at].text in CLASS_WORDS:
            tokens[at].kind = tokens[at].text.lower()
    return True


def _delimits_class_block(word: str, following: list[Token]) -> bool:
    """Whether a word starts or ends a class block.

    No valid program without classes has these token sequences.
    """
    first, second = following[0].kind, following[-1].kind
    if word == "class":
        return first == NAME and (second == "{" or following[-1].text == "extends")
    if word == "endclass":
        return first in ("decl", "int", "str", EOF) or (first == NAME and second in (NAME, "main"))
    return False
