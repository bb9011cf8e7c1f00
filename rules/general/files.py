"""Rules about files that cannot be analysed, or only in part."""

from collections.abc import Iterator

from ddllint.plugin import BaseProgram, Finding, LanguageRule, RuleClass, Severity, UnreadableFile


class Unreadable(LanguageRule[BaseProgram]):
    """A file or folder that was to be checked cannot be read.

    The run goes on with the others. The causes are permissions, a broken link, something that is
    not a regular file, and a link that leaves the workspace for a file that is not DDL.
    """

    name = "unreadable-file"
    family = "files"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        for fact in program.facts(UnreadableFile):
            if fact.reason != "too-large":
                yield self.finding(fact.span, f"cannot read this: {fact.detail}")


class NulInComment(LanguageRule[BaseProgram]):
    """A comment has a NUL character, so a part of the file is probably in UTF-16.

    The file is valid, but the comment may hide code. Windows PowerShell's `>>` appends UTF-16, and a
    comment on an unfinished last line takes that in. A NUL anywhere else is an error.
    """

    name = "nul-in-comment"
    family = "files"

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        for source in program.sources:
            at = source.text.find("\0")
            # A NUL outside comments damages the file, and is reported as that.
            if at >= 0 and source not in program.damaged_sources():
                yield self.finding(
                    source.span(at, at + 1),
                    "this comment has a NUL character, so a part of the file is probably in UTF-16",
                    help="delete the NULs, and see whether the comment has taken in code",
                )


class LimitExceeded(LanguageRule[BaseProgram]):
    """A file, a literal, nesting, include expansion or a value is too large to analyse.

    The limits lie far above real use, and keep a mistake from exhausting time or memory.

    ```ddl bad
    int[4000000000] table = {};
    ```
    ```ddl good
    int[4000] table = {};
    ```
    """

    name = "limit-exceeded"
    family = "files"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: BaseProgram) -> Iterator[Finding]:
        for file in program.facts(UnreadableFile):
            if file.reason == "too-large":
                yield self.finding(file.span, f"the file is not checked: {file.detail}")
        if program.language == "ddl":
            from ..limits import passed_limits

            yield from passed_limits(self, program)


RULES: list[RuleClass] = [Unreadable, NulInComment, LimitExceeded]
