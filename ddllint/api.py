"""`analyze` and `evaluate`. They take exactly what they are given: no config, no inference."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from typing import TYPE_CHECKING

from ddllint.base import limits
from ddllint.ddl.contexts.context import Context
from ddllint.ddl.contexts.loading import SourceLoader
from ddllint.ddl.program import Program
from ddllint.lint.finding import Finding, without_repeats
from ddllint.lint.language import BaseProgram
from ddllint.lint.registry import Registry
from ddllint.lint.runner import Runner
from ddllint.lint.suppressions import read_suppressions, unsuppressed
from ddllint.workspace.config_keys import WIDTHS
from ddllint.workspace.files import Files

if TYPE_CHECKING:
    import networkx as nx

Path = str | os.PathLike[str]


class EvaluationError(Exception):
    """The program has errors, which are in `findings`."""

    def __init__(self, findings: list[Finding]) -> None:
        super().__init__(findings)
        self.findings = findings

    def __str__(self) -> str:
        return "\n".join(map(str, self.findings))


class Analysis:
    """The result of `analyze`."""

    def __init__(self, program: BaseProgram) -> None:
        self._program = program

    @cached_property
    def findings(self) -> list[Finding]:
        """What the default rules report and no comment suppresses, in source order."""
        registry = _registry()
        found = _run(self._program, [name for name, rule in registry.rules.items() if rule.default])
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


@cache
def _registry() -> Registry:
    return Registry()


def _run(program: BaseProgram, rules: list[str]) -> list[Finding]:
    language = "ddl" if isinstance(program, Program) else ""
    with limits.room_to_work():
        findings, failures = Runner(_registry(), rules).run(program, language)
    for name, failure in failures.items():
        # Without a fatal rule's findings, a broken program could pass for a sound one.
        if _registry().rules[name].fatal:
            raise RuntimeError(failure)
        warnings.warn(failure, RuntimeWarning, stacklevel=2)
    return without_repeats(findings)
