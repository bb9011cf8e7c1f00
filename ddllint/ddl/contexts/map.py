"""Says which DDL files are roots, and which roots must be checked when a file is named.

Contexts are inferred on demand. A data file is never another file's schema, so checking one data file
does not infer the contexts of the others.
"""

import os
from collections.abc import Sequence

from ddllint.base.source import Span, display_path
from ddllint.base.suggest import Suggester
from ddllint.ddl.contexts.context import PRELUDE, AmbiguousContext, Context
from ddllint.ddl.contexts.devices import Devices
from ddllint.ddl.contexts.index import Index, base_name
from ddllint.ddl.contexts.inference import Inference, with_alternative
from ddllint.ddl.contexts.preludes import SearchResult
from ddllint.ddl.contexts.proximity import is_placed
from ddllint.workspace.config import Config
from ddllint.workspace.roots import Alternative, Choice, Root, RootMap
from ddllint.workspace.workspace import Workspace


class ContextMap(RootMap):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.index = Index(workspace)
        self._devices = Devices(self.index)
        self._roots: dict[str, Root] = {}
        self._searches: dict[str, SearchResult] = {}

    def take_over(self, earlier: RootMap, changed: Sequence[str]) -> None:
        """Reuse the earlier map's index if no changed file has another outline, as after most edits."""
        assert isinstance(earlier, ContextMap)
        if all(self.index.outline(path) == earlier.index.outline(path) for path in changed):
            self.index = earlier.index.moved_to(self.workspace)
            self._devices = Devices(self.index)

    def root(self, path: str) -> Root:
        if path not in self._roots:
            inference = Inference(self.index, self._devices, path)
            self._roots[path] = inference.root()
            self._searches[path] = inference.search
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

    def how_to_pin(self, root: Root, alternative: Alternative) -> str:
        other, context = alternative.other, alternative.context
        assert isinstance(context, Context)
        if other.role != PRELUDE:
            folder = display_path(other.folder, self.workspace.config_of(root.path).root)
            return f'`"{other.role}" = "{folder}"` under `[include-map]` in ddllint.toml'
        names = ", ".join(display_path(path, os.path.dirname(root.path)) for path in context.preludes or ())
        return (
            f"`// ddllint: prelude={names}` in {display_path(root.path)}, or a `[[context]]` in ddllint.toml"
        )

    def ambiguity(
        self, taken: Choice, users: Sequence[Span], candidates: Sequence[tuple[Span, int]], config: Config
    ) -> AmbiguousContext:
        device = (taken.role, display_path(taken.folder, config.root)) if taken.folder else None
        return AmbiguousContext(candidates[0][0], tuple(users), tuple(candidates), device)

    def config_entries(self, roots: Sequence[Root], config: Config) -> str:
        from ddllint.ddl.contexts.pinning import config_entries

        # The roots of other languages count only as paths that no pattern may match.
        roots = [one if isinstance(one.context, Context) else Root(one.path) for one in roots]
        return config_entries(roots, config)

    def own_roots(self, path: str) -> list[str]:
        tops = self.index.tops_of([path])
        # A link that is named comes before its target.
        return sorted(tops, key=lambda top: top != path) or [path]

    def part_names(self) -> set[str]:
        including = (path for path in self.index.paths if self.index.includes(path))
        names = {base_name(real) for path in including for real in self.index.closure(path)}
        return names | self.index.asked_for

    def roots_for(self, paths: Sequence[str]) -> list[Root]:
        index, given = self.index, self.workspace.overrides.preludes
        if given is not None:
            # A prelude on the command line is meant for the other named files, not for its own includers.
            of_preludes = {real for prelude in given for real in index.closure(prelude)}
            users = [path for path in paths if index.real(path) not in of_preludes]
            chosen = index.tops_of(users) if users else given[-1:]
            return self._outermost([self.root(top) for top in chosen])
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
        """Whether a file that neither defines nor uses a type may be a schema that has lost its types.

        It may if it is blank, had types at the last commit, or is `t.ddl` while `old/t.ddl` is a schema.
        """
        index, usage = self.index, self.index.usage(path)
        if usage.types or index.outline(path).types:
            return False
        return (
            usage.is_blank
            or any(map(index.is_schema, index.same_name(path)))
            or bool(index.former_types(path))
        )

    def _dependents(self, paths: Sequence[str], tops: Sequence[str]) -> list[Root]:
        """The roots that use one of these files, have it as an alternative, or may have lost its types."""
        index, space = self.index, self.workspace
        others = [top for top in index.tops if not space.is_skipped(top)]
        roots = self._outermost([self.root(top) for top in others])
        changed = {index.real(path) for path in paths}
        found = [
            root for root in roots if not changed.isdisjoint([*root.files, *self._alternative_files(root)])
        ]
        used = {real for root in found for real in root.files[1:]}
        named = {*paths, *tops}
        folders = {os.path.dirname(path) for path in named}
        lacking = [root for root in roots if self._seeks_types_in(root, folders)]
        return found + self._stranded(lacking, named, used)

    def _seeks_types_in(self, root: Root, folders: set[str]) -> bool:
        """Whether a root lacks types, and would take a schema from one of these folders."""
        search = self._searches[root.path]
        if not search.lacking:
            return False
        return not search.is_local or any(is_placed(root.path, folder) for folder in folders)

    def _stranded(self, roots: list[Root], paths: set[str], used: set[str]) -> list[Root]:
        """Of the roots that lack types, those that lack one which these files have, or had when committed.

        Outside git their past is unknown. A root that lacks `Lnk` may then have had it from the file that
        has `Link`, and a schema that is not `used` by any root may have had any type.
        """
        if not roots:
            return []
        index = self.index
        schemas = list(filter(self._has_or_had_types, paths))
        unknown = [path for path in schemas if index.committed_types(path) is None]
        unused = (path for path in unknown if index.real(path) not in used)
        if any(index.is_schema(path) or self._looks_emptied(path) for path in unused):
            return roots
        files = {file for path in schemas for file in index.closure(path).values()}
        types = index.types(files).union(*map(index.former_types, files))
        similar = Suggester(sorted(index.types(unknown))).closest

        def lacks_one(root: Root) -> bool:
            return any(name in types or similar(name) for name in self._searches[root.path].lacking)

        return list(filter(lacks_one, roots))

    def _has_or_had_types(self, path: str) -> bool:
        return bool(self.index.types(self.index.closure(path).values())) or self._looks_emptied(path)

    def _alternative_files(self, root: Root) -> list[str]:
        return [
            real for alternative in root.alternatives for real in self.index.closure(alternative.other.path)
        ]

    def _outermost(self, roots: list[Root]) -> list[Root]:
        """The roots, without those that are a part of another's program and are checked there."""
        kept: list[Root] = []
        covered: set[str] = set()
        parts = {real for root in roots for real in root.files[1:]}
        for root in sorted(roots, key=lambda root: (root.files[0] in parts, -len(root.files), root.path)):
            if root.files[0] not in covered:
                kept.append(root)
                covered.update(root.files[1:])
        return sorted(kept, key=lambda root: root.path)
