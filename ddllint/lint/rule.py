"""The base class of rules, and the documentation that is read from their docstrings."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

from ddllint.base.source import Span
from ddllint.lint.finding import Finding, Fix, Related, Severity
from ddllint.lint.language import ANY_LANGUAGE, BaseProgram

P = TypeVar("P", bound=BaseProgram)
# The type of an option's value, or the values that it may have.
OptionType = type | tuple[object, ...]
# Marks the block that holds what the examples were in the earlier revision.
EARLIER = "earlier"
_BLOCK = r"(?ms)^```(\w+) +(\S+)\n(.*?)^```$"


class LanguageRule(Generic[P]):
    """A rule for the programs of one language. Its docstring is its documentation."""

    name: ClassVar[str]
    severity: ClassVar[Severity] = Severity.WARNING
    # True if a finding means that the program is broken, so that no reader would load it. False if
    # its values are sound in spite of the finding, even an error. None if the rule does not say.
    fatal: ClassVar[bool | None] = None
    # False for an error that is not fatal and leaves everything else to be found, like a violated contract.
    hides_findings: ClassVar[bool] = True
    language: ClassVar[str] = ANY_LANGUAGE
    # Selects a group of rules. A plugin's prefix does so too.
    family: ClassVar[str] = ""
    # False for a rule that is off until selected.
    default: ClassVar[bool] = True
    # True if a finding in a shared file holds only when every root that includes the file has it.
    unanimous: ClassVar[bool] = False
    # True if each finding names the definition that it lies in, and only a failure of that one can hide it.
    local: ClassVar[bool] = False
    # True for a rule that needs `program.earlier`. It runs only with `--against`.
    compares: ClassVar[bool] = False
    # True if it withholds a fix that the earlier revision shows to be wrong. `--fix` then always asks git.
    fix_compares: ClassVar[bool] = False
    # The forms of the comments that it reads, like `must[CONDITIONS]` for `// ddllint: must[1..8]`.
    directives: ClassVar[tuple[str, ...]] = ()
    # The rules whose finding is dropped where one of this rule starts at the same place.
    supersedes: ClassVar[tuple[str, ...]] = ()
    # The options that it reads, so that a misspelt or wrong one gets a warning. None if it does not say.
    option_types: ClassVar[Mapping[str, OptionType] | None] = None

    def __init__(self, options: Mapping[str, object] | None = None) -> None:
        # The config's `[options.PREFIX]` and `[options."RULE"]` tables, merged.
        self.options: Mapping[str, object] = options or {}

    def check(self, program: P) -> Iterable[Finding]:
        raise NotImplementedError

    def finding(
        self,
        span: Span,
        message: str,
        *,
        label: str | None = None,
        help: str | None = None,
        related: Iterable[Related] = (),
        flow: Iterable[Related] = (),
        fix: Fix | None = None,
        definition: str | None = None,
        key: str | None = None,
        group: str | None = None,
        data_path: str | None = None,
        help_if_many: str | None = None,
    ) -> Finding:
        """Make a finding of this rule.

        `message` says what is wrong, `label` stands under the span, and `help` says what to do.
        `flow` is a sequence of steps, such as a cycle. `definition` is the graph node concerned.
        Findings at one span are one mistake if their `key`, or else their message, is equal.

        Findings of this rule with an equal `group`, in whatever files, have one cause and are
        reported once. Without one they are grouped by `data_path`, like `lang.rules[7].name`, less its
        indexes. `help_if_many` replaces `help` and `fix` if three or more of a group have it.
        """
        fields = message, span, label, help, tuple(related), tuple(flow), fix, definition, key
        return Finding(
            self.name, self.severity, *fields, group=group, data_path=data_path, help_if_many=help_if_many
        )


RuleClass = type[LanguageRule[Any]]


class Example(NamedTuple):
    """A block marked `bad` or `good`. `files` are the blocks marked with a file name."""

    language: str
    is_bad: bool
    text: str
    files: Mapping[str, str]
    earlier: str | None = None


def groups(rule: RuleClass) -> set[str]:
    """The names that select a rule."""
    return {rule.name, rule.family, rule.name.rpartition("/")[0], "ALL"} - {""}


def documentation(rule: RuleClass) -> str:
    """The rule's docstring as Markdown, with a caption above each example."""
    captions = {"bad": "Reported:", "good": "Accepted:", EARLIER: "In the earlier revision:"}
    return re.sub(
        _BLOCK,
        lambda m: f"\n{captions.get(m[2], f'With `{m[2]}`:')}\n\n```{m[1]}\n{m[3]}```",
        _docstring(rule),
    ).replace("\n\n\n", "\n\n")


def summary(rule: RuleClass) -> str:
    """The docstring's first paragraph, on one line."""
    return " ".join(_docstring(rule).split("\n\n")[0].split())


def description(rule: RuleClass) -> str:
    """The docstring without its examples, on one line."""
    return " ".join(re.sub(_BLOCK, "", _docstring(rule)).split())


def examples(rule: RuleClass) -> list[Example]:
    blocks = re.findall(_BLOCK, _docstring(rule))
    files = {mark: text for _, mark, text in blocks if mark not in ("bad", "good")}
    earlier = files.pop(EARLIER, None)
    shown = (block for block in blocks if block[1] in ("bad", "good"))
    return [Example(language, mark == "bad", text, files, earlier) for language, mark, text in shown]


def _docstring(rule: RuleClass) -> str:
    return inspect.cleandoc(rule.__doc__ or rule.name)
