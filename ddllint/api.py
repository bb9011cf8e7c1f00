"""The Python API. `load` finds a file's context as `check` does; `analyze` and `evaluate` are told it."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import TYPE_CHECKING, Any, NoReturn

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.suggest import Suggester
from ddllint.checking.baselines.matching import Baselines
from ddllint.checking.run.check import check
from ddllint.checking.run.session import Options, Session, absolute
from ddllint.checking.run.subject import Subject
from ddllint.ddl.contexts.context import Context
from ddllint.ddl.contexts.loading import SourceLoader
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Constant
from ddllint.ddl.semantics.facts import FailedInclude
from ddllint.ddl.semantics.linked_values import are_alike, linked_values
from ddllint.lint.finding import Finding, without_repeats
from ddllint.lint.language import BaseProgram
from ddllint.lint.registry import Registry
from ddllint.lint.rule_table import RuleSet
from ddllint.lint.runner import Runner
from ddllint.lint.suppressions import read_suppressions, unsuppressed
from ddllint.workspace.config_keys import WIDTHS
from ddllint.workspace.disk import Unread
from ddllint.workspace.files import Files

if TYPE_CHECKING:
    import networkx as nx

Path = str | os.PathLike[str]


class EvaluationError(Exception):
    """There are no values to rely on. `findings` may be empty if the cause is not in the program's text."""

    def __init__(self, findings: list[Finding], *reasons: str) -> None:
        super().__init__(findings, *reasons)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(map(str, [*self.args[1:], *self.findings]))


class _Constants(dict[str, Any]):
    """Values by absolute name. The error for any other key suggests the name that was meant."""

    def __missing__(self, key: object) -> NoReturn:
        meant = self._closest(key) if isinstance(key, str) else None
        raise KeyError(f"there is no constant `{key}`" + (f"; did you mean `{meant}`?" if meant else ""))

    def _closest(self, key: str) -> str | None:
        """`heading`, `Night#heading` and `#Night#haeding` all lead to `#Night#heading`."""
        ending = "#" + key.lstrip("#")
        if with_ending := [name for name in self if name.endswith(ending)]:
            return min(with_ending, key=len)
        if meant := Suggester(self).closest(ending):
            return meant
        by_short_name = {name.rpartition("#")[2]: name for name in reversed(self)}
        short = key.rpartition("#")[2]
        return by_short_name.get(short) or by_short_name.get(Suggester(by_short_name).closest(short) or "")


class Analysis:
    """The result of `analyze`."""

    def __init__(self, program: BaseProgram) -> None:
        self._program = program

    @cached_property
    def findings(self) -> list[Finding]:
        """What the default rules report and no comment suppresses, in source order."""
        registry = _registry()
        found = _run(self._program, RuleSet(registry.rules, lambda rule: rule.default))
        kept = []
        for source in dict.fromkeys(finding.span.source for finding in found):
            own = [finding for finding in found if finding.span.source is source]
            kept += unsuppressed(own, read_suppressions(source, registry.languages["ddl"]), registry.rules)
        return kept

    @property
    def graph(self) -> nx.MultiDiGraph[str]:
        return self._program.graph

    @property
    def values(self) -> dict[str, object]:
        """As from `evaluate`, without the constants that could not be evaluated."""
        return self._program.values if isinstance(self._program, Program) else {}


def analyze(
    path: Path,
    *,
    prelude: Path | Iterable[Path] = (),
    include_map: Mapping[str, Path] | None = None,
    int_bits: int = 32,
    ulen_bits: int = 64,
) -> Analysis:
    """Analyse the program whose root file is `path`. Bad DDL gives findings, never an exception."""
    if int_bits not in WIDTHS or ulen_bits not in WIDTHS:
        raise ValueError(f"int_bits and ulen_bits must be among {WIDTHS}")
    preludes = [prelude] if isinstance(prelude, str | os.PathLike) else prelude
    folders = {
        prefix.replace("\\", "/"): os.path.abspath(folder) for prefix, folder in (include_map or {}).items()
    }
    context = Context(tuple(os.path.abspath(item) for item in preludes), folders, int_bits, ulen_bits)
    return Analysis(SourceLoader(Files(), context).program(os.path.abspath(path)))


def evaluate(
    path: Path,
    *,
    prelude: Path | Iterable[Path] = (),
    include_map: Mapping[str, Path] | None = None,
    int_bits: int = 32,
    ulen_bits: int = 64,
) -> dict[str, object]:
    """The value of every constant, by absolute name. Raises EvaluationError if no reader would load it."""
    analysis = analyze(path, prelude=prelude, include_map=include_map, int_bits=int_bits, ulen_bits=ulen_bits)
    errors = _run(analysis._program, _registry().fatal_rules)
    if errors:
        raise EvaluationError(errors)
    return analysis.values


def load(path: Path) -> dict[str, Any]:
    """The value of every constant, by absolute name, with each pointer replaced by its target's own object.

    Raises EvaluationError if `ddllint check` would fail for the file, or if a value is unknown.
    """
    try:
        with limits.room_to_work():
            return _Constants(_checked_values(absolute(os.fspath(path))))
    except UsageError as error:
        raise EvaluationError([], str(error)) from None


def _checked_values(path: str) -> dict[str, object]:
    """The programs are garbage when this returns, so the first collection afterwards frees them all."""
    session = Session(Options(), [path], registry=_registry())
    programs = _checked_programs(session, path)
    if len(programs) == 1:
        return _values_of(programs[0])
    return _shared_values(programs, session.files.real(path))


def _checked_programs(session: Session, path: str) -> list[Program]:
    """The file's own program, or for a fragment those of the roots that include it."""
    source = session.files.read(path)
    if isinstance(source, Unread):
        raise UsageError(f"cannot read {display_path(path)}: {source.detail}")
    loadings = {root: session.load(root) for root in session.map_of(path).own_roots(path)}
    session.kept.update(loadings)
    outcome = check(Subject(session))
    failing = [finding for finding, settings in Baselines().match([outcome]).new if settings.fails(finding)]
    if failing or outcome.failures:
        raise EvaluationError(failing, *outcome.failures)
    return [_whole(loading.program) for loading in loadings.values()]


def _whole(program: BaseProgram) -> Program:
    """A config, a baseline or a comment can make `check` pass a program that lacks values."""
    name = display_path(program.source.path)
    if not isinstance(program, Program):
        raise UsageError(f"{name} is not DDL")
    if errors := _run(program, _registry().fatal_rules):
        raise EvaluationError(errors)
    if not program.is_whole:
        absent = [f"`{fact.name}`" for fact in program.facts(FailedInclude)]
        raise UsageError(f"{name} needs {', '.join(dict.fromkeys(absent)) or 'a file'}, which is not there")
    return program


def _values_of(program: Program) -> dict[str, object]:
    return linked_values(item for item in program.definitions.values() if isinstance(item, Constant))


def _shared_values(programs: Sequence[Program], fragment: str) -> dict[str, object]:
    """No one root speaks for a fragment that has several, so it has only its own values, if they agree."""
    first, *others = [_values_from(program, fragment) for program in programs]
    for program, values in zip(programs[1:], others, strict=True):
        if not are_alike(first, values):
            roots = " and in ".join(display_path(one.source.path) for one in (programs[0], program))
            raise UsageError(f"{display_path(fragment)} has different values in {roots}; load one of those")
    return first


def _values_from(program: Program, fragment: str) -> dict[str, object]:
    """The values of the constants that a fragment and its own includes define."""
    values = {}
    for name, value in _values_of(program).items():
        chain = program.include_chain(program.definitions[name])
        if any(source.path == fragment for source in chain):
            values[name] = value
    return values


@cache
def _registry() -> Registry:
    return Registry()


def _run(program: BaseProgram, rules: RuleSet) -> list[Finding]:
    language = "ddl" if isinstance(program, Program) else ""
    with limits.room_to_work():
        findings, failures = Runner(_registry(), rules).run(program, language)
    for name, failure in failures.items():
        # Without a fatal rule's findings, a broken program could pass for a sound one.
        if _registry().rules[name].fatal:
            raise RuntimeError(failure)
        warnings.warn(failure, RuntimeWarning, stacklevel=2)
    return without_repeats(findings)
