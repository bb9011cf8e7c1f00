"""Rules for a schema whose data lives elsewhere, where no check and no fix can reach it."""

from collections.abc import Iterator
from typing import ClassVar

from ddllint.plugin import Finding, Program, Rule, RuleClass, SchemaChange, short


class _Breaking(Rule):
    family = "breaking"
    default = False
    compares = True
    kinds: ClassVar[tuple[str, ...]]

    def check(self, program: Program) -> Iterator[Finding]:
        for change in program.facts(SchemaChange):
            if change.kind in self.kinds and (described := self.describe(change)):
                old, (message, help) = change.old, described
                yield self.finding(
                    change.span,
                    message,
                    help=help,
                    definition=change.new.name if change.new else None,
                    key=f"{change.kind} {old.name}",
                    group=f"{change.span.path} {old.scope.name}" if change.kind == "moved" else None,
                )

    def describe(self, change: SchemaChange) -> tuple[str, str] | None:
        """The message and the help, if the change is this rule's."""
        raise NotImplementedError


class RemovedDefinition(_Breaking):
    """A struct, an alias or a schema's constant is gone, so data that names it no longer loads.

    It needs `check --against REV`. A constant counts if it is in a prelude, or in a file that
    defines a struct.

    ```ddl earlier
    type Color = uint32;
    ```
    ```ddl bad
    type Colour = uint32;
    ```
    ```ddl good
    type Colour = uint32;
    type Color = Colour;
    ```
    """

    name = "removed-definition"
    kinds = ("removed",)

    def describe(self, change: SchemaChange) -> tuple[str, str] | None:
        old = change.old
        if old.kind == "field":
            return None
        return f"the {old.kind} `{old}` was removed", "data that names it no longer loads"


class RemovedField(_Breaking):
    """A field is gone or has another name, so what data gives it is lost.

    It needs `check --against REV`.

    ```ddl earlier
    struct Window { int width; int height; };
    ```
    ```ddl bad
    struct Window { int width; };
    ```
    ```ddl good
    struct Window { int width; int height; text title; };
    ```
    """

    name = "removed-field"
    kinds = ("removed",)

    def describe(self, change: SchemaChange) -> tuple[str, str] | None:
        old, new = change.old, change.new
        if old.kind != "field":
            return None
        if new is not None:
            help = f"`.{old.short_name} = …` in a named list is now dropped in silence"
            return f"the field `{old}` was removed, or renamed to `{new.short_name}`", help
        return (
            f"the field `{old}` was removed",
            "a value for it is dropped, refused, or taken for another field",
        )


class MovedField(_Breaking):
    """A field has another position, so positional lists fill it with another's value.

    It needs `check --against REV`. Appending a field moves none.

    ```ddl earlier
    struct Target { text file; };
    ```
    ```ddl bad
    struct Target { text desc; text file; };
    ```
    ```ddl good
    struct Target { text file; text desc; };
    ```
    """

    name = "moved-field"
    kinds = ("moved",)

    def describe(self, change: SchemaChange) -> tuple[str, str]:
        message = f"the field `{change.old}` moved from position {change.before} to {change.after}"
        return message, "keep the fields in their order, and add new ones at the end"


class ChangedType(_Breaking):
    """A field, an alias or a schema's constant has another type, or a narrower one.

    It needs `check --against REV`. A wider integer and a pointer with more targets are fine.

    ```ddl earlier
    struct Server { uint16 port; };
    ```
    ```ddl bad
    struct Server { uint8 port; };
    ```
    ```ddl good
    struct Server { uint32 port; };
    ```
    """

    name = "changed-type"
    kinds = ("retyped", "narrowed")

    def describe(self, change: SchemaChange) -> tuple[str, str]:
        verb = "was narrowed" if change.kind == "narrowed" else "changed"
        message = f"the type of `{change.old}` {verb} from `{change.before}` to `{change.after}`"
        return message, "data written for the old type may be refused, or get another value"


class ChangedDefault(_Breaking):
    """A field has another default, so data that leaves it out changes its value.

    It needs `check --against REV`. Defaults are compared by value, and those with a `?` name by text.

    ```ddl earlier
    struct Window { int width = 640; };
    ```
    ```ddl bad
    struct Window { int width = 800; };
    ```
    ```ddl good
    struct Window { int width = 2 * 320; };
    ```
    """

    name = "changed-default"
    kinds = ("default",)

    def describe(self, change: SchemaChange) -> tuple[str, str]:
        before, after = short(change.before, 60), short(change.after, 60)
        if before == after:
            message = f"the default of `{change.old}`, `{after}`, has another value"
        else:
            message = f"the default of `{change.old}` changed from `{before}` to `{after}`"
        return message, "data that leaves the field out gets the new value"


RULES: list[RuleClass] = [RemovedDefinition, RemovedField, MovedField, ChangedType, ChangedDefault]
