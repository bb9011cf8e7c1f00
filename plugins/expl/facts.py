"""What the analysis of an ExpL program records. Each kind of problem has a rule of that name."""

from dataclasses import dataclass
from typing import Literal

from ddllint.plugin import Fix, Related, Span

Kind = Literal[
    "syntax-error",
    "invalid-name",
    "undeclared-name",
    "unknown-type",
    "no-such-field",
    "duplicate-name",
    "forward-type",
    "missing-declaration",
    "missing-definition",
    "signature-mismatch",
    "invalid-main",
    "argument-count",
    "type-mismatch",
    "missing-return",
    "misplaced-return",
    "invalid-array",
    "index-out-of-bounds",
    "division-by-zero",
    "early-exercise",
    "no-such-method",
    "private-field",
    "invalid-parent",
    "misplaced-object",
    "global-in-method",
    "unknown-system-call",
    "missing-system-argument",
    "read-into-value",
    "write-expression",
    "oversized-type",
    "os-compiler",
    "unused-variable",
    "unreachable-function",
    "unassigned-variable",
    "null-dereference",
    "missing-initialize",
    "late-initialize",
    "self-assignment",
    "unassigned-object",
    "jump-outside-loop",
    "infinite-recursion",
]


@dataclass(frozen=True)
class Problem:
    """One diagnostic. `owner` is the graph node that contains it; the other fields are as in a finding."""

    kind: Kind
    span: Span
    message: str
    owner: str | None = None
    help: str | None = None
    related: tuple[Related, ...] = ()
    flow: tuple[Related, ...] = ()
    fix: Fix | None = None
    group: str | None = None
