"""The rule about data that was not migrated when its struct changed."""

from collections.abc import Iterator

from ddllint.plugin import Finding, Fix, Program, Related, Rule, RuleClass, Shift, short

from .base import group_key


class ShiftedInitializer(Rule):
    """A list that its author has not changed now fills other fields, because its struct has changed.

    It needs `check --against REV`. It also reports the name of a field that was renamed or removed,
    in a named list and after `.` or `->`, and a conversion between structs that has lost a field.

    The unsafe fix rewrites the data so that every surviving field keeps its old value. The value
    of a removed field is deleted.

    ```ddl earlier
    struct Target { text file; };
    Target object = { "main.o" };
    ```
    ```ddl bad
    struct Target { text desc; text file; };
    Target object = { "main.o" };
    ```
    ```ddl good
    struct Target { text desc; text file; };
    Target object = { "", "main.o" };
    ```
    """

    name = "shifted-initializer"
    family = "initializers"
    compares = True

    def check(self, program: Program) -> Iterator[Finding]:
        for shift in program.facts(Shift):
            title = f"Rewrite it for the new `{shift.struct.short_name}`"
            cause = shift.now if shift.kind == "list" and shift.now else shift.successor
            where = cause.span if cause else shift.struct.span
            yield self.finding(
                shift.span,
                f"{_what_happened(shift)}, in `{short(shift.path)}`",
                label=f"this was written for `{shift.old}`",
                help=_help(shift),
                related=[Related(where, f"`{shift.struct}` has changed")],
                fix=Fix(title, (shift.edit,)) if shift.edit else None,
                definition=shift.owner.name,
                data_path=shift.path,
                key=f"{shift.kind} {shift.old.struct.short_name}.{shift.old.short_name}",
                group=f"{group_key(shift.struct)} {shift.kind} {shift.old.short_name} {shift.edit is None}",
            )


def _what_happened(shift: Shift) -> str:
    struct, old, text = shift.struct, shift.old.short_name, short(shift.span.text[:200], 40)
    if shift.kind == "conversion":
        return f"converting `{text}` to `{struct}` no longer gives `{old}` its old value"
    if shift.kind != "list":
        if shift.successor:
            return f"the field `{old}` of `{struct}` is now called `{shift.successor.short_name}`"
        return f"`{struct}` no longer has the field `{old}`"
    gone = "" if shift.successor else ", which is gone"
    if shift.now is None:
        return f"`{text}` now fills no field of `{struct}`; it filled `{old}`{gone}"
    return f"`{text}` now fills `{shift.now.short_name}` of `{struct}`; it filled `{old}`{gone}"


def _help(shift: Shift) -> str | None:
    if shift.obstacle is None:
        return None if shift.successor else "the field is gone, so its value is to be deleted"
    if shift.obstacle == "edited":
        return (
            "another item was edited, perhaps for the new fields, so there is no fix: "
            "put the items in their new places, or name the fields"
        )
    if isinstance(shift.obstacle, Shift):
        return f"this is left until the list around it, for `{short(shift.obstacle.path)}`, is fixed by hand"
    reasons = {
        "removed": "the field that gave the value is gone",
        "unclear": "it is unclear which new field, if any, is the old one renamed",
        "overwritten": "the source now has a field of that name, which replaces the default",
    }
    return f"the old meaning cannot be kept, so there is no fix: {reasons[shift.obstacle]}"


RULES: list[RuleClass] = [ShiftedInitializer]
