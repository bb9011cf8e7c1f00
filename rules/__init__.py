"""The built-in rules, grouped by subject. They use `ddllint.plugin` like anyone's."""

from collections.abc import Iterable
from importlib import import_module

from ddllint.plugin import ANY_LANGUAGE, RuleClass, hookimpl

# The modules, in the order in which `ddllint explain` lists their rules.
_OF_DDL = (
    "syntax",
    "files",
    "contexts",
    "readers",
    "names",
    "qnames",
    "cycles",
    "values",
    "pointers",
    "initializers",
    "enumerations",
    "shifts",
    "breaking",
    "numbers",
    "unused",
)
_GENERAL = ("general.files", "general.contexts", "general.entry_points", "general.comments")


@hookimpl
def ddllint_rules(language: str) -> Iterable[RuleClass]:
    subjects = {"ddl": _OF_DDL, ANY_LANGUAGE: _GENERAL}.get(language, ())
    return [rule for subject in subjects for rule in import_module(f"{__name__}.{subject}").RULES]
