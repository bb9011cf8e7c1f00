"""What a comparison with the earlier program observed. Rules turn these into findings."""

from dataclasses import dataclass
from typing import Literal

from ddllint.base.source import Span
from ddllint.ddl.semantics.definitions import Definition, Field, Struct
from ddllint.lint.finding import Edit


@dataclass(eq=False, repr=False)
class Shift:
    """Text that was written for the `old` field of the earlier program, and no longer reaches it.

    `span` is an item of a positional `list`, the name in an `entry` or a `step` (`.a`, `->a`), or the
    source of a `conversion` between structs. `extent` is all the text whose meaning may have changed.
    `old` has become the `successor` in `struct`, and the text reaches the field `now`; either may be
    None. `edit` restores the meaning, and without one `obstacle` is why it cannot: another `Shift`,
    or that the field is `removed`, its new name `unclear`, the field `overwritten` by a conversion,
    or another item of the list `edited`.
    """

    kind: Literal["list", "entry", "step", "conversion"]
    span: Span
    extent: Span
    owner: Definition
    path: str
    struct: Struct
    old: Field
    successor: Field | None
    now: Field | None = None
    edit: Edit | None = None
    obstacle: "Literal['removed', 'unclear', 'overwritten', 'edited'] | Shift | None" = None


@dataclass(eq=False, repr=False)
class SchemaChange:
    """A change that can break data which ddllint does not see.

    `old` is of the earlier program. `new` is what has become of it: for a `removed` field, the one
    that it seems renamed to, if any. `span` is in today's text. `before` and `after` spell the
    position, type or default.
    """

    kind: Literal["removed", "moved", "retyped", "narrowed", "default"]
    span: Span
    old: Definition
    new: Definition | None
    before: str = ""
    after: str = ""
