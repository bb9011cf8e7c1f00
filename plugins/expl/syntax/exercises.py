"""Finds the features of the compiler course's early exercises that ExpL lacks, and reports each once."""

from itertools import pairwise

from ddllint.plugin import Related, Source

from ..facts import Kind, Problem
from .lexer import KEYWORDS, NAME, Token
from .lookahead import AFTER_TARGET, STATEMENT_WORDS
from .nodes import Feature, Tree

_ORIGIN = "only an early exercise of the compiler course has"
_FEATURES: dict[Feature, tuple[Kind, str, str]] = {
    "bare block": (
        "early-exercise",
        "a bare `begin … end` block with no `main` is not ExpL",
        f"{_ORIGIN} one; it is checked as the body of `int main()`, so ignore this rule at that stage",
    ),
    "pointer": (
        "early-exercise",
        "ExpL has no pointers",
        f"{_ORIGIN} `*p` and `&x`; a variable of a user-defined type is a reference",
    ),
    "tuple": (
        "early-exercise",
        "ExpL has no tuples",
        f"{_ORIGIN} them; define a type with these fields between `type` and `endtype`",
    ),
    "matrix": (
        "invalid-array",
        "ExpL has no arrays of two dimensions or more",
        f"{_ORIGIN} two-dimensional arrays; use one dimension, as in `a[row * width + column]`",
    ),
}
_MAX_RELATED = 3


def bare_statement(tokens: list[Token]) -> Token | None:
    """The first statement outside any function, in a file with no `main`."""
    kinds = [";", *(token.kind for token in tokens)]
    if "main" in kinds:
        return None
    depth = 0
    for token, before, after in zip(tokens, kinds, kinds[2:], strict=False):
        is_first = before in (";", "enddecl")
        is_opener = token.kind == "begin" or (is_first and token.text.lower() == "begin" and after != "{")
        is_assignment = is_first and token.kind == NAME and after in AFTER_TARGET
        if depth:
            depth += {"{": 1, "}": -1}.get(token.kind, 0)
        elif token.kind == "{" and before == ")":
            depth = 1
        elif token.kind in STATEMENT_WORDS or is_opener or is_assignment:
            return token
    return None


def mark_any_case(tokens: list[Token]) -> None:
    """Read `BEGIN` and `Read` as keywords, as many students do at that stage, unless they are variables."""
    variables = set()
    for token, following in pairwise(tokens):
        if token.kind in ("int", "str", ",", "(", "[", "="):
            variables.add(following.text)
        if following.kind in AFTER_TARGET:
            variables.add(token.text)
    for token in tokens:
        if token.kind == NAME and token.text.lower() in KEYWORDS and token.text not in variables:
            token.kind = token.text = token.text.lower()


def drop_tuple_words(tokens: list[Token]) -> None:
    """Make `tuple student s` the plain declaration `student s`, in a program that defines such a tuple."""
    words = [at for at, token in enumerate(tokens[:-3]) if token.text == "tuple"]
    if any(tokens[at + 1].kind == "{" for at in words):
        return  # The program has a type of that name.
    defined = {tokens[at + 1].text for at in words if tokens[at + 2].kind in ("(", "{")}
    for at in reversed(words):
        if tokens[at + 1].text in defined and tokens[at + 2].kind in (NAME, "*"):
            tokens[at + 1].starts_line |= tokens[at].starts_line
            del tokens[at]


def exercise_problems(source: Source, tree: Tree) -> list[Problem]:
    problems = []
    for feature, ((token, owner), *others) in tree.features.items():
        kind, message, advice = _FEATURES[feature]
        related = tuple(
            Related(source.span(other.start, other.end), "there is another")
            for other, _ in others[:_MAX_RELATED]
        )
        problems.append(Problem(kind, source.span(token.start, token.end), message, owner, advice, related))
    return problems
