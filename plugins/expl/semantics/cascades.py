"""Traces errors about undeclared names back to a declaration whose name is missing or misspelt."""

from collections import Counter
from dataclasses import replace

from ddllint.plugin import Related

from ..facts import Problem
from ..syntax.keywords import TYPE_ALIASES
from ..syntax.lexer import NAME
from .model import Model, Unresolved

_PREDEFINED = frozenset({"self", "exposcall", *TYPE_ALIASES})


def trace_cascades(model: Model) -> None:
    if model.unresolved or model.tree.unnamed:
        uses = Counter(token.text for token in model.tree.tokens if token.kind == NAME)
        _suppress_cascades(model, uses)
        _point_to_declarations(model, uses)


def _suppress_cascades(model: Model, uses: Counter[str]) -> None:
    """Drop the errors about one undeclared name for each declaration that has lost its name.

    After `int ;`, the uses of `count` are not reported. Those of a second undeclared name are.
    """
    # A name that is rare, or resembles a declared one, is more likely a separate typo, so it comes last.
    waiting: dict[tuple[str, object], list[Unresolved]] = {}
    for missing in sorted(model.unresolved, key=lambda each: (each.suggested is not None, -uses[each.name])):
        for scope in {missing.scope, None}:
            waiting.setdefault((missing.role, scope), []).append(missing)
    suppressed: set[int] = set()
    # Match local declarations first, since a global can account for a name in any function.
    for unnamed in sorted(model.tree.unnamed, key=lambda unnamed: unnamed.scope is None):
        if uses[unnamed.word] > 1:
            continue  # The program uses the invalid name consistently.
        role = "variable" if unnamed.role == "parameter" else unnamed.role
        candidates = [m for m in waiting.get((role, unnamed.scope), ()) if id(m.problem) not in suppressed]
        if candidates:
            suppressed |= {id(each.problem) for each in candidates if each.name == candidates[0].name}
            model.tree.maybe_used.add(unnamed.word)
    model.problems = [problem for problem in model.problems if id(problem) not in suppressed]


def _point_to_declarations(model: Model, uses: Counter[str]) -> None:
    """Suggest that the typo is in the declaration, if `cuont` is only declared and `count` is used often."""
    places = {token.text: token for token in model.tree.tokens if uses[token.text] == 1}
    advised: dict[int, Problem] = {}
    for missing in model.unresolved:
        declared = places.get(missing.suggested or "")
        if declared and declared.text not in _PREDEFINED and uses[missing.name] > 1:
            advice = f"did you mean `{declared.text}`? Nothing uses that, so its declaration may be misspelt"
            related = (
                *missing.problem.related,
                Related(model.span(declared), f"`{declared.text}` is declared"),
            )
            advised[id(missing.problem)] = replace(missing.problem, help=advice, related=related)
    model.problems = [advised.get(id(problem), problem) for problem in model.problems]
