"""Parses directives: comments addressed to ddllint, like `// ddllint: ignore[leading-zero]`."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ddllint.base.source import Source, Span
from ddllint.base.suggest import closest

# The pseudo-language of the rules that report directives which no rule reads.
DIRECTIVES = "directives"
# A form shows how a directive is written: `name`, `name[WHAT]` or `name=WHAT`.
SUPPRESSION_FORMS = ("ignore[RULES]", "ignore-file[RULES]")

# The `ddllint:` that starts a directive: at the start of a comment or of a line in it, or `again` after a
# second `//`. One that is misspelt, or `buried` as in `// metres, ddllint: …`, is found only to be reported.
_MARK = re.compile(
    r"(?:\A\W*?|^[ \t*]*|(?P<again>(?<!:)//|/\*|#|--)[ \t]*|(?P<buried>[ \t(,;]))"
    r"(?P<mark>(?P<word>(?i:dd?l[-_ ]?l{0,2}int))(?P<colon>[ \t]*:)?)\s*(?P<name>[\w-]*)",
    re.MULTILINE,
)
_NEXT = re.compile(r"[ \t,;]*(?P<name>[\w-]+)(?=[ \t]*(?:\[|$|//))", re.MULTILINE)
_OPENER = re.compile(r"[ \t]*([\[=])")
_IN_BRACKETS = re.compile(r""""(?:[^"\\\r\n]|\\.)*"|'[^'\r\n]*'|[\[\]]""")
_REST = re.compile(r"[^\r\n]*?(?=[ \t]*(?:[\r\n]|\Z|[ \t]//))")
_RULE_NAMES = re.compile(r"[\w/-]+(?:[ \t]*,[ \t]*[\w/-]+|[ \t]+\w+[/-][\w/-]+)*")
_IGNORE_SYNONYM = re.compile(r"(?:ignore|disable|allow|suppress|skip|off|no-?qa|no-?lint)(?:[-_](.*))?")


class Directive(NamedTuple):
    """`span` runs from `ddllint:` to the end of the argument, which is in brackets or after `=`."""

    name: str
    span: Span
    argument: Span | None
    comment: Span
    # What stands between the name and the argument: `[`, `=` or nothing.
    opener: str = ""
    # False if its `ddllint:` is miswritten, or its bracket is not closed.
    is_well_formed: bool = True
    # False if it may be prose, as in `// ddllint reads this file`.
    is_certain: bool = True
    # What a corrected spelling starts with: `ddllint: `, after `// ` if it was buried in a note.
    lead: str = ""

    @property
    def may_be_prose(self) -> bool:
        return not (self.is_certain or self.opener)

    def misfits(self, form: str) -> bool:
        """Whether it has the name of a form, but not its shape."""
        return self.name == _shape(form)[0] and not self.may_be_prose and not self.fits(form)

    def fits(self, form: str) -> bool:
        has_argument = self.argument is not None and bool(self.argument.text.strip(", \t\r\n"))
        is_complete = self.is_well_formed and has_argument == bool(self.opener)
        return is_complete and (self.name, self.opener) == _shape(form)


@dataclass(eq=False, repr=False)
class UnknownDirective:
    """A directive that fits none of the `known` forms.

    `meant` is its likely spelling, which is `complete` if it can replace `span` as it is.
    """

    span: Span
    known: tuple[str, ...]
    meant: str | None = None
    complete: bool = False


def read_directives(source: Source, comments: Callable[[Source], Iterable[Span]]) -> list[Directive]:
    if "lint" not in source.text.lower():
        return []
    return [directive for comment in comments(source) for directive in directives_in(comment)]


def directives_in(comment: Span) -> Iterator[Directive]:
    text, at = comment.text.removesuffix("*/"), 0
    while mark := _MARK.search(text, at):
        at = mark.end()
        if mark["again"] and _is_disabled_code(comment, text[: mark.start()]):
            continue
        # A comment on lines of its own that mentions a directive is probably documentation.
        if mark["buried"] and (not mark["colon"] or stands_alone(comment)):
            continue
        is_well_formed = mark["mark"] == "ddllint:" and not mark["buried"]
        is_certain = bool(mark["colon"]) and mark["word"].lower() == "ddllint" and not mark["buried"]
        lead = "// ddllint: " if mark["buried"] else "ddllint: "
        directive = _read(comment, text, mark, is_well_formed, is_certain)._replace(lead=lead)
        while True:
            yield directive
            at = directive.span.end - comment.start
            # Several may share one `ddllint:`, as in `ddllint: ignore[a], was[b]`.
            following = _NEXT.match(text, at) if directive.opener == "[" else None
            if following is None:
                break
            directive = _read(comment, text, following, is_well_formed=True, is_certain=False)


def _is_disabled_code(comment: Span, before: str) -> bool:
    """Whether a directive is commented out with its code, as in `// int x = 01; // ddllint: ignore[…]`."""
    if not any(char.isalnum() for char in before):
        return False
    return "\n" in before or "\r" in before or (stands_alone(comment) and before.rstrip()[-1] in ";,{}")


def stands_alone(comment: Span) -> bool:
    """Whether there is nothing else on a comment's lines."""
    source = comment.source
    first, last = source.line_span(comment.line), source.line_span(comment.end_line)
    return not (source.text[first.start : comment.start] + source.text[comment.end : last.end]).strip()


def _read(comment: Span, text: str, head: re.Match[str], is_well_formed: bool, is_certain: bool) -> Directive:
    def span(start: int, end: int) -> Span:
        return comment.source.span(comment.start + start, comment.start + end)

    start = head.start("mark" if head.re is _MARK else "name")
    opener = _OPENER.match(text, head.end())
    if opener is None:
        end = len(text[: head.end()].rstrip())
        return Directive(head["name"], span(start, end), None, comment, "", is_well_formed, is_certain)
    closer = _closing_bracket(text, opener.start(1)) if opener[1] == "[" else None
    if closer is None:
        argument_end = end = _end_of_line(text, opener.end())
        is_well_formed = is_well_formed and opener[1] == "="
    else:
        argument_end, end = closer, closer + 1
    whole, argument = span(start, end), span(opener.end(), argument_end)
    return Directive(head["name"], whole, argument, comment, opener[1], is_well_formed, is_certain)


def _closing_bracket(text: str, opening: int) -> int | None:
    depth = 0
    for match in _IN_BRACKETS.finditer(text, opening):
        if match[0] == "[":
            depth += 1
        elif match[0] == "]":
            depth -= 1
        if not depth:
            return match.start()
    return None


def _end_of_line(text: str, at: int) -> int:
    rest = _REST.match(text, at)
    return rest.end() if rest else at


def _shape(form: str) -> tuple[str, str]:
    name = re.split(r"[\[=]", form)[0]
    return name, form[len(name) : len(name) + 1]


def unknown_directives(directives: Iterable[Directive], forms: Sequence[str]) -> Iterator[UnknownDirective]:
    by_name = {_shape(form)[0]: form for form in forms}
    for directive in directives:
        if any(map(directive.fits, forms)):
            continue
        name = _likely_name(directive.name, list(by_name))
        if directive.is_certain or (name and directive.opener):
            yield _with_suggestion(directive, by_name[name] if name else None, tuple(forms))


def _likely_name(written: str, names: list[str]) -> str | None:
    if written in names:
        return written
    if other_tools := _IGNORE_SYNONYM.fullmatch(written.lower()):
        return "ignore-file" if other_tools[1] in ("file", "all") else "ignore"
    return closest(written, names)


def _with_suggestion(directive: Directive, form: str | None, known: tuple[str, ...]) -> UnknownDirective:
    span = directive.span
    if form is None:
        return UnknownDirective(span, known)
    name, opener = _shape(form)
    if not opener:
        return UnknownDirective(span, known, directive.lead + name, directive.argument is None)
    if directive.argument is not None:
        argument = directive.argument.text.strip()
    else:
        # As in `ignore: a, b` and `ignore(a)`: the rest of the line is taken for the argument.
        comment = directive.comment
        end = _end_of_line(comment.text.removesuffix("*/"), span.end - comment.start) + comment.start
        argument = span.source.text[span.end : end].strip(": \t")
        if argument[:1] + argument[-1:] in ("()", "{}", "<>"):
            argument = argument[1:-1]
        elif form in SUPPRESSION_FORMS and (names := _RULE_NAMES.match(argument)):
            # What follows the names is the reason.
            end = span.source.text.index(argument, span.end) + names.end()
            argument = names[0]
        span = span.source.span(span.start, end)
    closer = "]" if opener == "[" else ""
    meant = f"{name}{opener}{argument}{closer}" if argument.strip(", ") else form
    return UnknownDirective(span, known, directive.lead + meant, meant != form)
