"""The rules. Each is silent unless the program has vmake's `Target`, `Rule` and `Dep` structs."""

from collections.abc import Iterator
from typing import ClassVar

from ddllint.plugin import Finding, Program, Related, Rule, Severity, Struct

from .build import Link, links_of, schema_of

_MAX_NAMED = 8
_OWN_STRUCTS = {
    *("#Target", "#Rule", "#Dep", "#Menu", "#MenuItem", "#Env", "#Exe", "#Cmd", "#VMake", "#IntCmd"),
    *("#Echo", "#Cat", "#Rm", "#Mkdir"),
}


class MultipleRules(Rule):
    """A target is in the `dst` of two `Rule` constants, so vmake aborts.

    A target has one `Rule` at most. Any number of `Dep` constants may give it further sources.

    ```ddl vmake.ddl
    struct Target { text desc; text file = null; };
    struct Rule { Target *[] src; Target *[] dst; };
    struct Dep { Target *[] src; Target *[] dst; };
    ```
    ```ddl bad
    include <vmake.ddl>
    Target page = { "page" }; Target style = { "style" }; Target site = { "site" };
    Rule render = { {&page}, {&site} };
    Rule restyle = { {&style}, {&site} };
    ```
    ```ddl good
    include <vmake.ddl>
    Target page = { "page" }; Target style = { "style" }; Target site = { "site" };
    Rule render = { {&page}, {&site} };
    Dep restyle = { {&style}, {&site} };
    ```
    """

    name = "vmake/multiple-rules"
    option_types: ClassVar = {}
    severity = Severity.ERROR
    hides_findings = False

    def check(self, program: Program) -> Iterator[Finding]:
        for target, rules in _rules_by_target(program).items():
            if len(rules) < 2:
                continue
            first, second, *others = rules
            more = f", and {len(others):,} more" if others else ""
            yield self.finding(
                second.dst[target].pointer.span,
                f"`{target[1:]}` is built by both `{first.name[1:]}` and `{second.name[1:]}`{more}",
                help="keep one `Rule` for it; a `Dep` can add sources",
                related=[
                    Related(rule.dst[target].pointer.span, f"`{rule.name[1:]}` builds it too")
                    for rule in (first, *others)
                ],
                definition=second.name,
                key=target,
                group=f"{first.name} {second.name}",
            )


class TargetCycle(Rule):
    """Targets wait for each other in a loop, so vmake aborts.

    Every target in the `dst` of a `Rule` or `Dep` constant waits for every target in its `src`.

    ```ddl vmake.ddl
    struct Target { text desc; text file = null; };
    struct Rule { Target *[] src; Target *[] dst; };
    struct Dep { Target *[] src; Target *[] dst; };
    ```
    ```ddl bad
    include <vmake.ddl>
    Target index = { "index" }; Target book = { "book" };
    Rule bind = { {&index}, {&book} };
    Dep pages = { {&book}, {&index} };
    ```
    ```ddl good
    include <vmake.ddl>
    Target index = { "index" }; Target book = { "book" }; Target draft = { "draft" };
    Rule bind = { {&index}, {&book} };
    Dep pages = { {&draft}, {&index} };
    ```
    """

    name = "vmake/target-cycle"
    option_types: ClassVar = {}
    severity = Severity.ERROR
    hides_findings = False

    def check(self, program: Program) -> Iterator[Finding]:
        if not (links := links_of(program)):
            return
        from .loops import loops

        for loop in loops(links):
            # Start at one place whichever root reached the loop, so that it is one finding.
            start = loop.index(
                min(loop, key=lambda dependency: (dependency.span.source.path, dependency.span.start))
            )
            dependencies = loop[start:] + loop[:start]
            names = [dependency.target[1:] for dependency in dependencies]
            more = [f"… {len(names) - _MAX_NAMED:,} more"] if len(names) > _MAX_NAMED else []
            yield self.finding(
                dependencies[0].span,
                f"`{names[0]}` waits for itself: {' -> '.join([*names[:_MAX_NAMED], *more, names[0]])}",
                help="take one of these targets out of the `src` that it is in",
                flow=[
                    Related(span, f"`{link[1:]}` makes `{target[1:]}` wait for `{source[1:]}`")
                    for target, link, source, span in dependencies
                ],
                definition=dependencies[0].link,
                key=dependencies[0].target,
            )


class DuplicateFile(Rule):
    """Two built targets have one `file`, so building either makes the other look up to date.

    A target is built if it is in the `dst` of a `Rule`. Targets that are only read may share a file.

    ```ddl vmake.ddl
    struct Target { text desc; text file = null; };
    struct Rule { Target *[] src; Target *[] dst; };
    struct Dep { Target *[] src; Target *[] dst; };
    ```
    ```ddl bad
    include <vmake.ddl>
    Target small = { "small icon", "icon.png" };
    Target large = { "large icon", "icon.png" };
    Rule shrink = { {}, {&small} };
    Rule grow = { {}, {&large} };
    ```
    ```ddl good
    include <vmake.ddl>
    Target small = { "small icon", "icon-16.png" };
    Target large = { "large icon", "icon-64.png" };
    Rule shrink = { {}, {&small} };
    Rule grow = { {}, {&large} };
    ```
    """

    name = "vmake/duplicate-file"
    option_types: ClassVar = {}

    def check(self, program: Program) -> Iterator[Finding]:
        owners: dict[str, str] = {}
        for target, (rule, *_) in _rules_by_target(program).items():
            part = rule.dst[target].target["file"]
            file = "" if part.failed else str(part.value)
            if not file or (owner := owners.setdefault(_normalized(file), target)) == target:
                continue
            yield self.finding(
                part.span,
                f"`{target[1:]}` and `{owner[1:]}` are both built into `{file}`",
                help="give each its own file, or make them one target",
                related=[
                    Related(program.span_of(f"{owner}.file"), f"`{owner[1:]}` has the same file"),
                    Related(rule.dst[target].pointer.span, f"`{rule.name[1:]}` builds `{target[1:]}`"),
                ],
                definition=part.constant.name,
                key=target,
            )


class ForeignStruct(Rule):
    """A build file defines a struct that vmake's schema lacks, so vmake aborts, even if nothing uses it.

    The schema is the file that defines `Target`, with what that includes. In a build file that has
    the whole schema pasted into it, vmake's structs are known by their names.

    ```ddl vmake.ddl
    struct Target { text desc; text file = null; };
    struct Rule { Target *[] src; Target *[] dst; };
    struct Dep { Target *[] src; Target *[] dst; };
    ```
    ```ddl bad
    include <vmake.ddl>
    struct Tool { text name; };
    Target main = { "all" };
    ```
    ```ddl good
    include <vmake.ddl>
    type Tool = text;
    Target main = { "all" };
    ```
    """

    name = "vmake/foreign-struct"
    option_types: ClassVar = {}
    severity = Severity.ERROR
    hides_findings = False

    def check(self, program: Program) -> Iterator[Finding]:
        if (schema := schema_of(program)) is None:
            return
        schema_files = {struct.span.source for struct in schema}
        is_pasted = _has_schema_pasted_in(program, schema[0])
        for name, struct in program.definitions.items():
            if struct.kind != "struct":
                continue
            if is_pasted:
                is_foreign = name not in _OWN_STRUCTS
            else:
                is_foreign = schema_files.isdisjoint(program.include_chain(struct))
            if is_foreign:
                yield self.finding(
                    struct.span,
                    f"vmake's schema has no struct `{struct}`, so vmake refuses the file",
                    help="use vmake's structs; aliases and constants of your own are fine",
                    related=[Related(schema[0].span, "the schema defines `Target`")],
                    definition=name,
                    key="",
                    group=name,
                )


def _has_schema_pasted_in(program: Program, target: Struct) -> bool:
    definitions = program.definitions
    has_it_all = target.span.source is program.source and definitions.keys() >= _OWN_STRUCTS
    return has_it_all and any(
        item.kind == "constant" and item.type is target.type for item in definitions.values()
    )


def _rules_by_target(program: Program) -> dict[str, list[Link]]:
    """The `Rule` constants of each built target."""
    rules: dict[str, list[Link]] = {}
    for link in links_of(program):
        if link.is_rule:
            for target in link.dst:
                rules.setdefault(target, []).append(link)
    return rules


def _normalized(file: str) -> str:
    """One spelling for `a/b`, `./a/b` and `a//b`. `..` stays, since it may follow a link."""
    relative = "/".join(part for part in file.split("/") if part not in ("", "."))
    return "/" + relative if file.startswith("/") else relative
