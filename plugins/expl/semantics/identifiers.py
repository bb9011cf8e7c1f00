"""Checks the characters of names, and renames those that have `_`."""

from dataclasses import replace

from ddllint.plugin import Edit, Fix

from ..syntax.keywords import CLASS_WORDS, TYPE_ALIASES
from ..syntax.lexer import KEYWORDS, NAME, Token, describe
from .model import Model

_RESERVED = {*KEYWORDS, *CLASS_WORDS, *TYPE_ALIASES, "AND", "OR", "NOT"} | {
    *("self", "null", "exposcall", "breakpoint", "tuple")
}
# Every finding carries the edits of all names, so their number has a limit.
_MAX_RENAMED = 200


def check_identifiers(model: Model) -> None:
    """Report each name with a character that ExpL does not allow, where it first appears.

    A name that is not declared there is reported as that, so that ignoring this rule hides no misspelling.
    """
    # The course's own programs with classes have `_` in names.
    has_classes = model.tree.has_classes
    invalid = [token for token in unusual_names(model) if not (has_classes and token.text.isascii())]
    advice = f"a name is a letter followed by letters and digits{' or `_`' * has_classes}, all ASCII"
    unresolved = {each.problem.span.start for each in model.unresolved}
    others = {problem.span.start: at for at, problem in enumerate(model.problems)}
    fix = renaming(model) if invalid else None
    for token in invalid:
        message = f"{describe(token)} is not a valid name"
        if token.start not in unresolved:
            model.report("invalid-name", token, message, None, advice, fix=fix_for(token, fix))
        elif token.start in others and not (other := model.problems[others[token.start]]).help:
            model.problems[others[token.start]] = replace(other, help=f"{message}: {advice}")


def unusual_names(model: Model) -> list[Token]:
    """The first occurrence of each name with more than ASCII letters and digits, unless an error has it."""
    first = {token.text: token for token in reversed(model.tree.tokens) if token.kind == NAME}
    found = [token for name, token in first.items() if not (_is_plain(name) or name in model.tree.maybe_used)]
    return sorted(found, key=lambda token: token.start)


def renaming(model: Model) -> Fix | None:
    """Write `max_size` as `maxSize` throughout, for each name whose new spelling is free.

    It is one fix, since fixes whose edits are interleaved could only be made one at a time.
    """
    names = unusual_names(model)
    if model.has_syntax_errors or model.unresolved or len(names) > _MAX_RENAMED:
        return None
    taken, renamed = {*_RESERVED, *(token.text for token in model.tree.tokens)}, {}
    for token in names:
        first, *others = [word for word in token.text.split("_") if word] or [""]
        new = first + "".join(word[0].upper() + word[1:] for word in others)
        if _is_plain(new) and new[0].isalpha() and new not in taken:
            taken.add(new)
            renamed[token.text] = new
    edits = tuple(Edit(model.span(t), renamed[t.text]) for t in model.tree.tokens if t.text in renamed)
    return Fix("Write the names in camel case, without `_`", edits, safe=True) if edits else None


def fix_for(name: Token, fix: Fix | None) -> Fix | None:
    """The result of `renaming`, if it renames this name."""
    return fix if fix and any(edit.span.start == name.start for edit in fix.edits) else None


def _is_plain(name: str) -> bool:
    return name.isascii() and name.isalnum()
