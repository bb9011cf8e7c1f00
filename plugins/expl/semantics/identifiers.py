"""Checks the characters of names, and renames those that have `_`."""

from dataclasses import replace

from ddllint.plugin import Edit, Fix

from ..syntax.keywords import CLASS_WORDS, TYPE_ALIASES
from ..syntax.lexer import KEYWORDS, NAME, Token, describe
from .model import Model

_RESERVED = {*KEYWORDS, *CLASS_WORDS, *TYPE_ALIASES, "AND", "OR", "NOT"} | {
    *("self", "null", "exposcall", "breakpoint", "tuple")
}


def check_identifiers(model: Model) -> None:
    """Report each name with a character that ExpL does not allow, where it first appears.

    A name that is not declared there is reported as that, so that ignoring this rule hides no misspelling.
    """
    # The course's own programs with classes have `_` in names.
    has_classes = model.tree.has_classes
    invalid = [token for token in unusual_names(model) if not (has_classes and token.text.isascii())]
    allowed = "letters and digits or `_`" if has_classes else "letters and digits"
    advice = f"a name is a letter followed by {allowed}, all ASCII"
    unresolved = {each.problem.span.start for each in model.unresolved}
    others = {problem.span.start: at for at, problem in enumerate(model.problems)}
    fixes = renamings(model) if invalid else {}
    for token in invalid:
        message = f"{describe(token)} is not a valid name"
        if token.start not in unresolved:
            model.report("invalid-name", token, message, None, advice, fix=fixes.get(token.text))
        elif token.start in others and not (other := model.problems[others[token.start]]).help:
            model.problems[others[token.start]] = replace(other, help=f"{message}: {advice}")


def unusual_names(model: Model) -> list[Token]:
    """The first occurrence of each name with more than ASCII letters and digits, unless an error has it."""
    first = {token.text: token for token in reversed(model.tree.tokens) if token.kind == NAME}
    found = [token for name, token in first.items() if not (_is_plain(name) or name in model.tree.maybe_used)]
    return sorted(found, key=lambda token: token.start)


def renamings(model: Model) -> dict[str, Fix]:
    """For each name like `max_size` whose new spelling is free, the fix that writes `maxSize` throughout."""
    if model.has_syntax_errors or model.unresolved:
        return {}
    places: dict[str, list[Token]] = {}
    for token in model.tree.tokens:
        places.setdefault(token.text, []).append(token)
    taken, fixes = {*_RESERVED, *places}, {}
    for name in (token.text for token in unusual_names(model)):
        new = _camel_case(name)
        if _is_plain(new) and new[0].isalpha() and new not in taken:
            taken.add(new)
            edits = tuple(Edit(model.span(token), new) for token in places[name])
            fixes[name] = Fix(f"Rename it to `{new}`", edits, safe=True, interleave=True)
    return fixes


def _camel_case(name: str) -> str:
    first, *others = [word for word in name.split("_") if word] or [""]
    return first + "".join(word[0].upper() + word[1:] for word in others)


def _is_plain(name: str) -> bool:
    return name.isascii() and name.isalnum()
