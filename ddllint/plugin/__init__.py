"""The whole public API for plugins. docs/plugins.md is its guide."""

from importlib import import_module
from typing import TYPE_CHECKING

from ddllint.base.conflicts import find_conflicts
from ddllint.base.source import Source, Span
from ddllint.base.suggest import Suggester, closest, did_you_mean, edit_distance, is_misspelling, words_in
from ddllint.base.terminal import counted, printable, short
from ddllint.lint.directives import DIRECTIVES, UnknownDirective
from ddllint.lint.entry_names import UnmatchedEntryPoint
from ddllint.lint.finding import Edit, Finding, Fix, Related, Severity
from ddllint.lint.grouping import Group, group_findings
from ddllint.lint.hookspecs import Mention, hookimpl
from ddllint.lint.language import ANY_LANGUAGE, BaseProgram, Language, UnreadableFile
from ddllint.lint.not_compared import NotCompared
from ddllint.lint.output import OutputFormat, Report
from ddllint.lint.rule import LanguageRule, RuleClass
from ddllint.lint.suppressions import SUPPRESSIONS, UnusedSuppression

if TYPE_CHECKING:
    from ddllint.ddl.changes.facts import IdleDirective, RenamedType, SchemaChange, Shift
    from ddllint.ddl.contexts.context import AmbiguousContext
    from ddllint.ddl.graph.cycles import constant_cycles, include_cycles, type_cycles
    from ddllint.ddl.literals import literal_value
    from ddllint.ddl.program import Annotation, Program
    from ddllint.ddl.semantics import facts
    from ddllint.ddl.semantics.definitions import (
        ArrayType,
        Constant,
        Definition,
        Field,
        Scope,
        Struct,
        StructType,
    )
    from ddllint.ddl.semantics.parts import Part
    from ddllint.ddl.semantics.positional import PositionalList
    from ddllint.ddl.semantics.types import IntType, PointerType, Type
    from ddllint.graph.cycles import Step, find_cycles
else:

    def __getattr__(name: str) -> object:
        """Every run imports this module, but only some need DDL's engine, so its names load on first use."""
        if name == "facts":
            return import_module("ddllint.ddl.semantics.facts")
        for module, names in _LOADED_LATE.items():
            if name in names.split():
                return getattr(import_module(f"ddllint.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


_LOADED_LATE = {
    "ddl.changes.facts": "IdleDirective RenamedType SchemaChange Shift",
    "ddl.contexts.context": "AmbiguousContext",
    "ddl.graph.cycles": "constant_cycles include_cycles type_cycles",
    "ddl.literals": "literal_value",
    "ddl.program": "Annotation Program",
    "ddl.semantics.definitions": "ArrayType Constant Definition Field Scope Struct StructType",
    "ddl.semantics.parts": "Part",
    "ddl.semantics.positional": "PositionalList",
    "ddl.semantics.types": "IntType PointerType Type",
    "graph.cycles": "Step find_cycles",
}


class Rule(LanguageRule["Program"]):
    """A rule for DDL programs. Set `name`, write the docstring, and implement `check`."""

    language = "ddl"


__all__ = [
    "ANY_LANGUAGE",
    "DIRECTIVES",
    "SUPPRESSIONS",
    "AmbiguousContext",
    "Annotation",
    "ArrayType",
    "BaseProgram",
    "Constant",
    "Definition",
    "Edit",
    "Field",
    "Finding",
    "Fix",
    "Group",
    "IdleDirective",
    "IntType",
    "Language",
    "LanguageRule",
    "Mention",
    "NotCompared",
    "OutputFormat",
    "Part",
    "PointerType",
    "PositionalList",
    "Program",
    "Related",
    "RenamedType",
    "Report",
    "Rule",
    "RuleClass",
    "SchemaChange",
    "Scope",
    "Severity",
    "Shift",
    "Source",
    "Span",
    "Step",
    "Struct",
    "StructType",
    "Suggester",
    "Type",
    "UnknownDirective",
    "UnmatchedEntryPoint",
    "UnreadableFile",
    "UnusedSuppression",
    "closest",
    "constant_cycles",
    "counted",
    "did_you_mean",
    "edit_distance",
    "facts",
    "find_conflicts",
    "find_cycles",
    "group_findings",
    "hookimpl",
    "include_cycles",
    "is_misspelling",
    "literal_value",
    "printable",
    "short",
    "type_cycles",
    "words_in",
]
