"""The hooks through which every rule, output format and language arrives, built-in ones too.

A plugin is a module with functions of these names, each marked `@hookimpl`.
"""

from collections.abc import Iterable

import pluggy

from ddllint.lint.language import Language
from ddllint.lint.output import OutputFormat
from ddllint.lint.rule import RuleClass

hookspec = pluggy.HookspecMarker("ddllint")
hookimpl = pluggy.HookimplMarker("ddllint")


@hookspec
def ddllint_rules() -> Iterable[RuleClass]:
    """Return rule classes. Their names carry the plugin's prefix: `vmake/target-cycle`."""
    return ()


@hookspec
def ddllint_formats() -> Iterable[OutputFormat]:
    """Return formats for `ddllint check --output-format`."""
    return ()


@hookspec
def ddllint_languages() -> Iterable[Language]:
    """Return languages. Files with their suffixes are then discovered and checked."""
    return ()
