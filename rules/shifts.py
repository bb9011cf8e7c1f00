"""The rule about data that was not migrated when its struct changed."""

from collections.abc import Iterator
from dataclasses import replace

from ddllint.plugin import (
    Finding,
    Fix,
    IdleDirective,
    Program,
    Related,
    RenamedType,
    Rule,
    RuleClass,
    Severity,
    Shift,
    Struct,
    short,
)

from .base import group_key
from .wording import listed

_RENAMES_SHOWN = 5


class ShiftedInitializer(Rule):
    """A value that was written for one field now fills another, or none, because its struct has changed.

    It needs `check --against REV`. It also reports the name of a field that was renamed or removed,
    in a named list and after `.` or `->`, a value whose field has become an array or has a type that
    changes it, and a conversion between structs that has lost a field.

    `ddllint migrate` rewrites the data so that every surviving field keeps its value, and so does the
    unsafe fix. Where neither a name nor a directive says what became of a field, there is one error for the
    struct, which asks for `// ddllint: was[OLD]` on the new field, or `// ddllint: dropped[NAMES]` on the
    struct. A directive that names nothing is an error too, and so is a `dropped` that names a live field.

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
            cause = (
                shift.kind,
                shift.old,
                shift.now,
                shift.obstacle,
                shift.revision,
                shift.span.source,
                shift.struct,
            )
            model = models.get(cause) or models.setdefault(cause, self._without_place(shift))
            finding = self.finding(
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
            # No commit can put a file right that git does not keep, so it must not fail one.
            yield replace(finding, severity=Severity.NOTE) if shift.obstacle == "unversioned" else finding
        yield from map(self._unclear, unclear.values())
        yield from map(self._idle, program.facts(IdleDirective))
        yield from map(self._renamed_type, program.facts(RenamedType))

    def _idle(self, fact: IdleDirective) -> Finding:
        if fact.user:
            message = f"`{fact.name}` is renamed here, but `{fact.user}` now has the new struct of that name"
            help = "correct its type by hand, or remove the directive if that is the struct it should have"
        elif fact.is_live:
            message = f"`dropped` names `{fact.name}`, which is a field of `{fact.struct}`"
            help = "take the name out of the directive"
        else:
            message = f"this directive names `{short(fact.name)}`, which no earlier `{fact.struct}` had"
            help = (
                f"`{fact.struct}` has lost {listed(fact.lost)}" if fact.lost else "correct it, or remove it"
            )
        finding = self.finding(fact.span, message, help=help, definition=fact.struct.name)
        return replace(finding, severity=Severity.ERROR)

    def _renamed_type(self, fact: RenamedType) -> Finding:
        return self.finding(
            fact.span,
            f"the struct `{fact.span.text}` is now called `{fact.struct.short_name}`",
            help="run `ddllint migrate`",
            fix=Fix.replace(fact.span, fact.struct.short_name),
            definition=fact.owner.name,
            group=f"{group_key(fact.struct)} renamed",
        )

    def _without_place(self, shift: Shift) -> Finding:
        cause = shift.now if shift.kind == "list" and shift.now else shift.successor
        return self.finding(
            shift.span,
            "",
            label=_label(shift),
            help=_help(shift),
            related=[Related(cause.span if cause else shift.struct.span, f"`{shift.struct}` has changed")],
            key=f"{shift.kind} {shift.old.struct.short_name}.{shift.old.short_name}",
            group=f"{group_key(shift.struct)} {shift.kind} {shift.old.short_name} {shift.obstacle}",
        )

    def _unclear(self, shift: Shift) -> Finding:
        """It is an error, so that it is shown even where the schema's own warnings are not."""
        fields, struct = shift.fields, shift.struct
        assert fields is not None
        old, lost = fields.old, [one.short_name for one in fields.unclear]
        proposed = {one.short_name: new.short_name for one, new in fields.unclear.items() if new}
        finding = self.finding(
            struct.span,
            f"cannot tell what became of {listed([f'{old}.{name}' for name in lost])}",
            help=_directive_advice(struct, lost, proposed, fields.candidates),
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


def _directive_advice(struct: Struct, lost: list[str], proposed: dict[str, str], gained: list[str]) -> str:
    dropped = f"to delete the values, write `// ddllint: dropped[{', '.join(lost)}]` on `{struct}`"
    if not gained:
        return f"{dropped}; to keep them, move them by hand"
    renames = []
    for name in lost[:_RENAMES_SHOWN]:
        place = f"`{proposed[name]}`" if name in proposed else f"its new field ({_one_of(gained)})"
        place = f"`{gained[0]}`" if len(gained) == 1 else place
        renames.append(f"if `{name}` was renamed, write `// ddllint: was[{name}]` on {place}")
    return "; ".join([*renames, dropped])


def _one_of(names: list[str]) -> str:
    shown = " or ".join(f"`{name}`" for name in names[:_RENAMES_SHOWN])
    return f"{shown} or another" if len(names) > _RENAMES_SHOWN else shown


def _label(shift: Shift) -> str | None:
    if shift.obstacle == "nested":
        return None
    # An edited item may as well be meant for the field that it fills now.
    verb = "may be" if shift.obstacle in ("edited", "restored", "saved", "unversioned") else "was"
    return f"this {verb} written for `{shift.old}`"


def _what_happened(shift: Shift) -> str:
    struct, old, text = shift.struct, shift.old.short_name, short(shift.span.text[:200], 40)
    successor, now = shift.successor, shift.now
    if shift.obstacle == "nested":
        return "a list inside another is still written for an earlier struct"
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
    against = f" --against {shift.revision}" if shift.revision else ""
    if shift.obstacle is None:
        command = f"`ddllint migrate{against}`"
        return f"run {command}" if shift.successor else f"run {command}, which deletes the value"
    advice = {
        "edited": "another item was edited, perhaps for the new fields, so there is no fix: "
        "put the items in their new places, or name the fields",
        "restored": "`ddllint migrate` wrote this for an edit of the struct that is gone again; if the "
        "list was not edited since, save the schema again and run `ddllint migrate`, "
        "and otherwise name its fields",
        "relocated": "the revision has the same list, so this one seems moved or copied, and not updated: "
        "put the items in their new places, or name the fields",
        "misdirected": f"correct the directive of `{shift.struct}` first",
        "nested": f"the list around it comes first; then run `ddllint migrate{against}` again",
        "unversioned": "git does not have this file, so it may be up to date; if it is not, "
        f"generate it again, or run `ddllint migrate{against} {shift.span.path}`",
        "saved": "git does not have this file, and it was saved after the schema, so it may be up to date; "
        "check it by hand",
    }
    if shift.obstacle in advice:
        return advice[shift.obstacle]
    reasons = {
        "removed": "the field that gave the value is gone",
        "unclear": "the two structs have different fields; name them, or write `was` and `dropped`",
        "merged": "two fields have become one, and both have a value or one is read",
        "needed": "the value to delete is still read, so change that read first",
        "overwritten": "the source now has a field of that name, which replaces the default",
        "unconvertible": "the new type cannot hold this value as it is written",
        "disputed": "it has two meanings in earlier states, such as the parents of a merge; name its fields",
        "doubtful": "an earlier change had shifted this list, and it was edited since; check it by hand",
        "inferred": "another file is inferred as its schema than before; `ddllint init` pins one",
    }
    return f"the old meaning cannot be kept, so there is no fix: {reasons[shift.obstacle]}"


RULES: list[RuleClass] = [ShiftedInitializer]
