"""Rules about the choice of a file's prelude and virtual folders, and about what a comparison cannot see."""

from collections.abc import Iterator

from ddllint.plugin import (
    Definition,
    Finding,
    NotCompared,
    Program,
    Related,
    Rule,
    RuleClass,
    Source,
    Span,
    Struct,
    facts,
    short,
)

from .base import FactRule
from .wording import listed

_NEEDS_PRELUDE = (
    "if the program that reads this file puts types before it, name their file with "
    "`// ddllint: prelude=FILE`, `--prelude FILE` or a `[[context]]` in ddllint.toml"
)


def defined_elsewhere(
    rule: FactRule, fact: facts.UnknownName, message: str, file: Span, similar: str | None
) -> Finding:
    """An exact definition in another file outranks a similar name in this program, so there is no fix."""
    label = f"it may also be a typo for `{similar}`" if similar else None
    related = [Related(file, "a type of this name is in the file")]
    return rule.about(fact, message, label=label, help=_NEEDS_PRELUDE, related=related, group=fact.name)


def no_prelude(rule: FactRule, unknown: list[facts.UnknownName], lack: facts.NoPreludeFound) -> Finding:
    """One finding for all the names that a prelude would have supplied."""
    first = next(fact for fact in unknown if fact.wanted != "constant")
    names = list(dict.fromkeys(short(fact.name) for fact in [first, *unknown]))
    label = "no file in the workspace fits as its prelude" if lack.searched else None
    related, group = [], "no prelude"
    if lack.nearest is not None and lack.lacking:
        related = [
            Related(lack.nearest, f"the nearest miss, which lacks {listed(lack.lacking)}, is the file")
        ]
        group = lack.nearest.path
    elif lack.nearest is not None:
        related = [Related(lack.nearest, "a type of this name is in the file")]
        label, group = "one name is too little to infer that file as the prelude", first.name
    message = f"cannot find {listed(names)}"
    return rule.about(first, message, label=label, help=_NEEDS_PRELUDE, related=related, group=group)


class NewlyInferredPrelude(Rule):
    """A file no longer says where its types or constants come from, and passes only by a guess.

    It needs `check --against REV`. An include, a `prelude=` comment, an entry of the config or the
    definitions themselves were removed, and inference has filled the gap. The program that reads the
    file does not guess: unless it puts that prelude before the file, the file no longer loads.
    A commented-out include, like `//include <link.ddl>`, says where the types come from, so it is no guess.

    ```ddl link.ddl
    struct Link { int at; };
    ```
    ```ddl earlier
    include <link.ddl>
    Link home = { 0 };
    ```
    ```ddl bad
    Link home = { 0 };
    ```
    ```ddl good
    // ddllint: prelude=link.ddl
    Link home = { 0 };
    ```
    """

    name = "newly-inferred-prelude"
    family = "files"
    compares = True

    def check(self, program: Program) -> Iterator[Finding]:
        earlier = program.earlier
        if not isinstance(earlier, Program) or earlier is program:
            return
        then = _inferred_definitions(earlier)
        known = {source.path for source in then.values()}
        known |= {fact.source.path for fact in program.facts(facts.InferredPrelude) if fact.is_hinted}
        lost: dict[Source, list[Definition]] = {}
        for name, prelude in _inferred_definitions(program).items():
            if prelude.path not in known and name in earlier.definitions and name not in then:
                lost.setdefault(prelude, []).append(program.definitions[name])
        for prelude, definitions in lost.items():
            yield self.finding(
                program.source.span(0, 0),
                f"`{program.source.span(0, 0).path}` now depends on a guess: "
                f"`{prelude.span(0, 0).path}` is inferred as its prelude",
                label=f"the earlier revision had {listed(definitions)} without inference",
                help="restore the include; or, if the file's reader supplies that prelude, "
                "say so with `// ddllint: prelude=FILE` or a `[[context]]` in ddllint.toml",
                related=[Related(prelude.span(0, 0), "the inferred prelude is the file")],
                key=prelude.span(0, 0).path,
                group=prelude.path,
            )


def _inferred_definitions(program: Program) -> dict[str, Source]:
    """The names of the types and constants that come from an inferred prelude, each with that prelude."""
    preludes = {fact.source for fact in program.facts(facts.InferredPrelude)}
    if not preludes:
        return {}
    found = {}
    for name, definition in program.definitions.items():
        *_, outermost = program.include_chain(definition)
        if outermost in preludes and definition.kind != "field":
            found[name] = outermost
    return found


class Uncompared(Rule):
    """A schema has changed, and some of its data could not be compared, so a shift would go unseen.

    It needs `check --against REV`, and has two causes:

    - git stores a file through a filter, such as Git LFS or git-crypt, which ddllint does not run. It is
      reported if a struct that the data uses has changed other than by a new last field, or if the file
      defines structs and may have been edited.
    - An inferred schema was deleted, and another file, which may be a stale copy, is inferred in its place.

    Only the change that causes it is reported. Once you have checked the data, commit with
    `SKIP=ddllint-changes`; a suppression comment would hide later changes too.
    """

    name = "not-compared"
    family = "files"
    compares = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(NotCompared):
            if not isinstance(fact.earlier, Program):
                yield self.finding(
                    fact.span,
                    f"`{fact.span.path}` may be read with a stale copy: {fact.reason}",
                    help="restore the schema; or, if the file's reader uses the other one, say so with "
                    "`// ddllint: prelude=FILE`, or with a `[[context]]` or `[include-map]` in ddllint.toml",
                )
            elif doubt := _doubt(program, fact.earlier, fact):
                yield self.finding(
                    fact.span,
                    f"{doubt}, but `{fact.span.path}` is not compared",
                    label=fact.reason,
                    help="check by hand that each value of a positional list is still in its field",
                )


def _doubt(program: Program, earlier: Program, fact: NotCompared) -> str | None:
    """Why a file whose earlier text is unknown matters to this change, if it does."""
    hidden = fact.span.source
    structs = [one for one in program.definitions.values() if isinstance(one, Struct)]
    if fact.is_edited and (own := [one for one in structs if one.span.source is hidden]):
        return f"the fields of {listed(own)} may have changed"
    # A struct that is gone may live on under another name, with other fields.
    changed = [
        old
        for old in _structs_in_use(earlier, hidden.path)
        if not _keeps_fields(old, program.definitions.get(old.name))
    ]
    return f"the fields of {listed(changed)} have changed" if changed else None


def _structs_in_use(program: Program, path: str) -> list[Struct]:
    """The structs that the constants are made of, or that the file `path` names, as in a cast."""

    def is_named_in_file(definition: Definition) -> bool:
        return any(span.source.path == path for span in program.references(definition))

    used = {one for one in program.definitions.values() if one.kind == "constant" or is_named_in_file(one)}
    pending = list(used)
    for one in pending:
        parts = set(program.named_types(one))
        if isinstance(one, Struct):
            parts.update(one.fields)
        parts -= used
        used |= parts
        pending += parts
    return [one for one in program.definitions.values() if isinstance(one, Struct) and one in used]


def _keeps_fields(old: Struct, new: Definition | None) -> bool:
    """`{ int a; int b; }` keeps those of `{ int a; }`, and `{ int b; int a; }` does not."""
    if not isinstance(new, Struct):
        return False
    before = [(field.short_name, str(field.type)) for field in old.fields]
    return before == [(field.short_name, str(field.type)) for field in new.fields[: len(before)]]


RULES: list[RuleClass] = [NewlyInferredPrelude, Uncompared]
