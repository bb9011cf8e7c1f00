"""One rule for each kind of problem. These load on every run, so they import no other stage."""

from . import structure, values, warnings

RULES = [*structure.RULES, *values.RULES, *warnings.RULES]
