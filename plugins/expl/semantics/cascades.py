"""Traces findings about missing names back to a declaration that has lost its name, or misspelt it."""

from collections import Counter
from dataclasses import replace

from ddllint.plugin import Related

from ..facts import Problem
from ..syntax.keywords import TYPE_ALIASES
from ..syntax.lexer import NAME
from .model import Model, Unresolved

_PREDEFINED = frozenset({"self", "exposcall", *TYPE_ALIASES})


def trace_cascades(model: Model) -> None:
    if model.unresolved or model.tree.nameless:
        uses = Counter(token.text for token in model.tree.tokens if token.kind == NAME)
        _withdraw(model, uses)
        _blame_declarations(model, uses)


def _withdraw(model: Model, uses: Counter[str]) -> None:
    """A declaration without a name stands for one name, so any other that is missing is still reported."""
    # A name that resembles a declared one is more likely a slip of its own, and so is a rare one.
    waiting: dict[tuple[str, object], list[Unresolved]] = {}
    for missing in sorted(model.unresolved, key=lambda each: (each.meant is not None, -uses[each.name])):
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


def _blame_declarations(model: Model, uses: Counter[str]) -> None:
    """Where many uses agree and a similar name stands only in its declaration, that is the likelier slip."""
    places = {token.text: token for token in model.tree.tokens if uses[token.text] == 1}
    advised: dict[int, Problem] = {}
    for missing in model.unresolved:
        declared = places.get(missing.meant or "")
        if declared and declared.text not in _PREDEFINED and uses[missing.name] > 1:
            advice = f"did you mean `{declared.text}`? Nothing uses that, so its declaration may be misspelt"
            related = (
                *missing.problem.related,
                Related(model.span(declared), f"`{declared.text}` is declared"),
            )
            advised[id(missing.problem)] = replace(missing.problem, help=advice, related=related)
    model.problems = [advised.get(id(problem), problem) for problem in model.problems]
