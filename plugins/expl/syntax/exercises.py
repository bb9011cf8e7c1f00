"""Names what the compiler course's early exercises have and ExpL has not, once for each feature."""

from ddllint.plugin import Related, Source

from ..facts import Kind, Problem
from .lexer import NAME, Token
from .lookahead import AFTER_TARGET, STATEMENT_WORDS
from .nodes import Feature, Tree

_ORIGIN = "only an early exercise of the compiler course has"
_FEATURES: dict[Feature, tuple[Kind, str, str]] = {
    "bare block": (
        "early-exercise",
        "a bare `begin … end` block with no `main` is not ExpL",
        f"{_ORIGIN} one; its statements are checked once they stand in `int main() {{ begin … end }}`",
    ),
    "pointer": (
        "early-exercise",
        "ExpL has no pointers",
        f"{_ORIGIN} `*p` and `&x`; a variable of a user-defined type is a reference",
    ),
    "matrix": (
        "invalid-array",
        "ExpL has no arrays of two dimensions or more",
        f"{_ORIGIN} two-dimensional arrays; use one dimension, as in `a[row * width + column]`",
    ),
}
_MOST_RELATED = 3


def bare_statement(tokens: list[Token]) -> Token | None:
    """Where the statements start, in a file that has some but no trace of a function."""
    kinds = [";", *(token.kind for token in tokens)]
    first = None
    for token, before, after in zip(tokens, kinds, kinds[2:], strict=False):
        if token.kind == "main" or (token.kind == "{" and before == ")"):
            return None
        is_assignment = token.kind == NAME and after in AFTER_TARGET and before in (";", "enddecl")
        if first is None and (token.kind in STATEMENT_WORDS | {"begin"} or is_assignment):
            first = token
    return first


def exercise_problems(source: Source, tree: Tree) -> list[Problem]:
    problems = []
    for feature, ((token, owner), *others) in tree.features.items():
        kind, message, advice = _FEATURES[feature]
        related = tuple(
            Related(source.span(other.start, other.end), "there is another")
            for other, _ in others[:_MOST_RELATED]
        )
        problems.append(Problem(kind, source.span(token.start, token.end), message, owner, advice, related))
    return problems
