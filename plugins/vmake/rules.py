"""The rules. Each is silent unless the program has vmake's `Target`, `Rule` and `Dep` structs."""

from collections.abc import Iterator

from ddllint.plugin import Finding, Program, Related, Rule, Severity

from .build import Link, Targets, constant_of, links_of

_NAMED = 8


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
    severity = Severity.ERROR

    def check(self, program: Program) -> Iterator[Finding]:
        for target, rules in _makers(program).items():
            if len(rules) < 2:
                continue
            first, second, *others = rules
            more = f", and {len(others):,} more" if others else ""
            yield self.finding(
                second.dst_span(program, target),
                f"`{target[1:]}` is built by both `{first.name[1:]}` and `{second.name[1:]}`{more}",
                help="keep one `Rule` for it; a `Dep` can add sources",
                related=[
                    Related(rule.dst_span(program, target), f"`{rule.name[1:]}` builds it too")
                    for rule in (first, *others)
                ],
                definition=second.name,
                key=target,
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
    severity = Severity.ERROR

    def check(self, program: Program) -> Iterator[Finding]:
        if not (links := links_of(program)):
            return
        from .loops import loops

        for loop in loops(program, links):
            # Start at one place whichever root reached the loop, so that it is one finding.
            start = loop.index(min(loop, key=lambda need: (need.span.source.path, need.span.start)))
            needs = loop[start:] + loop[:start]
            names = [need.target[1:] for need in needs]
            more = [f"… {len(names) - _NAMED:,} more"] if len(names) > _NAMED else []
            yield self.finding(
                needs[0].span,
                f"`{names[0]}` waits for itself: {' -> '.join([*names[:_NAMED], *more, names[0]])}",
                help="take one of these targets out of the `src` that it is in",
                flow=[
                    Related(span, f"`{link[1:]}` makes `{target[1:]}` wait for `{source[1:]}`")
                    for target, link, source, span in needs
                ],
                definition=needs[0].link,
                key=needs[0].target,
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

    def check(self, program: Program) -> Iterator[Finding]:
        targets, makers = Targets(program), _makers(program)
        owners: dict[str, str] = {}
        for target, (rule, *_) in makers.items():
            file = targets.file(target)
            if not file or (owner := owners.setdefault(_plain(file), target)) == target:
                continue
            yield self.finding(
                program.span_of(f"{target}.file"),
                f"`{target[1:]}` and `{owner[1:]}` are both built into `{file}`",
                help="give each its own file, or make them one target",
                related=[
                    Related(program.span_of(f"{owner}.file"), f"`{owner[1:]}` has the same file"),
                    Related(rule.dst_span(program, target), f"`{rule.name[1:]}` builds `{target[1:]}`"),
                ],
                definition=constant_of(target),
                key=target,
            )


def _makers(program: Program) -> dict[str, list[Link]]:
    """The `Rule` constants of each built target."""
    makers: dict[str, list[Link]] = {}
    for link in links_of(program):
        for target in link.dst if link.is_rule else ():
            makers.setdefault(target, []).append(link)
    return makers


def _plain(file: str) -> str:
    """One spelling for `a/b`, `./a/b` and `a//b`. `..` stays, since it may follow a link."""
    return "/" * file.startswith("/") + "/".join(part for part in file.split("/") if part not in ("", "."))
