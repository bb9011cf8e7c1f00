"""Registers DDL as a language. The map and the engine are imported only when they are needed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ddllint.base.source import Source, Span
from ddllint.lint.hookspecs import hookimpl
from ddllint.lint.language import BaseProgram, Language

if TYPE_CHECKING:
    from ddllint.ddl.program import Program
    from ddllint.lint.comparison import ComparisonSupport
    from ddllint.lint.editor.support import EditorSupport
    from ddllint.lint.value_support import ValueSupport
    from ddllint.workspace.roots import Root, RootMap
    from ddllint.workspace.workspace import Question, Workspace


class Ddl(Language):
    name = "ddl"
    suffixes = (".ddl",)
    is_fallback = True

    def map_roots(self, workspace: Workspace) -> RootMap:
        from ddllint.ddl.contexts.map import ContextMap

        return ContextMap(workspace)

    def load_root(self, workspace: Workspace, root: Root, questions: set[Question]) -> BaseProgram:
        from ddllint.ddl.contexts.context import Context
        from ddllint.ddl.contexts.loading import SourceLoader

        assert isinstance(root.context, Context)
        return SourceLoader(workspace.files, root.context, workspace.trusted, questions).program(root.path)

    def release_root(self, workspace: Workspace, root: Root) -> None:
        from ddllint.ddl.syntax.parser import parse

        workspace.files.forget(root.path, parse)

    def value_support(self, program: BaseProgram) -> ValueSupport | None:
        from ddllint.ddl.program import Program
        from ddllint.ddl.value_support import DdlValues

        return DdlValues(program) if isinstance(program, Program) else None

    def comparison_support(self) -> ComparisonSupport[Program]:
        from ddllint.ddl.changes.support import DdlComparison

        return DdlComparison()

    def editor_support(self) -> EditorSupport:
        from ddllint.ddl.ide.support import DdlEditorSupport

        return DdlEditorSupport()

    def comments(self, source: Source) -> Iterable[Span]:
        from ddllint.ddl.semantics.comments import comments

        return comments(source)

    def item_after(self, source: Source, offset: int) -> Span | None:
        from ddllint.ddl.syntax.items import item_after

        return item_after(source, offset)


@hookimpl
def ddllint_languages() -> Iterable[Language]:
    return [Ddl()]
