"""What a comparison with the earlier program observed. Rules turn these into findings."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from ddllint.base.source import Span
from ddllint.ddl.semantics.definitions import Definition, Field, Struct
from ddllint.ddl.syntax.nodes import Node
from ddllint.lint.finding import Edit

if TYPE_CHECKING:
    from ddllint.ddl.changes.field_map import FieldMap

# Why text cannot be migrated. rules/shifts.py has a sentence for each.
Obstacle = Literal[
    "removed", "unclear", "overwritten", "edited", "unconvertible", "disputed", "inferred", "needed",
    "doubtful", "merged", "misdirected", "nested", "unversioned", "saved", "restored", "relocated",
]  # fmt: skip
Kind = Literal["list", "entry", "step", "conversion"]
Effect = Literal["moved", "padded", "rewritten", "deleted", "renamed", "wrapped", "unwrapped"]


@dataclass(eq=False, repr=False, slots=True)
class Shift:
    """Text that was written for the `old` field of the earlier program, and no longer gives it its value.

    `span` is an item of a positional `list`, the name in an `entry` or a `step` (`.a`, `->a`), or the
    source of a `conversion` between structs. `extent`, which is `node`, is all the text that is affected.

    `old` has become the `successor` in `struct`, and the text reaches the field `now`; either may be
    None. `edit` restores the meaning, and without one `obstacle` is why it cannot.
    """

    kind: Kind
    span: Span
    extent: Span
    node: Node
    owner: Definition
    path: str
    struct: Struct
    old: Field
    successor: Field | None
    now: Field | None = None
    edit: Edit | None = None
    obstacle: Obstacle | None = None
    # The plan for the struct, and what `edit` does for which of its old or added fields.
    fields: "FieldMap | None" = None
    effects: Sequence[tuple[Field, Effect]] = ()
    # What to give to `--against` to migrate it. Empty if that needs no option.
    revision: str = ""

    @property
    def tokens(self) -> range:
        return range(self.node.first, self.node.last + 1)


@dataclass(eq=False, repr=False)
class RenamedType:
    """The old name of `struct`, whose `was` directive says that it is renamed, in the definition `owner`."""

    span: Span
    owner: Definition
    struct: Struct


@dataclass(eq=False, repr=False)
class IdleDirective:
    """A `was` or `dropped` of `struct` whose `name` no earlier state had, or is of a field that `is_live`."""

    span: Span
    struct: Struct
    name: str
    is_live: bool = False
    # The names that the struct has lost, one of which may be meant.
    lost: Sequence[str] = ()
    # Set if `struct` has taken the name of a renamed one: a definition that still has the name as its type.
    user: Definition | None = None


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
