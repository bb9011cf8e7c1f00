"""The built-in rules, grouped by subject. They use `ddllint.plugin` like anyone's."""

from collections.abc import Iterable
from importlib import import_module

from ddllint.plugin import RuleClass, hookimpl

# The modules, in the order in which `ddllint explain` lists their rules.
_SUBJECTS = (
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
    "directives",
)


@hookimpl
def ddllint_rules() -> Iterable[RuleClass]:
    return [rule for subject in _SUBJECTS for rule in import_module(f"{__name__}.{subject}").RULES]
