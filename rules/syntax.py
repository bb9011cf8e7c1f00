"""Rules about the text of one file."""

import re
from collections.abc import Iterator

from ddllint.plugin import Edit, Field, Finding, Fix, Program, Related, Rule, RuleClass, Severity, facts

from .wording import listed, quoted

_WINDOWS_PATH = re.compile(r'"(?:(?:[A-Za-z]:|\.\.?)\\.*|[\w.\\-]+\w\w)"')
_NEW_LIST = re.compile(r"\.(\w+) = \{")
_FOREIGN = "to see its errors, run `ddllint check` on that file itself"


class InvalidSyntax(Rule):
    """The text does not follow DDL's grammar.

    Checking continues after the error. Errors with only one possible repair have a safe fix: a trailing
    comma, a stray or missing `;`, `;` for `,`, a misspelt keyword, `int A[10]`, `0x10`, `[1, 2]` and
    `#include`. An uncertain repair, such as a brace placed by the indentation or `.port = 80` for
    `port: 80`, is unsafe. So is a fix that could hide a wrong value: the comma in `Point p = { 1, };`, or
    `0x10` as a text.

    ```ddl bad
    int sizes[3] = { 1, 2, 0x10, };
    ```
    ```ddl good
    int[3] sizes = { 1, 2, 10h };
    ```
    """

    name = "syntax-error"
    family = "syntax"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        unsafe = {fact.span for fact in program.facts(facts.UnsafeRepair)}
        for fact in program.facts(facts.SyntaxProblem):
            if fact.is_limit or _is_nul(fact):
                continue
            edits = tuple(Edit(span, text) for span, text in fact.edits)
            related = [Related(fact.opener, _partner(fact.opener.text))] if fact.opener else []
            fix = None
            if edits and not _replaces_a_default(program, edits):
                fix = Fix(_title(edits), edits, safe=fact.certain and fact.span not in unsafe)
            yield self.finding(fact.span, fact.message, help=fact.help, related=related, fix=fix)
        # A file outside the workspace may be anything, so none of it is quoted.
        for include in program.facts(facts.FailedInclude):
            if include.reason == "foreign":
                yield self.finding(
                    include.span,
                    f"cannot include `{include.name}`: {include.detail}",
                    help=_FOREIGN,
                )
        for prelude in program.facts(facts.FailedPrelude):
            if prelude.reason == "foreign":
                yield self.finding(
                    prelude.span,
                    f"cannot use the prelude `{prelude.path}`: {prelude.detail}",
                    help=_FOREIGN,
                )


def _replaces_a_default(program: Program, edits: tuple[Edit, ...]) -> bool:
    """Whether a fix gives a new list to a field that has a default, and so loses the rest of that default.

    With `Retry retry = {7, 8};`, turning `.retry.attempts = 5` into `.retry = { .attempts = 5 }` loses the 8.
    """
    names = {name for edit in edits for name in _NEW_LIST.findall(edit.text)}
    if not names:
        return False
    fields = [one for one in program.definitions.values() if isinstance(one, Field)]
    return any(field.short_name in names and field.default is not None for field in fields)


def _is_nul(fact: facts.SyntaxProblem) -> bool:
    return fact.span.text == "\0"


def _partner(bracket: str) -> str:
    return "the `}` closes it" if bracket == "}" else f"the `{bracket}` is opened"


def _title(edits: tuple[Edit, ...]) -> str:
    first = edits[0]
    if len(edits) > 1:
        return "Move the brackets" if first.text.startswith("[") else "Write it DDL's way"
    return Fix.replace(first.span, first.text).title if first.span.text else f"Insert `{first.text.strip()}`"


class FileEncoding(Rule):
    """The file has a byte-order mark or is in UTF-16, which DDL readers refuse.

    A file with a mark is checked as if it were saved properly. Removing a UTF-8 mark is a safe
    fix; converting from UTF-16 rewrites every byte, and is an unsafe one. UTF-16 without a mark shows
    only by its NUL characters, and is not checked further. The reported example starts with an
    invisible mark.

    ```ddl bad
    \ufeffint port = 80;
    ```
    ```ddl good
    int port = 80;
    ```
    """

    name = "file-encoding"
    family = "syntax"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in filter(_is_nul, program.facts(facts.SyntaxProblem)):
            yield self.finding(fact.span, fact.message, help=fact.help)
        for source in program.sources:
            is_utf8 = source.encoding == "utf-8"
            if is_utf8 and not source.mark:
                continue
            start = source.span(0, 0)
            what = "starts with a byte-order mark" if is_utf8 else f"is in {source.encoding[:6].upper()}"
            title = "Remove the byte-order mark" if is_utf8 else "Convert to UTF-8"
            yield self.finding(
                start,
                f"the file {what}, which DDL readers refuse",
                help="save it as UTF-8 without a byte-order mark",
                fix=Fix(title, (Edit(start, ""),), safe=is_utf8, to_utf8=True),
            )


class UnknownEscape(Rule):
    r"""A backslash in a string starts no escape, so it silently disappears.

    The escapes are `\b \t \n \v \f \r \" \' \\`. A string in single quotes has none.

    ```ddl bad
    text folder = "C:\data";
    ```
    ```ddl good
    text folder = 'C:\data';
    ```
    """

    name = "unknown-escape"
    family = "syntax"

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.OddEscape):
            spelt = list(dict.fromkeys(escape.text for escape in fact.escapes))
            verb = "is not an escape" if len(spelt) == 1 else "are not escapes"
            yield self.finding(
                fact.escapes[0],
                f"{listed(spelt)} {verb}, so the text becomes {quoted(fact.value)}",
                help="write `\\\\` for a backslash, or use '…', which has no escapes",
                fix=Fix("Double the backslash", _doubled(fact)),
            )


def _doubled(fact: facts.OddEscape) -> tuple[Edit, ...]:
    """In a Windows path, the `\\n` of `\\new` was not meant as an escape either."""
    text, start = fact.span.text, fact.span.start
    if not _WINDOWS_PATH.fullmatch(text):
        return tuple(Edit(span, "\\" + span.text) for span in fact.escapes)
    singles = [match for match in re.finditer(r"\\.", text) if match[0][1] not in "\\\"'"]
    return tuple(
        Edit(fact.span.source.span(start + m.start(), start + m.end()), "\\" + m[0]) for m in singles
    )


RULES: list[RuleClass] = [InvalidSyntax, FileEncoding, UnknownEscape]
