"""The map itself: which DDL files are roots, and which roots a file has a bearing on.

It is worked out lazily. A data file can be no other's schema, so a question about one never infers
the context of another.
"""

from collections.abc import Sequence

from ddllint.base.source import Span, display_path
from ddllint.base.suggest import closest
from ddllint.ddl.contexts.context import PRELUDE, AmbiguousContext, Context
from ddllint.ddl.contexts.devices import Devices
from ddllint.ddl.contexts.index import Index, base_name
from ddllint.ddl.contexts.inference import Inference, with_alternative
from ddllint.workspace.config import Config
from ddllint.workspace.roots import Choice, Root, RootMap
from ddllint.workspace.workspace import Workspace


class ContextMap(RootMap):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.index = Index(workspace)
        self._devices = Devices(self.index)
        self._roots: dict[str, Root] = {}
        self._lacking: dict[str, tuple[str, ...]] = {}

    def take_over(self, earlier: RootMap, changed: Sequence[str]) -> None:
        """How the files relate follows from their outlines alone, and most edits leave those as they are."""
        assert isinstance(earlier, ContextMap)
        if all(self.index.outline(path) == earlier.index.outline(path) for path in changed):
            self.index = earlier.index.moved_to(self.workspace)
            self._devices = Devices(self.index)

    def root(self, path: str) -> Root:
        if path not in self._roots:
            inference = Inference(self.index, self._devices, path)
            self._roots[path] = inference.root()
            self._lacking[path] = inference.lacking
        return self._roots[path]

    def context_with(self, root: Root, taken: Choice, other: Choice) -> Context:
        assert isinstance(root.context, Context)
        return with_alternative(root.context, taken, other)

    def describe_file(self, choice: Choice) -> str:
        return "prelude" if choice.role == PRELUDE else f"file for `{choice.role}`"

    def describe_choices(self, root: Root) -> str:
        return ", ".join(
            f"prelude {display_path(path)}" if role == PRELUDE else f"{role} is {display_path(folder)}"
            for role, path, folder in sorted(root.choices, key=lambda choice: choice.role != PRELUDE)
        )

    def ambiguity(
        self, taken: Choice, users: Sequence[Span], candidates: Sequence[tuple[Span, int]], config: Config
    ) -> AmbiguousContext:
        device = (taken.role, display_path(taken.folder, config.root)) if taken.folder else None
        return AmbiguousContext(candidates[0][0], tuple(users), tuple(candidates), device)

    def config_entries(self, roots: Sequence[Root], config: Config) -> str:
        from ddllint.ddl.contexts.pinning import config_entries

        # The roots of other languages count only as paths that no pattern may match.
        return config_entries(
            [one if isinstance(one.context, Context) else Root(one.path) for one in roots], config
        )

    def own_roots(self, path: str) -> list[str]:
        tops = self.index.tops_of([path])
        # A link that is named comes before its target.
        return sorted(tops, key=lambda top: top != path) or [path]

    def part_names(self) -> set[str]:
        including = (path for path in self.index.paths if self.index.includes(path))
        return {
            base_name(real) for path in including for real in self.index.closure(path)
        } | self.index.asked_for

    def roots_for(self, paths: Sequence[str]) -> list[Root]:
        index, given = self.index, self.workspace.overrides.preludes
        if given is not None:
            # A prelude on the command line is meant for the other named files, not for its own includers.
            of_preludes = {real for prelude in given for real in index.closure(prelude)}
            users = [path for path in paths if index.real(path) not in of_preludes]
            return self._outermost(
                [self.root(top) for top in (index.tops_of(users) if users else given[-1:])]
            )
        tops = index.tops_of(paths)
        roots = {top: self.root(top) for top in tops}
        if len(tops) < len(index.tops) and self._may_serve([*paths, *tops]):
            roots |= {root.path: root for root in self._dependents(paths, tops)}
        return self._outermost(list(roots.values()))

    def _may_serve(self, paths: Sequence[str]) -> bool:
        """Whether any of these could be, or have been, a prelude or a virtual file of another."""
        index = self.index
        return any(
            index.types(index.closure(path).values())
            or base_name(path) in self.index.asked_for
            or self._looks_emptied(path)
            for path in paths
        )

    def _looks_emptied(self, path: str) -> bool:
        """Whether a file has no types, but nothing else either, or the name or the past of a schema."""
        index, usage = self.index, self.index.usage(path)
        if usage.types or index.outline(path).types:
            return False
        return (
            usage.is_blank
            or any(map(index.is_schema, index.same_name(path)))
            or bool(index.former_types(path))
        )

    def _dependents(self, paths: Sequence[str], tops: Sequence[str]) -> list[Root]:
        """The roots that have, might as well have, or may have had one of these files in their context."""
        index, space = self.index, self.workspace
        others = [
            top for top in index.tops if not space.is_pruned(top, space.root) and not space.is_excluded(top)
        ]
        roots = self._outermost([self.root(top) for top in others])
        changed = {index.real(path) for path in paths}
        found = [
            root for root in roots if not changed.isdisjoint([*root.files, *self._alternative_files(root)])
        ]
        used = {real for root in found for real in root.files[1:]}
        return found + self._stranded(
            [root for root in roots if self._lacking[root.path]], {*paths, *tops}, used
        )

    def _stranded(self, roots: list[Root], paths: set[str], used: set[str]) -> list[Root]:
        """Those of the roots that lack types for which one of these files may be to blame."""
        index = self.index
        schemas = [path for path in paths if index.is_schema(path) or self._looks_emptied(path)]
        is_lone = any(index.real(path) not in used for path in schemas)
        # A file that also makes values of its types looks like data, and is known by the names alone.
        others = [path for path in paths if roots and path not in schemas and index.outline(path).types]
        types, former = index.types(others), {name for path in others for name in index.former_types(path)}
        return [
            root
            for root in roots
            if (schemas and (is_lone or not root.choices))
            or any(name in former or closest(name, sorted(types)) for name in self._lacking[root.path])
        ]

    def _alternative_files(self, root: Root) -> list[str]:
        return [
            real for alternative in root.alternatives for real in self.index.closure(alternative.other.path)
        ]

    def _outermost(self, roots: list[Root]) -> list[Root]:
        """A file that is part of another's program is judged there, not alone."""
        kept: list[Root] = []
        covered: set[str] = set()
        parts = {real for root in roots for real in root.files[1:]}
        for root in sorted(roots, key=lambda root: (root.files[0] in parts, -len(root.files), root.path)):
            if root.files[0] not in covered:
                kept.append(root)
                covered.update(root.files[1:])
        return sorted(kept, key=lambda root: root.path)
