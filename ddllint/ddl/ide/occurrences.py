"""The places in a program where a name is written, and what it refers to at each."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from ddllint.base.source import Source, Span
from ddllint.ddl.ide.program_index import ProgramIndex
from ddllint.ddl.semantics.scope_index import Target
from ddllint.ddl.semantics.token_resolver import TokenResolver, is_late


@dataclass(frozen=True)
class Occurrence:
    """A written name. In a file that is included in several scopes, there is one for each scope."""

    # Without the `?` of a `?` name.
    span: Span
    targets: Sequence[Target]
    declares: bool = False
    # Whether each user may give it a definition of its own: so with a `?` name, and a name in a contract.
    is_late: bool = False
    # Whether it follows a `.` or `->`, where only a field can stand.
    is_step: bool = False


def occurrences(
    program_index: ProgramIndex, names: Collection[str], only: Source | None = None
) -> Iterator[Occurrence]:
    spellings = {mark + name for name in names for mark in ("", "?")}
    for source, inclusions in program_index.inclusions.items():
        if only not in (None, source):
            continue
        tokens = inclusions[0].tree.tokens
        indexes = [index for index, word in enumerate(tokens.words) if word in spellings]
        if not indexes:
            continue
        for inclusion in inclusions:
            found = TokenResolver(inclusion, indexes[0], indexes[-1] + 1).targets
            for index in indexes:
                start = tokens.start(index)
                if tokens.words[index].startswith("?"):
                    start += 1
                span, declares = source.span(start, tokens.end(index)), index in inclusion.declared
                is_step = tokens.words[index - 1] in (".", "->")
                yield Occurrence(span, found.get(index, ()), declares, is_late(tokens.words, index), is_step)
    for span, target in program_index.mentions:
        if only in (None, span.source) and span.text in names:
            yield Occurrence(span, [target], is_late=True)
