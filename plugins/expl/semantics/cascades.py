"""Withdraws the findings that only follow from a name which a syntax error has cost.

A declaration without a name stands for one name, so any other name that is missing is still reported.
"""

from collections import Counter

from ..syntax.lexer import NAME
from .model import Model, Unresolved


def withdraw_cascades(model: Model) -> None:
    if not model.tree.nameless:
        return
    uses = Counter(token.text for token in model.tree.tokens if token.kind == NAME)
    # A name that resembles a declared one is more likely a slip of its own, and so is a rare one.
    waiting: dict[tuple[str, object], list[Unresolved]] = {}
    for missing in sorted(model.unresolved, key=lambda each: (each.has_match, -uses[each.name])):
        for scope in {missing.scope, None}:
            waiting.setdefault((missing.role, scope), []).append(missing)
    withdrawn: set[int] = set()
    # The narrow scopes choose first, since a global can stand for a name in any function.
    for nameless in sorted(model.tree.nameless, key=lambda nameless: nameless.scope is None):
        if uses[nameless.word] > 1:
            continue  # The program does go by the name that is not allowed.
        role = "variable" if nameless.role == "parameter" else nameless.role
        candidates = [m for m in waiting.get((role, nameless.scope), ()) if id(m.problem) not in withdrawn]
        if candidates:
            withdrawn |= {id(each.problem) for each in candidates if each.name == candidates[0].name}
            model.tree.skipped.add(nameless.word)
    model.problems = [problem for problem in model.problems if id(problem) not in withdrawn]
