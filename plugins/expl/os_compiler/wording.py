"""The common form of this package's warnings."""

from ddllint.plugin import Fix, Span

from ..facts import Problem


def refusal(span: Span, what: str, advice: str, fix: Fix | None = None, owner: str | None = None) -> Problem:
    """`what` names the kind of thing that is refused. The warnings of one kind form a group."""
    message = f"the operating-system course's compiler refuses {what}"
    return Problem("os-compiler", span, message, owner, advice, fix=fix, group=what)
