"""`ddllint: ignore[…]` and `ddllint: ignore-file[…]` comments."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from ddllint.lint.finding import Finding
from ddllint.lint.language import Language
from ddllint.lint.rule import RuleClass, groups
from ddllint.source import Source, Span
from ddllint.suggest import closest

# The pseudo-language of the rules that look at suppressions, after all other rules have run.
SUPPRESSIONS = "suppressions"
_DIRECTIVE = re.compile(r"\W*ddllint:\s*(ignore(?:-file)?)\s*\[([^\]]*)\]")


@dataclass
class Suppression:
    comment: Span
    # The text between the brackets.
    listing: Span
    covers: Span
    names: list[str]
    used: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class IdleSuppression:
    """A comment whose `idle` names silenced nothing; `kept` are its others.

    `misspelt` maps the names of no rule to what they resemble.
    """

    comment: Span
    listing: Span
    idle: tuple[str, ...]
    kept: tuple[str, ...]
    misspelt: Mapping[str, str]


def read_suppressions(source: Source, language: Language) -> list[Suppression]:
    if "ddllint:" not in source.text:
        return []
    found = []
    for comment in language.comments(source):
        match = _DIRECTIVE.match(comment.text)
        if match:
            listing = source.span(comment.start + match.start(2), comment.start + match.end(2))
            covers = (
                source.span(0, len(source.text)) if match[1] == "ignore-file" else _reach(comment, language)
            )
            found.append(Suppression(comment, listing, covers, match[2].replace(",", " ").split()))
    return found


def _reach(comment: Span, language: Language) -> Span:
    source = comment.source
    line, last = source.line_span(comment.line), source.line_span(comment.end_line)
    if source.text[line.start : comment.start].strip() or source.text[comment.end : last.end].strip():
        return source.span(line.start, last.end)
    item = language.item_after(source, comment.end)
    return source.span(item.start, max(item.start, item.end - 1)) if item else comment


def unsuppressed(
    findings: Iterable[Finding], suppressions: list[Suppression], rules: Mapping[str, RuleClass]
) -> list[Finding]:
    """Filter the findings of one file, and mark the suppressions that did it."""
    waiting = sorted(suppressions, key=lambda item: item.covers.start, reverse=True)
    current: list[Suppression] = []
    kept = []
    for finding in sorted(findings, key=lambda finding: finding.identity):
        at, silenced = finding.span.start, False
        while waiting and waiting[-1].covers.start <= at:
            current.append(waiting.pop())
        current = [item for item in current if at <= item.covers.end]
        for item in current:
            matched = groups(rules[finding.rule]).intersection(item.names)
            item.used |= matched
            silenced = silenced or bool(matched)
        if not silenced:
            kept.append(finding)
    return kept


def idle_suppressions(
    suppressions: list[Suppression], rules: Mapping[str, RuleClass], ran: Collection[str]
) -> list[IdleSuppression]:
    """A name is idle only if every rule that it stands for ran."""
    known = {group for rule in rules.values() for group in groups(rule)}
    judged = known - {group for rule in rules.values() if rule.name not in ran for group in groups(rule)}
    found = []
    for item in suppressions:
        idle = tuple(name for name in item.names if name in judged and name not in item.used)
        kept = tuple(name for name in item.names if name not in idle)
        # A name with an unknown prefix may be a rule of a plugin that is not installed here.
        strange = [name for name in kept if name not in known and name.rpartition("/")[0] in {"", *known}]
        misspelt = {name: meant for name in strange if (meant := closest(name, sorted(known)))}
        if idle or misspelt:
            found.append(IdleSuppression(item.comment, item.listing, idle, kept, misspelt))
    return found
