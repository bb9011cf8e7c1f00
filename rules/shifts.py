"""The rule about data that was not migrated when its struct changed."""

from collections.abc import Iterator
from dataclasses import replace

from ddllint.plugin import Finding, Fix, Program, Related, Rule, RuleClass, Severity, Shift, Struct, short

from .base import group_key, listed


class ShiftedInitializer(Rule):
    """A value that was written for one field now fills another, or none, because its struct has changed.

    It needs `check --against REV`. It also reports the name of a field that was renamed or removed,
    in a named list and after `.` or `->`, a value whose field has become an array or has a type that
    changes it, and a conversion between structs that has lost a field.

    `ddllint migrate` rewrites the data so that every surviving field keeps its value, and so does the
    unsafe fix. Where it is unclear what became of a field, there is one error for the struct, which asks
    for `// ddllint: was[OLD]` on the new field, or `// ddllint: dropped[NAMES]` on the struct.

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
    directives = ("was[OLD]", "dropped[NAMES]")

    def check(self, program: Program) -> Iterator[Finding]:
        unclear: dict[object, Shift] = {}
        # A table has thousands of shifts with one cause, whose finding is worded once.
        models: dict[object, Finding] = {}
        for shift in program.facts(Shift):
            if shift.obstacle == "unclear" and not _is_retyped_by_hand(program, shift):
                unclear.setdefault(shift.fields, shift)
                continue
            cause = shift.kind, shift.old, shift.now, shift.struct, shift.obstacle, shift.revision
            model = models.get(cause) or models.setdefault(cause, self._without_place(shift))
            yield self.finding(
                shift.span,
                f"{_what_happened(shift)}, in `{short(shift.path)}`",
                label=model.label,
                help=model.help,
                related=model.related,
                fix=Fix(f"Rewrite it for the new `{shift.struct.short_name}`", (shift.edit,))
                if shift.edit
                else None,
                definition=shift.owner.name,
                data_path=shift.path,
                key=model.key,
                group=model.group,
            )
        yield from map(self._unclear, unclear.values())

    def _without_place(self, shift: Shift) -> Finding:
        cause = shift.now if shift.kind == "list" and shift.now else shift.successor
        return self.finding(
            shift.span,
            "",
            label=f"this was written for `{shift.old}`",
            help=_help(shift),
            related=[Related(cause.span if cause else shift.struct.span, f"`{shift.struct}` has changed")],
            key=f"{shift.kind} {shift.old.struct.short_name}.{shift.old.short_name}",
            group=f"{group_key(shift.struct)} {shift.kind} {shift.old.short_name} {shift.obstacle}",
        )

    def _unclear(self, shift: Shift) -> Finding:
        """It is an error, so that it is shown even where the schema's own warnings are not."""
        assert shift.fields is not None
        struct, old, lost = shift.struct, shift.fields.old, [one.short_name for one in shift.fields.unclear]
        gained = [one.short_name for one in shift.fields.added]
        names = listed([f"{old}.{name}" for name in lost])
        finding = self.finding(
            struct.span,
            f"cannot tell what became of {names}, since {_why(old, struct, gained, shift.fields.taken_by)}",
            help=_directive_advice(struct, lost, gained),
            related=[Related(shift.span, f"no list of `{struct}` is migrated until then, such as this one")],
            definition=struct.name,
            key=f"unclear {old.short_name} {lost}",
            group=f"{group_key(struct)} unclear",
        )
        return replace(finding, severity=Severity.ERROR)


def _is_retyped_by_hand(program: Program, shift: Shift) -> bool:
    """Whether a list fills another of two structs that were both there before, and are still."""
    names = {shift.old.struct.name, shift.struct.name}
    sides = program.definitions, program.earlier.definitions if program.earlier else {}
    return len(names) == 2 and all(
        name in side and side[name].kind == "struct" for name in names for side in sides
    )


def _why(old: Struct, new: Struct, gained: list[str], taken_by: Struct | None) -> str:
    if taken_by:
        return f"`{taken_by}` has gained a field of that name"
    if gained:
        return f"`{new}` also gained {listed(gained)}"
    if renamed := [name for name in new.positions if name not in old.positions]:
        return f"`{new}` also has the new {'name' if len(renamed) == 1 else 'names'} {listed(renamed)}"
    return f"`{new}` has replaced `{old}`" if old.short_name != new.short_name else "several fields claim it"


def _directive_advice(struct: Struct, lost: list[str], gained: list[str]) -> str:
    was = f"`// ddllint: was[{lost[0]}]`"
    dropped = f"`// ddllint: dropped[{', '.join(lost)}]` on `{struct}`"
    if not gained:
        return f"to delete the values, write {dropped}; on a renamed field, write {was}"
    successor = f"`{gained[0]}`" if len(gained) == len(lost) == 1 else "the field that it has become"
    others = ", and likewise for the others" if len(lost) > 1 else ""
    return f"write {was} on {successor}{others}, or {dropped}"


def _what_happened(shift: Shift) -> str:
    struct, old, text = shift.struct, shift.old.short_name, short(shift.span.text[:200], 40)
    successor, now = shift.successor, shift.now
    if shift.kind == "conversion":
        return f"converting `{text}` to `{struct}` no longer gives `{old}` its old value"
    is_retyped = successor is now or shift.obstacle == "unconvertible" or shift.kind == "step"
    if successor and is_retyped and str(successor.type) != str(shift.old.type):
        before, after = f"{shift.old.type} {old}", f"{successor.type} {successor.short_name}"
        return f"`{text}` was written for `{before}`, and `{struct}` now has `{after}`"
    if shift.kind != "list":
        if successor:
            return f"the field `{old}` of `{struct}` is now called `{successor.short_name}`"
        return f"`{struct}` no longer has the field `{old}`"
    gone = "" if successor else ", which is gone"
    if now is None:
        return f"`{text}` now fills no field of `{struct}`; it filled `{old}`{gone}"
    return f"`{text}` now fills `{now.short_name}` of `{struct}`; it filled `{old}`{gone}"


def _help(shift: Shift) -> str:
    if shift.obstacle is None:
        command = f"`ddllint migrate{f' --against {shift.revision}' if shift.revision else ''}`"
        return f"run {command}" + (
            "" if shift.successor else ", which deletes the value, since its field is gone"
        )
    if shift.obstacle == "edited":
        return (
            "another item was edited, perhaps for the new fields, so there is no fix: "
            "put the items in their new places, or name the fields"
        )
    reasons = {
        "removed": "the field that gave the value is gone",
        "unclear": "the two structs have different fields; name them, or write `was` and `dropped`",
        "needed": "the value to delete is still read, so change that read first",
        "overwritten": "the source now has a field of that name, which replaces the default",
        "unconvertible": "the new type cannot hold this value as it is written",
        "disputed": "the parents of the merge call for different text",
        "doubtful": "an earlier change had shifted this list, and it was edited since; check it by hand",
        "inferred": "another file is inferred as its schema than before; `ddllint init` pins one",
    }
    return f"the old meaning cannot be kept, so there is no fix: {reasons[shift.obstacle]}"


RULES: list[RuleClass] = [ShiftedInitializer]
