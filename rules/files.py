"""Rules about reading files and following includes."""

from collections.abc import Iterator

from ddllint.plugin import (
    Finding,
    Fix,
    Program,
    RuleClass,
    Severity,
    facts,
    short,
)

from .base import FactRule

_GENERATED = "if a build makes it, list it under `generated` in ddllint.toml"


class MissingInclude(FactRule):
    """An include or a prelude cannot be read.

    Names that it might have defined are not reported. An include that a build makes may be absent if
    git ignores it, or the config lists it under `generated`. One like `<pretext:/types.ddl>` needs an
    `include-map`.

    ```ddl types.ddl
    type Port = uint16;
    ```
    ```ddl bad
    include <tpyes.ddl>
    Port port = 80;
    ```
    ```ddl good
    include <types.ddl>
    Port port = 80;
    ```
    """

    name = "missing-include"
    family = "files"
    severity = Severity.ERROR
    fatal = True

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.FailedInclude):
            name = f"`{short(fact.name)}`"
            if fact.reason == "missing":
                help = _where_to_look(fact.name)
                yield self.about(fact, f"cannot find {name}", label=fact.detail, help=help, group=fact.name)
            elif fact.reason == "unmapped":
                yield self._unmapped(fact)
            elif fact.reason == "unreadable":
                yield self.about(fact, f"cannot read {name}: {fact.detail}", group=fact.name)
        for prelude in program.facts(facts.FailedPrelude):
            if prelude.reason in ("missing", "unreadable"):
                help = "a `prelude=` comment names it relative to the file that has the comment"
                yield self.finding(
                    prelude.span,
                    f"cannot read the prelude `{prelude.path}`: {prelude.detail}",
                    help=help,
                    group=prelude.path,
                )

    def _unmapped(self, fact: facts.FailedInclude) -> Finding:
        """The fact's `detail` is the device that was probably meant, if any."""
        device, _, rest = fact.name.partition(":")
        message = f"cannot find `{short(fact.name)}`: no folder is mapped to `{device}:/`"
        if fact.detail:
            fix = Fix.replace(fact.span, f"<{fact.detail.rstrip('/')}{rest}>")
            return self.about(fact, message, help=f"did you mean `{fact.detail}`?", fix=fix, group=device)
        help = f"pass `--include-map {device}:/=FOLDER`, or add it to `[include-map]` in ddllint.toml"
        return self.about(fact, message, help=help, group=device)


def _where_to_look(name: str) -> str:
    # A source's text has a lone surrogate for each byte that is not UTF-8.
    if any("\udc80" <= char <= "\udcff" for char in name):
        return "the name is not in UTF-8, as the names of files are; save this file as UTF-8"
    return f"the name is relative to the including file; {_GENERATED}"


class NonPortableInclude(FactRule):
    """An include works only on some machines: its path is absolute, or its letter case is not the disk's.

    ddllint still follows the include, as a reader on Windows would.

    ```ddl types.ddl
    type Port = uint16;
    ```
    ```ddl bad
    include <Types.ddl>
    ```
    ```ddl good
    include <types.ddl>
    ```
    """

    name = "non-portable-include"
    family = "files"

    def check(self, program: Program) -> Iterator[Finding]:
        for fact in program.facts(facts.UnportableInclude):
            if fact.on_disk is None:
                help = "name the file relative to this one"
                yield self.about(
                    fact,
                    f"`{fact.name}` is an absolute path, so it works only on this machine",
                    help=help,
                )
                continue
            written = fact.name[-len(fact.on_disk) :]
            fix = None
            if written.replace("\\", "/").lower() == fact.on_disk.lower():
                fix = Fix.replace(fact.span, f"<{fact.name.removesuffix(written)}{fact.on_disk}>", safe=True)
            message = f"`{fact.name}` is spelt `{fact.on_disk}` on the disk"
            yield self.about(
                fact,
                message,
                help="where letter case matters, as on Linux, a reader will not find it",
                fix=fix,
            )


RULES: list[RuleClass] = [MissingInclude, NonPortableInclude]
