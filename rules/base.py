"""What the built-in rules share."""

import json
from collections.abc import Iterable, Sequence

from ddllint.plugin import Finding, Fix, Related, Rule, facts
from ddllint.plugin import short as short

_LISTED = 5
# Looking for a likeness takes time in proportion to the names in scope, so only this many get one.
SUGGESTIONS = 100


class FactRule(Rule):
    def about(
        self,
        fact: facts.Fact,
        message: str,
        *,
        label: str | None = None,
        help: str | None = None,
        related: Iterable[Related] = (),
        flow: Iterable[Related] = (),
        fix: Fix | None = None,
        key: str = "",
    ) -> Finding:
        """A finding at a fact. However many scopes evaluate one expression, it is one mistake."""
        bound = [Related(c.span, f"a `?` name here is bound to `{c}`") for c in dict.fromkeys(fact.bindings)]
        return self.finding(
            fact.span,
            message,
            label=label,
            help=help,
            related=[*related, *bound],
            flow=flow,
            fix=fix,
            definition=fact.owner.name if fact.owner else None,
            key=key,
        )


def within(fact: facts.Fact) -> str:
    """The end of a message that says where in the data it is."""
    return f", in `{short(fact.path)}`" if fact.path else ""


def quoted(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 60 else text[:56] + "…"


def listed(names: Sequence[object]) -> str:
    shown = [f"`{name}`" for name in names[:_LISTED]]
    if len(names) > _LISTED:
        shown.append(f"{len(names) - _LISTED:,} more")
    return " and ".join([", ".join(shown[:-1]), shown[-1]] if len(shown) > 1 else shown)
