"""Serves the engine its sources, and keeps note of everything that the result rests on."""

import os
from collections.abc import Callable, Sequence

from ddllint.semantics.build import Build
from ddllint.semantics.loader import Loaded, Target
from ddllint.source import display_path
from ddllint.suggest import closest
from ddllint.workspace.context import Context, is_absolute, locate
from ddllint.workspace.files import Files, Unread, may_quote

# ("file", path), ("spelling", path, parts) and so on. The cache asks them again.
Question = tuple[str, ...]


class SourceLoader:
    """`trusted` are the folders whose files may be quoted even if they are not DDL; None is all."""

    def __init__(
        self,
        files: Files,
        context: Context,
        trusted: Sequence[str] | None = None,
        is_generated: Callable[[str], bool] = lambda _: False,
        questions: set[Question] | None = None,
    ) -> None:
        self.files = files
        self.context = context
        self.trusted = trusted
        self.is_generated = is_generated
        self.questions = set() if questions is None else questions

    def build(self, root: Loaded) -> Build:
        context = self.context
        preludes = [self.load(path) for path in context.preludes or ()]
        return Build(root, preludes, self, Target(context.int_bits, context.ulen_bits))

    def load(self, path: str) -> Loaded:
        self.questions.add(("file", path))
        source = self.files.read(path)
        if isinstance(source, Unread):
            generated = source.reason == "missing" and self.is_generated(path)
            return Loaded(path, None, "generated" if generated else source.reason, source.detail)
        tree = self.files.tree(source)
        if tree.problems and not may_quote(source.path, self.trusted):
            return Loaded(path, None, "foreign", "it is outside the workspace and is not valid DDL")
        return Loaded(path, tree)

    def include(self, location: str, name: str) -> Loaded:
        found = locate(location, name, self.context.include_map)
        if found is None:
            if is_absolute(name):
                return Loaded(name, None, "missing", "this system has no such drive")
            return Loaded(name, None, "unmapped")
        written, parts = found
        self.questions.add(("spelling", written, str(parts)))
        path = self.files.spelling(written, parts)
        loaded = self.load(path)
        if loaded.failure == "missing":
            return Loaded(path, None, "missing", self._whereabouts(path))
        on_disk = "/".join(display_path(path, os.sep).split("/")[-parts:]) if path != written else None
        absolute = is_absolute(name) and not any(
            name.startswith(prefix) for prefix in self.context.include_map
        )
        return Loaded(path, loaded.tree, loaded.failure, loaded.detail, absolute, on_disk)

    def _whereabouts(self, path: str) -> str:
        detail = f"there is no {display_path(path)}"
        if not may_quote(self.files.real(path), self.trusted):
            return detail
        self.questions.add(("neighbours", path))
        stem, suffix = os.path.splitext(os.path.basename(path))
        stems = [name.removesuffix(suffix) for name in self.files.neighbours(path) if name.endswith(suffix)]
        meant = closest(stem, stems)
        return f"{detail}; did you mean `{meant}{suffix}`?" if meant else detail
