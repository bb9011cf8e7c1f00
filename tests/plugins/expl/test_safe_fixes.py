"""No safe fix changes what an expression means, to ExpL or to the operating-system course's compiler.

The oracle is the small parser below, which takes either table of precedences.
"""

import re

from hypothesis import given, seed
from hypothesis import strategies as st

from ddllint.lint.fixes import apply_fixes
from ddllint.plugin import Source
from ddllint_expl import Expl
from ddllint_expl.facts import Problem
from ddllint_expl.os_compiler.refusals import refusals

COMPARISONS = ["<", ">", "<=", ">=", "==", "!="]
EXPL = {"OR": 1, "AND": 2, "NOT": 3, **dict.fromkeys(COMPARISONS, 4), "+": 5, "-": 5, "*": 6, "/": 6}
COMPILER = {"OR": 1, "AND": 1, "+": 2, "-": 2, "*": 3, "/": 3, **dict.fromkeys(COMPARISONS, 4), "NOT": 5}
START = "decl int a, b, c; enddecl int main() { begin "
END = " return 0; end }"


def tree(text, precedences):
    """`-x` is read as `0 - x`."""
    tokens = [*re.findall(r"\w+|[<>=!]=|\S", text.upper()), ";"]

    def operand():
        token = tokens.pop(0)
        if token == "(":
            inner = expression(1)
            assert tokens.pop(0) == ")"
            return inner
        if token == "NOT":
            return "NOT", expression(precedences["NOT"])
        return ("-", "0", operand()) if token == "-" else token

    def expression(level):
        left = operand()
        while precedences.get(tokens[0], 0) >= level:
            operator = tokens.pop(0)
            left = operator, left, expression(precedences[operator] + 1)
        return left

    whole = expression(1)
    assert tokens == [";"]
    return whole


def is_logical(node):
    return isinstance(node, tuple) and node[0] in ("AND", "OR", "NOT", *COMPARISONS)


def has_right_types(node):
    if isinstance(node, str):
        return True
    takes_logical = node[0] in ("AND", "OR", "NOT")
    return all(is_logical(operand) == takes_logical and has_right_types(operand) for operand in node[1:])


def compiles(text):
    has_sign = re.search(r"(^|[-+*/<>=(]|AND|OR|NOT)\s*-\s*[^\d\s]", text)
    return not (has_sign or re.search("and|or|not", text)) and has_right_types(tree(text, COMPILER))


def joined(operands, operators):
    return st.tuples(operands, st.sampled_from(operators), operands).map(" ".join)


numbers = st.recursive(
    st.sampled_from(["a", "b", "c", "2"]),
    lambda inner: joined(inner, "+-*/") | inner.map("({})".format) | inner.map("-{}".format),
    max_leaves=3,
)
conditions = st.recursive(
    joined(numbers, COMPARISONS),
    lambda inner: (
        joined(inner, ["and", "or", "AND", "OR"])
        | st.tuples(inner, inner, inner).map(lambda three: "{} OR {} AND {}".format(*three))
        | inner.map("({})".format)
        | st.tuples(st.sampled_from(["not", "NOT"]), inner).map(" ".join)
    ),
    max_leaves=5,
)


def analyze(statement):
    source = Source("/a.expl", (START + statement + END).encode())
    program = Expl().analyze(source)
    return source, [*program.facts(Problem), *refusals(program.model)]


def after_each_safe_fix(statement):
    source, problems = analyze(statement)
    fixes = [problem.fix for problem in problems if problem.fix and problem.fix.safe]
    return [apply_fixes(source, [fix])[0].decode()[len(START) : -len(END)] for fix in fixes]


@seed(1)
@given(conditions, st.randoms(use_true_random=False))
def test_fixes_in_any_order_keep_a_condition_under_both_precedences(condition, random):
    meaning = tree(condition, EXPL)
    statement = f"if {condition} then a = 1; endif;"
    while choices := after_each_safe_fix(statement):
        for choice in choices:
            condition = re.fullmatch("if (.*) then .*", choice)[1]
            assert tree(condition, EXPL) == meaning
            assert not compiles(condition) or tree(condition, COMPILER) == meaning
        statement = random.choice(choices)
    condition = re.fullmatch("if (.*) then .*", statement)[1]
    assert compiles(condition)
    is_warned_of = any("`AND` after the `OR`" in problem.message for problem in analyze(statement)[1])
    assert is_warned_of == (tree(condition, COMPILER) != meaning)


@seed(1)
@given(numbers)
def test_no_fix_makes_a_call_compile_whose_argument_is_not_computed(argument):
    statement = f'exposcall("Seek", a, {argument});'
    is_plain = re.fullmatch(r"\(*(\w|-\(*2)\)*", argument)
    kinds = {problem.kind for problem in analyze(statement)[1]}
    assert ("write-expression" in kinds) == (not is_plain)
    assert is_plain or after_each_safe_fix(statement) == []
