"""`ddllint: ignore[…]` and `ddllint: ignore-file[…]` comments."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from ddllint.base.source import Source, Span
from ddllint.base.suggest import closest
from ddllint.lint.directives import SUPPRESSION_FORMS, Directive, directives_in, read_directives, stands_alone
from ddllint.lint.finding import Finding
from ddllint.lint.language import Language
from ddllint.lint.rule import RuleClass, groups

# The pseudo-language of the rules that check suppressions, after all other rules have run.
SUPPRESSIONS = "suppressions"
# A reason ends with its line, or where a second comment starts. The `//` of a URL starts none.
_END_OF_REASON = re.compile(r"(?<!:)//|//(?=\s)|/\*|\*/\Z|[\r\n]|\Z")


@dataclass(eq=False, repr=False)
class Suppression:
    """An `ignore` or `ignore-file` directive."""

    comment: Span
    # The text between the brackets.
    listing: Span
    covers: Span
    names: list[str]
    removable: Span | None
    used: set[str] = field(default_factory=set)


@dataclass(frozen=True)
class UnusedSuppression:
    """A suppression comment whose `unused` names silenced nothing; `kept` are its other names.

    `misspelt` maps names of no rule to the rules that they resemble; the `unknown` ones resemble none.
    `removable` is the text to delete with the directive, or None if something else would be lost too.
    """

    comment: Span
    listing: Span
    unused: tuple[str, ...]
    kept: tuple[str, ...]
    misspelt: Mapping[str, str]
    unknown: tuple[str, ...] = ()
    removable: Span | None = None


def read_suppressions(source: Source, language: Language) -> list[Suppression]:
    if source.encoding == "utf-8" and b"ddllint:" not in source.data:
        return []  # A cached run thus decodes hardly any file.
    found = []
    for directive in read_directives(source, language.comments):
        comment, listing = directive.comment, directive.argument
        if listing is not None and any(map(directive.fits, SUPPRESSION_FORMS)):
            if directive.name == "ignore":
                covers = _covered_span(comment, language)
            else:
                covers = source.span(0, len(source.text))
            names = listing.text.replace(",", " ").split()
            found.append(Suppression(comment, listing, covers, names, _removable(directive)))
    return found


def _removable(directive: Directive) -> Span | None:
    """The text to delete with a suppression: itself and its reason, but no other note or directive.

    Of `// metres // ddllint: ignore[leading-zero] padded // see the manual`, only the middle part goes.
    """
    comment, source = directive.comment, directive.comment.source
    text, start = source.text, directive.span.start
    boundary = _END_OF_REASON.search(text, directive.span.end, comment.end)
    assert boundary is not None
    end = boundary.start()
    others = [other.span for other in directives_in(comment) if other != directive and not other.may_be_prose]
    # A directive that follows this one may rely on its `ddllint:`.
    if any(start <= other.start < end for other in others):
        return None
    before, after = text[comment.start : start].rstrip(" \t"), text[end : comment.end]
    if not _has_content(before) and not _has_content(after):
        return comment
    if comment.text.startswith("//") and before.endswith("//") and not after.startswith("/*"):
        return source.span(comment.start + len(before.rstrip("/")), end)
    return None if _has_content(before) else source.span(start, end)


def _has_content(text: str) -> bool:
    """Whether a piece of a comment has more than its delimiters. A lone `%` may be a unit."""
    return any(char not in "/*" and not char.isspace() for char in text)


def _covered_span(comment: Span, language: Language) -> Span:
    source = comment.source
    if not stands_alone(comment):
        return source.span(source.line_span(comment.line).start, source.line_span(comment.end_line).end)
    item = language.item_after(source, comment.end)
    if item is None:
        return comment
    line = source.line_span(item.line)
    return source.span(line.start, max(line.end, item.end - 1))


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


def unused_suppressions(
    suppressions: list[Suppression], rules: Mapping[str, RuleClass], ran: Collection[str]
) -> list[UnusedSuppression]:
    """The suppressions with unused or unknown names. A name is unused only if all its rules ran."""
    known: set[str] = set()
    not_run: set[str] = set()
    for rule in rules.values():
        known |= groups(rule)
        if rule.name not in ran:
            not_run |= groups(rule)
    judged = known - not_run
    found = []
    for item in suppressions:
        unused = tuple(name for name in item.names if name in judged and name not in item.used)
        kept = tuple(name for name in item.names if name not in unused)
        # A name with an unknown prefix may be a rule of a plugin that is not installed here.
        unmatched = [name for name in kept if name not in known and name.rpartition("/")[0] in {"", *known}]
        misspelt = {name: meant for name in unmatched if (meant := closest(name, sorted(known)))}
        unknown = tuple(name for name in unmatched if name not in misspelt)
        if unused or unmatched:
            found.append(
                UnusedSuppression(item.comment, item.listing, unused, kept, misspelt, unknown, item.removable)
            )
    return found
