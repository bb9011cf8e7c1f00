"""Serves the engine its sources, and records everything that the result depends on."""

import os
from collections.abc import Iterator, Sequence

from ddllint.base.source import display_path, portable_path, written_path
from ddllint.base.suggest import Suggester
from ddllint.ddl.contexts.context import Context, device_of, is_absolute, locate
from ddllint.ddl.contexts.index import base_name
from ddllint.ddl.contexts.outline import outline
from ddllint.ddl.program import Program
from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.build import Build
from ddllint.ddl.semantics.loader import Loaded, Target
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.syntax.parser import parse
from ddllint.lint.language import BaseProgram, unreadable
from ddllint.workspace.disk import Unread
from ddllint.workspace.files import Files
from ddllint.workspace.paths import may_quote
from ddllint.workspace.workspace import Question


class SourceLoader:
    """`trusted` are the folders whose files may be quoted even if they are not DDL; None is all."""

    def __init__(
        self,
        files: Files,
        context: Context,
        trusted: Sequence[str] | None = None,
        questions: set[Question] | None = None,
    ) -> None:
        self.files = files
        self.context = context
        self.trusted = trusted
        self.questions = set() if questions is None else questions
        # The names of the files in a folder that have one suffix, for suggestions.
        self._stems: dict[tuple[str, str], Suggester] = {}

    def program(self, path: str) -> BaseProgram:
        root = self.load(path)
        if root.tree is None:
            return unreadable(path, root.failure, root.detail)
        build = self.build(root)
        return Program(build, [*_failed_preludes(build), *self._lack(build.model), *self._inferred(build)])

    def _lack(self, model: Model) -> list[facts.NoPreludeFound]:
        """The fact that a prelude is missing. One unknown type that no file defines is only a typo."""
        context, missing = self.context, len(model.missing_types)
        if context.preludes is not None or not missing:
            return []
        has_types = any(item.kind in ("struct", "alias") for item in model.definitions.values())
        if missing == 1 and has_types and context.nearest_miss is None:
            return []
        path, lacking = context.nearest_miss or ("", ())
        nearest = self.load(path).tree if path else None
        start = nearest.source.span(0, 0) if nearest else None
        return [facts.NoPreludeFound(context.searched, start, lacking)]

    def _inferred(self, build: Build) -> Iterator[facts.InferredPrelude | facts.DefinedElsewhere]:
        for prelude in build.preludes:
            if self.context.searched and prelude.tree is not None:
                is_hinted = base_name(prelude.location) in self.context.hinted
                yield facts.InferredPrelude(prelude.tree.source, is_hinted)
        for name, path in self.context.definers:
            if tree := self.load(path).tree:
                yield facts.DefinedElsewhere(name, tree.source.span(0, 0))

    def build(self, root: Loaded) -> Build:
        context = self.context
        preludes = [self.load(path) for path in context.preludes or ()]
        return Build(root, preludes, self, Target(context.int_bits, context.ulen_bits))

    def load(self, path: str) -> Loaded:
        self.questions.add(("file", path))
        source = self.files.read(path)
        if isinstance(source, Unread):
            generated = source.reason == "missing" and path in self.context.generated
            return Loaded(path, None, "generated" if generated else source.reason, source.detail)
        tree = self.files.derived(source, parse)
        if tree.problems and not may_quote(source.path, self.trusted):
            return Loaded(path, None, "foreign", "it is outside the workspace and is not valid DDL")
        return Loaded(path, tree)

    def include(self, location: str, name: str) -> Loaded:
        found = locate(location, name, self.context.include_map)
        if found is None:
            if is_absolute(name):
                return Loaded(name, None, "missing", "this system has no such drive")
            return Loaded(name, None, "unmapped", self.context.misspelt.get(device_of(name) or "", ""))
        written, parts = found
        self.questions.add(("spelling", written, str(parts)))
        path = self.files.spelling(written, parts)
        loaded = self.load(path)
        if loaded.failure == "missing":
            return Loaded(path, None, "missing", self._whereabouts(path))
        on_disk = "/".join(portable_path(path).split("/")[-parts:]) if path != written else None
        absolute = is_absolute(name) and not name.startswith(tuple(self.context.include_map))
        return Loaded(path, loaded.tree, loaded.failure, loaded.detail, absolute, on_disk)

    def _whereabouts(self, path: str) -> str:
        detail = f"there is no {display_path(path)}"
        if not may_quote(self.files.real(path), self.trusted):
            return detail
        self.questions.add(("neighbours", path))
        stem, suffix = os.path.splitext(os.path.basename(path))
        key = os.path.dirname(path), suffix
        if key not in self._stems:
            names = self.files.neighbours(path)
            self._stems[key] = Suggester(name.removesuffix(suffix) for name in names if name.endswith(suffix))
        meant = self._stems[key].closest(stem)
        return f"{detail}; did you mean `{meant}{suffix}`?" if meant else detail


def _failed_preludes(build: Build) -> list[facts.FailedPrelude]:
    failed = [prelude for prelude in build.preludes if prelude.tree is None]
    if not failed:
        return []
    source, folder = build.model.root.tree.source, os.path.dirname(build.root.location)
    comments = outline(source).preludes
    spans = {written_path(folder, name): source.span(start, end) for name, start, end in comments}
    found = []
    for prelude in failed:
        span = spans.get(prelude.location, source.span(0, 0))
        found.append(
            facts.FailedPrelude(span, display_path(prelude.location), prelude.failure, prelude.detail)
        )
    return found
