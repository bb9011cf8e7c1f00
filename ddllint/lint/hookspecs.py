"""The hooks through which every rule, output format and language arrives, built-in ones too.

A plugin is a module with functions of these names, each marked `@hookimpl`.
"""

from collections.abc import Iterable
from typing import NamedTuple

import pluggy

from ddllint.base.source import Span
from ddllint.lint.language import BaseProgram, Language
from ddllint.lint.output import OutputFormat
from ddllint.lint.rule import RuleClass

hookspec = pluggy.HookspecMarker("ddllint")
hookimpl = pluggy.HookimplMarker("ddllint")


class Mention(NamedTuple):
    """One word in a comment that stands for the definition or scope with the absolute `name`."""

    span: Span
    name: str


@hookspec
def ddllint_rules(language: str) -> Iterable[RuleClass]:
    """Return rule classes. Their names carry the plugin's prefix: `vmake/target-cycle`.

    A function with no parameter returns them all, when its plugin loads. One that takes `language` is asked
    for a language's rules when they are first needed, and with `ANY_LANGUAGE` for those of no one language.
    """
    return ()


@hookspec
def ddllint_formats() -> Iterable[OutputFormat]:
    """Return formats for `ddllint check --output-format`."""
    return ()


@hookspec
def ddllint_languages() -> Iterable[Language]:
    """Return languages. Files with their suffixes are then discovered and checked."""
    return ()


@hookspec
def ddllint_hover(program: BaseProgram, name: str) -> Iterable[str]:
    """Return comment lines for an editor to show with the definition that has this absolute name."""
    return ()


@hookspec
def ddllint_mentions(program: BaseProgram) -> Iterable[Mention]:
    """Return the words in comments that an editor must change when it renames what they stand for."""
    return ()
