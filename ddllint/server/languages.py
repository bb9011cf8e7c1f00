"""Loads the editor support of each registered language."""

from functools import lru_cache

from ddllint.lint.editor.support import EditorSupport
from ddllint.lint.language import Language
from ddllint.lint.registry import PLUGIN_ERRORS, Registry, describe


@lru_cache(maxsize=1)
def editor_supports(registry: Registry) -> dict[type[Language], EditorSupport]:
    """Each language's editor support. A language that has none, or fails to load it, is left out."""
    supports = {}
    for language in registry.languages.values():
        try:
            if support := language.editor_support():
                supports[type(language)] = support
        except PLUGIN_ERRORS as error:
            registry.failures.append(f"`{type(language).__name__}.editor_support` failed: {describe(error)}")
    return supports
