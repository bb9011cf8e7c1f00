"""Tells from its text whether a file is plainly ExpL, for one whose name does not say."""

import re

from .lexer import STRING, tokenize

# The patterns match the file's tokens in lower case, with one space after each.
# How a program starts. A title or a remark outside a comment may come before it.
_OPENING = re.compile(r"(type|class|decl|begin) |(read|write|main) \( |\w+ (\w+ \(|=) ")
_MAX_TITLE_LINES = 5
# Sequences that DDL cannot have, and that the files around a compiler do not have outside strings.
_EVIDENCE = re.compile(
    r"[;}] (enddecl|endtype|endclass) |(^|[{}] |endtype |endclass )decl enddecl "
    r"|\) \{ decl \w+ \w+ [,;e]"
    r"|(^|; |\) \{ )begin (decl |(read|write|initialize|if|while) \(|return |end [;}])"
    r"|\) \{ begin \w+ [=.\[]"
)
# Without those, it takes a statement that only ExpL has, with the end of a block or with no block at all.
_STATEMENT = re.compile(r"(^|; |then |do )(read|write) \( ")
_BLOCK_END = re.compile(r"^begin .*; end (; )?$")
# The input of yacc or lex, which lists the same keywords.
_GRAMMAR = re.compile(r"(?m)^[ \t]*(%\{|%token\b|%%[ \t\r]*$)")


def is_expl(text: str) -> bool:
    if _GRAMMAR.search(text):
        return False
    tokens = tokenize(text)[:-1]
    words = ['" ' if token.kind == STRING else f"{token.text.lower()} " for token in tokens]
    starts = [at for at, token in enumerate(tokens) if token.starts_line][: _MAX_TITLE_LINES + 1]
    start = next((at for at in starts if _OPENING.match("".join(words[at : at + 3]))), None)
    if start is None:
        return False
    code = "".join(words[start:])
    if "` ` ` " in "".join(words) or code.endswith("end . "):
        return False  # A Markdown page that shows a program, or Pascal.
    if _EVIDENCE.search(code):
        return True
    if code.startswith("begin "):
        is_assignment = re.match(r"begin \w+ [=\[] ", code)
        return bool(_STATEMENT.search(code) or (is_assignment and _BLOCK_END.match(code)))
    return start == 0 and "{ " not in words and code.endswith("; ") and bool(_STATEMENT.search(code))
