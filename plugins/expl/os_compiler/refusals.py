"""Runs every check of this package, and those that concern the text and the layout of a program."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ddllint.plugin import Edit, Fix, Span

from ..facts import Problem
from ..semantics.identifiers import renamings, unusual_names
from ..semantics.model import Model
from ..syntax.lexer import Token
from .expressions import expression_refusals
from .operands import operand_refusals
from .statements import statement_refusals
from .wording import refusal

_EMPTY_BRANCHES = {("then", "else"), ("then", "endif"), ("else", "endif"), ("do", "endwhile")}
_REST_OF_LINE = re.compile(r"[ \t]*(//[^\r\n]*)?(\r\n?|\n|\Z)")


def calls_the_system(model: Model) -> bool:
    """Whether a program calls `exposcall`, even in a statement with a syntax error."""
    calls = (token.text for token, following in pairwise(model.tree.tokens) if following.kind == "(")
    return "exposcall" in calls and "exposcall" not in model.globals


def refusals(model: Model) -> Iterator[Problem]:
    yield from _line_ends(model)
    yield from _underscores(model)
    yield from _upper_case_nulls(model)
    yield from _empty_blocks(model)
    yield from _empty_branches(model)
    yield from _early_main(model)
    for body in model.bodies:
        yield from statement_refusals(model, body)
        yield from expression_refusals(model, body)
        yield from operand_refusals(model, body)


def _line_ends(model: Model) -> Iterator[Problem]:
    span = model.source.span
    ends = list(re.finditer(r"\r\n?", model.source.text))
    if ends:
        edits = tuple(Edit(span(*end.span()), "\n") for end in ends)
        advice = "save the file with LF line ends; `*.expl eol=lf` in .gitattributes keeps them so"
        what, first = "CRLF" if ends[0][0] == "\r\n" else "CR", ends[0].start()
        yield refusal(span(first, first), f"{what} line ends", advice, Fix("Use LF line ends", edits, True))


def _underscores(model: Model) -> Iterator[Problem]:
    names = [token for token in unusual_names(model) if token.text.isascii()]
    fixes = renamings(model) if names else {}
    for token in names:
        advice = f"write `{token.text}` with only letters and digits"
        yield refusal(model.span(token), "`_` in a name", advice, fixes.get(token.text))


def _upper_case_nulls(model: Model) -> Iterator[Problem]:
    has_own_null = "null" in model.globals or any("null" in body.scope for body in model.bodies)
    for token in model.tree.tokens:
        if token.text == token.kind == "NULL":
            span = model.span(token)
            fix = None if has_own_null else Fix.replace(span, "null", safe=True)
            yield refusal(span, "`NULL`", "write `null`", fix)


def _empty_branches(model: Model) -> Iterator[Problem]:
    for opener, closer in pairwise(model.tree.tokens):
        if (opener.kind, closer.kind) in _EMPTY_BRANCHES:
            advice = "leave it out" if opener.kind == "else" else "write at least one statement there"
            yield refusal(model.span(opener), f"an empty `{opener.kind}`", advice)


def _empty_blocks(model: Model) -> Iterator[Problem]:
    tokens, span = model.tree.tokens, model.source.span
    for opener, closer in pairwise(tokens):
        if (opener.kind, closer.kind) == ("decl", "enddecl"):
            # A comment between the two words stays.
            is_blank = model.source.text[opener.end : closer.start].isspace()
            places = [(opener, closer)] if is_blank else [(opener, opener), (closer, closer)]
            edits = tuple(Edit(_with_space(model, *place), "") for place in places)
            fix = None if model.has_syntax_errors else Fix("Remove the empty block", edits, safe=True)
            yield refusal(span(opener.start, closer.end), "an empty `decl` block", "leave it out", fix)


def _with_space(model: Model, first: Token, last: Token) -> Span:
    """Some tokens with their lines if nothing else is on those, or else with the spaces after them."""
    text, start = model.source.text, _line_start(model, first)
    rest = _REST_OF_LINE.match(text, last.end)
    if rest and not rest[1] and not text[start : first.start].strip():
        return model.source.span(start, rest.end())
    end = last.end + 1 if text.startswith(" ", last.end) else last.end
    return model.source.span(first.start, end)


def _line_start(model: Model, token: Token) -> int:
    return model.source.line_span(model.source.position(token.start)[0]).start


def _early_main(model: Model) -> Iterator[Problem]:
    functions = model.tree.functions
    main = next((each for each in functions if each.name and each.name.kind == "main"), None)
    if not (main and main.name and functions[-1].name) or functions[-1].name.kind == "main":
        return
    fix = None
    if not model.has_syntax_errors:
        # The comments above `main`, and the one after its `}`, move with it.
        before = [token.end for token in model.tree.tokens if token.end <= main.extent.start]
        start = _after(model, before[-1]) if before else main.extent.start
        moved = model.source.span(start, _after(model, main.extent.end))
        target = _after(model, functions[-1].extent.end)
        separator = "" if model.source.text[target - 1] in "\r\n" else "\n"
        edits = Edit(moved, ""), Edit(model.source.span(target, target), separator + moved.text)
        fix = Fix("Move `main` to the end", edits, safe=True)
    yield refusal(model.span(main.name), "a function after `main`", "define `main` last", fix, "main")


def _after(model: Model, offset: int) -> int:
    """The start of the next line, if no code follows on this one."""
    rest = _REST_OF_LINE.match(model.source.text, offset)
    return rest.end() if rest else offset
