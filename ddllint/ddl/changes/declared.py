"""Reads and writes the `was` and `dropped` directives, by which a schema says what became of its fields."""

from typing import NamedTuple

from ddllint.base.source import Span
from ddllint.ddl.program import Annotation, Program
from ddllint.ddl.semantics.definitions import Definition, Field, Member, Struct
from ddllint.ddl.syntax.nodes import Block
from ddllint.lint.finding import Edit

WAS, DROPPED = "was[OLD]", "dropped[NAMES]"


class Stated(NamedTuple):
    """A directive. After `struct S { int a; };` a `was` may be about the `struct` or its last `field`."""

    form: str
    span: Span
    names: list[str]
    struct: Struct | None
    field: Field | None


class Declared:
    def __init__(self, program: Program) -> None:
        self.directives: list[Stated] = []
        self._names: dict[tuple[str, Definition | None], list[str]] = {}
        self._inherited: dict[Field, set[str]] = {}
        self._definitions = program.definitions
        # The name that a field has again in a struct of a later program. See `find_undone`.
        self.undone: dict[tuple[Field, Struct], str] = {}
        for form in WAS, DROPPED:
            for annotation in program.annotations(form):
                assert annotation.argument is not None
                names = [name.lstrip(".") for name in annotation.argument.text.replace(",", " ").split()]
                struct = _whole_struct(annotation, program._model.structs)
                field = annotation.subject if isinstance(annotation.subject, Field) else None
                if form == DROPPED and field:
                    struct, field = struct or field.struct, None
                self.directives.append(Stated(form, annotation.span, names, struct, field))
                for subject in struct, field:
                    self._names.setdefault((form, subject), []).extend(names)

    def was(self, definition: Definition) -> list[str]:
        return self._names.get((WAS, definition), [])

    def former_names(self, field: Field) -> set[str]:
        return {*self.was(field), *self._inherited.get(field, ())}

    def inherit(self, older: "Declared") -> None:
        """Where `e` was `c`, and an `older` state says that `c` was `a`, `a` is a former name of `e` too."""
        fields = {(one.struct.name, one.short_name): one for one in older._renamed_fields()}
        for field in self._renamed_fields():
            for earlier in filter(None, (fields.get((field.struct.name, name)) for name in self.was(field))):
                self._inherited.setdefault(field, set()).update(older.former_names(earlier))

    def find_undone(self, first: "Declared", last: "Declared") -> None:
        """Where a struct is as it was at `first`, the renames in between are taken back.

        Names alone do not show that if two fields had exchanged theirs.
        """
        for own in {field.struct for field in self._renamed_fields()}:
            had, struct = first._fields(own.name), last._definitions.get(own.name)
            if not isinstance(struct, Struct) or list(had.items()) != list(last._fields(own.name).items()):
                continue
            for field in own.fields:
                names = (self.former_names(field) & had.keys()).difference(had.get(field.short_name, ()))
                if len(names) == 1:
                    self.undone[field, struct] = names.pop()

    def _fields(self, name: str) -> dict[str, list[str]]:
        """The names of a struct's fields, each with those in its `was`."""
        struct = self._definitions.get(name)
        return {one.short_name: self.was(one) for one in struct.fields} if isinstance(struct, Struct) else {}

    def _renamed_fields(self) -> list[Field]:
        return [stated.field for stated in self.directives if stated.field]

    def dropped(self, struct: Struct) -> list[str]:
        return self._names.get((DROPPED, struct), [])


def writing_was(field: Field, name: str) -> Edit:
    whole = field.full_span
    source = whole.source
    is_last = not source.text[whole.end : source.line_span(whole.end_line).end].strip()
    comment = f"// ddllint: was[{name}]" if is_last else f"/* ddllint: was[{name}] */"
    return Edit(source.span(whole.end, whole.end), f" {comment}")


def writing_dropped(struct: Struct, name: str) -> Edit:
    """On a line of its own above the struct."""
    whole = struct.full_span
    source = whole.source
    line_end = "\r\n" if "\r\n" in source.text else "\n"
    lead = source.text[source.line_span(whole.line).start : whole.start]
    comment = f"// ddllint: dropped[{name}]{line_end}"
    return Edit(source.span(whole.start, whole.start), line_end + comment if lead.strip() else comment + lead)


def _whole_struct(annotation: Annotation, structs: list[Struct]) -> Struct | None:
    """The struct that a directive is attached to, or that ends before it on its line."""
    subject, span = annotation.subject, annotation.span
    if isinstance(subject, Member) and isinstance(subject.written.type, Block):
        return subject.unit.structs.get(subject.written.type)
    for struct in structs:
        if struct.unit.tree.source is span.source and struct.unit.via() == span.via:
            whole = struct.full_span
            if whole.end <= span.start and whole.end_line == span.line and _is_in(subject, struct):
                return struct
    return subject if isinstance(subject, Struct) else None


def _is_in(subject: Definition | None, struct: Struct) -> bool:
    """Whether the comment is attached to nothing outside the struct, or to a struct around it."""
    return not isinstance(subject, Member) or subject.scope is struct.inner
