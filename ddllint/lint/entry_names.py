"""The config's `entry-points`: the names that the reading program looks up."""

import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from fnmatch import translate
from typing import ClassVar, NamedTuple

from ddllint.base.source import Source, Span


class DefinedNames(NamedTuple):
    """A fact of a program whose definitions can be entry points: their absolute names."""

    names: Collection[str]


@dataclass(eq=False, repr=False)
class UnmatchedEntryPoint:
    """A fact of a whole check: `pattern`, at `span` in the config, matches nothing in `sources`.

    Those in `broken` are of programs that are not whole.
    """

    language: ClassVar[str] = "entry-points"

    span: Span
    pattern: str
    sources: tuple[Source, ...]
    broken: tuple[Source, ...]


def matching(pattern: str, names: Iterable[str]) -> Iterator[str]:
    """The absolute names that an entry point matches, and those in a scope that it matches."""
    absolute = "#" + pattern.removeprefix("#")
    return filter(re.compile(f"{translate(absolute)}|{translate(absolute + '#*')}").match, names)
