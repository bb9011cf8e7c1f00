"""One rule for each kind of problem. `ddllint explain` loads them too, so they import no other stage."""

from . import classes, os_compiler, structure, system_calls, values, warnings

RULES = [
    *structure.RULES,
    *values.RULES,
    *classes.RULES,
    *warnings.RULES,
    *system_calls.RULES,
    *os_compiler.RULES,
]
