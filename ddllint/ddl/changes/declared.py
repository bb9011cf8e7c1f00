"""Reads the `was` and `dropped` directives, by which a schema says what became of its fields."""

from ddllint.ddl.program import Annotation, Program
from ddllint.ddl.semantics.definitions import Definition, Field, Member, Struct
from ddllint.ddl.syntax.nodes import Block

WAS, DROPPED = "was[OLD]", "dropped[NAMES]"


class Declared:
    def __init__(self, program: Program) -> None:
        # The earlier names of fields and structs, and the fields that each struct has lost.
        self.was: dict[Definition, list[str]] = {}
        self.dropped: dict[Struct, list[str]] = {}
        structs = program._model.structs
        for annotation in program.annotations(WAS):
            subject = annotation.subject
            # After `struct S { int a; };` the directive may be about the struct or about its last field.
            for meant in {
                subject if isinstance(subject, Field) else None,
                _whole_struct(annotation, structs),
            }:
                if meant is not None:
                    self.was.setdefault(meant, []).extend(_names(annotation))
        for annotation in program.annotations(DROPPED):
            subject = annotation.subject
            around = subject.struct if isinstance(subject, Field) else None
            if struct := _whole_struct(annotation, structs) or around:
                self.dropped.setdefault(struct, []).extend(_names(annotation))


def _names(annotation: Annotation) -> list[str]:
    assert annotation.argument is not None
    return [name.lstrip(".") for name in annotation.argument.text.replace(",", " ").split()]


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
