"""Finds the synchronization points for error recovery before parsing: where functions and classes start."""

from .lexer import EOF, NAME, Token

_BEFORE_FUNCTION = ("}", "enddecl", "endtype", "endclass", EOF)


def function_headers(tokens: list[Token]) -> set[int]:
    """Where function definitions start: `type name (…)` before `{`, `decl` or `begin`."""
    headers, opener = set(), 0
    kinds = [EOF, EOF, *(token.kind for token in tokens), EOF]
    for at, kind in enumerate(kinds):
        if kind == ")" and opener and kinds[opener - 1] in (NAME, "main"):
            has_body = kinds[at + 1] in ("{", "decl", "begin") or kinds[at + 1 : at + 3] == [";", "{"]
            result = opener - 3 if kinds[opener - 2] == "*" else opener - 2
            if has_body and kinds[result] in ("int", "str", NAME):
                headers.add(result - 2)
            elif has_body and kinds[opener - 2] in _BEFORE_FUNCTION:
                headers.add(opener - 3)
        if kind in ("(", ")", "{", "}"):
            opener = at if kind == "(" else 0
    return headers


def class_block_ends(tokens: list[Token]) -> list[int]:
    """The `endclass` tokens that end a block, as opposed to those typed in place of another word."""
    found = [at for at, token in enumerate(tokens) if token.kind == "endclass"]
    closers = [at for at in found if tokens[at - 1].kind in ("}", "class")]
    closers = closers or [at for at in found if tokens[at].starts_line]
    before_sections = [at for at in closers if tokens[at + 1].kind in ("decl", "class", "type")]
    return before_sections or closers[-1:]


def class_heads(tokens: list[Token]) -> set[int]:
    """Where classes start: `name {` or `name extends`."""
    heads: set[int] = set()
    in_types = False
    kinds = [*(token.kind for token in tokens), EOF, EOF, EOF]
    for at, token in enumerate(tokens):
        if token.kind == "type" and kinds[at + 2] == "{":
            in_types = True
        elif token.kind in ("endtype", "class"):
            in_types = False
        if token.kind != NAME or kinds[at + 1] not in ("{", "extends"):
            continue
        after = kinds[at + 1 : at + 4]
        is_plain = after[:2] == ["{", "decl"] or after == ["extends", NAME, "{"]
        is_next = kinds[at - 1] == "class" or (kinds[at - 1] == "}" and bool(heads) and not in_types)
        if is_next or (is_plain and (token.starts_line or kinds[at - 1] in ("}", "endtype"))):
            heads.add(at)
    return heads
