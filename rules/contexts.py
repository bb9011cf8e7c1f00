"""Rules about the choice of a file's prelude and virtual folders."""

from ddllint.plugin import Finding, Related, RuleClass, facts

from .base import FactRule, listed, short

_NEEDS_PRELUDE = (
    "if the program that reads this file puts types before it, name their file with "
    "`// ddllint: prelude=FILE`, `--prelude FILE` or a `[[context]]` in ddllint.toml"
)


def no_prelude(rule: FactRule, unknown: list[facts.UnknownName], lack: facts.NoPreludeFound) -> Finding:
    """One finding for all the names that a prelude would have supplied."""
    first = next(fact for fact in unknown if fact.wanted != "constant")
    names = list(dict.fromkeys(short(fact.name) for fact in [first, *unknown]))
    label = "no file in the workspace fits as its prelude" if lack.searched else None
    related = []
    if lack.nearest is not None:
        miss = f"the nearest miss, which lacks {listed(lack.lacking)}, is the file"
        related.append(Related(lack.nearest, miss))
    return rule.about(
        first, f"cannot find {listed(names)}", label=label, help=_NEEDS_PRELUDE, related=related
    )


RULES: list[RuleClass] = []
