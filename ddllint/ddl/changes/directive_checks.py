"""Finds the directives that can have no effect, and the uses of a struct that a directive has renamed."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from ddllint.ddl.changes.declared import DROPPED, Declared, Stated
from ddllint.ddl.changes.facts import IdleDirective, RenamedType
from ddllint.ddl.changes.lineage import Lineage, struct_in
from ddllint.ddl.changes.search import ShiftSearch
from ddllint.ddl.changes.written import schema_files
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Struct


def idle_directives(program: Program, searches: Sequence[ShiftSearch]) -> Iterator[IdleDirective]:
    declared = program.once(Declared)
    for stated in declared.directives:
        struct = stated.field.struct if stated.field else stated.struct
        if struct is None or struct.damaged:
            continue
        dropped = stated.names if stated.form == DROPPED else []
        # Another field may have been renamed to the name of the dropped one.
        live = [name for name in dropped if (field := struct.find_field(name)) and not declared.was(field)]
        if live:
            yield IdleDirective(stated.span, struct, live[0], is_live=True)
        elif taken := _taken_name(stated, searches):
            yield taken
        elif name := _unknown_name(stated, program, searches):
            maps = [fields for search in searches for fields in search.lineage.maps_into(struct)]
            lost = sorted({old.short_name for fields in maps for old in fields.unclear})
            yield IdleDirective(stated.span, struct, name, lost=lost)


def _taken_name(stated: Stated, searches: Sequence[ShiftSearch]) -> IdleDirective | None:
    """A new struct has a name that `was` gives to another, so a use of the name may mean either."""
    if stated.struct is None or stated.form == DROPPED:
        return None
    for lineage in (search.lineage for search in searches):
        if _stated_before(stated, lineage).issuperset(stated.names):
            continue
        for old, new in lineage.of_one_name():
            before, after = struct_in(old.type), struct_in(new.type)
            if before is None or after is None or isinstance(new, Struct):
                continue
            if before.name == after.name and lineage.is_renamed(before, stated.struct):
                return IdleDirective(stated.span, after, before.short_name, user=new)
    return None


def _unknown_name(stated: Stated, program: Program, searches: Sequence[ShiftSearch]) -> str | None:
    """A name that is new in a directive, and that neither a known state nor the history had."""
    path = stated.span.source.path
    compared = [search for search in searches if path in schema_files(search.lineage.old)]
    compared = [search for search in compared if path not in search.earlier.absent]
    new = list(stated.names)
    for search in compared:
        if search.earlier.is_accepted or path in search.earlier.settled:
            stated_before = _stated_before(stated, search.lineage)
            new = [name for name in new if name not in stated_before]
    if not new or not compared:
        return None
    # A rename may have been committed before its directive.
    history = chain.from_iterable(compared[0].earlier.history([path], []))
    older = (Lineage(past.program, program) for past in history)
    for lineage in chain((one.lineage for one in compared), older):
        earlier = _earlier_names(stated, lineage)
        unknown = [name for name in new if name not in earlier]
        # `was` may list names that were never committed.
        if not unknown or (stated.form != DROPPED and unknown != new):
            return None
        new = unknown
    return new[0]


def _earlier_structs(stated: Stated, lineage: Lineage) -> Iterable[Struct]:
    struct = stated.field.struct if stated.field else stated.struct
    if struct is None:
        return ()
    olds = {fields.old for fields in lineage.maps_into(struct)}
    later = lineage.later_structs
    return olds | {old for old in later if later[old] is struct or lineage.is_renamed(old, struct)}


def _stated_before(stated: Stated, lineage: Lineage) -> set[str]:
    before, names = lineage.declared[0], set[str]()
    for old in _earlier_structs(stated, lineage):
        names.update(before.was(old), before.dropped(old), *map(before.was, old.fields))
    return names


def _earlier_names(stated: Stated, lineage: Lineage) -> set[str]:
    names = set[str]()
    if stated.field or stated.form == DROPPED:
        for old in _earlier_structs(stated, lineage):
            names.update(stated.names if old.damaged else old.positions)
    if stated.struct and stated.form != DROPPED:
        for one in lineage.old.definitions.values():
            if one.kind in ("struct", "alias"):
                names.update((one.short_name, one.label, one.name))
    return names


def renamed_types(lineages: Iterable[Lineage]) -> Iterator[RenamedType]:
    """Each unknown name that has the old name of a renamed struct in it, like `House` or `House#Size`."""
    found = {}
    for lineage in lineages:
        pairs = lineage.later_structs.items()
        renamed = {old.short_name: new for old, new in pairs if lineage.is_renamed(old, new)}
        for owner, name, wanted in lineage.new.unresolved:
            words = owner.unit.tree.tokens.words
            for at in range(name.first, name.last if wanted == "constant" else name.last + 1):
                if words[at] in renamed:
                    found[owner, at] = RenamedType(owner.unit.span(at, at), owner, renamed[words[at]])
    yield from found.values()
