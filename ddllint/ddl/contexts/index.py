"""A workspace's DDL files, by what they are called, define, use and include. It makes no choices."""

from __future__ import annotations

import contextlib
import copy
import os
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, takewhile

from ddllint.base.errors import UsageError
from ddllint.base.source import Source
from ddllint.base.suggest import Suggester
from ddllint.ddl.contexts.context import device_of, locate, parts_of
from ddllint.ddl.contexts.explicit import directed_preludes, stated_map
from ddllint.ddl.contexts.outline import Outline, may_include, outline
from ddllint.ddl.contexts.usage import Usage, usage
from ddllint.workspace.disk import MISSING
from ddllint.workspace.roots import Link
from ddllint.workspace.workspace import Workspace

SUFFIX = ".ddl"


class Index:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.files = workspace.files
        self.real = workspace.files.real
        self._outlines: dict[str, Outline] = {}
        self._usages: dict[str, Usage] = {}
        self._targets: dict[object, str | None] = {}
        self._committed_types: dict[str, Sequence[str] | None] = {}
        self._alike: dict[str, list[str]] = {}
        self._closures: dict[str, dict[str, str]] = {}
        self._types_used_in: dict[str, set[str]] = {}

    def moved_to(self, workspace: Workspace) -> Index:
        """The same index on another view, in which every file has the outline that it has here."""
        index = copy.copy(self)
        index.workspace = workspace
        index.files = workspace.files
        index.real = workspace.files.real
        index._usages = {}
        index._types_used_in = {}
        return index

    def outline(self, path: str) -> Outline:
        if path not in self._outlines:
            source = self.files.read(path)
            found = self.workspace.summary(source, outline) if isinstance(source, Source) else ()
            self._outlines[path] = Outline(*found)
        return self._outlines[path]

    def includes(self, path: str) -> Sequence[str]:
        """The names that a file includes. Without a cache, a quick search spares most files their outline."""
        if path not in self._outlines and self.workspace.summaries is None:
            source = self.files.read(path)
            if not isinstance(source, Source) or not self.files.derived(source, may_include):
                return ()
        return self.outline(path).includes

    def usage(self, path: str) -> Usage:
        if path not in self._usages:
            source = self.files.read(path)
            found = self.workspace.summary(source, usage) if isinstance(source, Source) else ()
            self._usages[path] = Usage(*found)
        return self._usages[path]

    def types(self, paths: Iterable[str]) -> set[str]:
        return {name for path in paths for name in self.outline(path).types}

    def constants(self, paths: Iterable[str]) -> set[str]:
        return {name for path in paths for name in self.usage(path).constants}

    def missing_types(self, paths: Iterable[str]) -> set[str]:
        paths = list(paths)
        return {name for path in paths for name in self.usage(path).types} - self.types(paths)

    def is_schema(self, path: str) -> bool:
        """Whether a file's types seem meant for other files: it leaves one unused, or makes no values.

        `struct A {};` is a schema, and `struct A {}; A a = {};` is not.
        """
        types = set(self.outline(path).types)
        if not types:
            return False
        used = self.usage(path)
        return not types.issubset(used.types) or types.isdisjoint(used.valued)

    @property
    def types_used_elsewhere(self) -> set[str]:
        """The types that some file uses and does not define itself."""
        return self._used_in("")

    def unused_types(self, path: str) -> set[str]:
        """The types of a file, and of its includes, that no file uses."""
        files = self.closure(path).values()
        unused = self.types(files).difference(*(self.usage(file).types for file in files))
        if not unused:  # Spares reading every other file.
            return set()
        return unused - self.types_used_elsewhere

    def has_users_in(self, schema: str, folder: str) -> bool:
        """Whether a file in or below a folder uses a type of the schema, and does not define it itself."""
        return not self._used_in(folder + os.sep).isdisjoint(self.types(self.closure(schema).values()))

    def _used_in(self, prefix: str) -> set[str]:
        if prefix not in self._types_used_in:
            later = islice(self.paths, bisect_left(self.paths, prefix), None)
            inside = takewhile(lambda path: path.startswith(prefix), later)
            self._types_used_in[prefix] = {name for path in inside for name in self.missing_types([path])}
        return self._types_used_in[prefix]

    @cached_property
    def paths(self) -> list[str]:
        """Every DDL file, excluded ones too: they may still be roots and preludes of others.

        A link counts beside its target only if the file's includes mean something else from there.
        """
        own = [path for path in self.workspace.sources if self.workspace.languages.of(path) == "ddl"]
        found = {self.real(path): [path] for path in own if self.real(path) == path}
        for link in own:
            names = found.setdefault(self.real(link), [link])
            if link not in names and (self.includes(link) or self.outline(link).preludes):
                folders = {self.real(os.path.dirname(name)) for name in names}
                if self.real(os.path.dirname(link)) not in folders:
                    names.append(link)
        return sorted(path for names in found.values() for path in names)

    def links(self, tops: Iterable[str], include_map: Mapping[str, str]) -> Iterator[Link]:
        """Every include at and below `tops`. A target that is absent has its path all the same.

        What an include means depends on the folder through which its file was reached.
        """
        pending, seen = list(tops), set()
        for path in pending:
            if names := self.includes(path):
                view = self.real(path), self.real(os.path.dirname(path))
                if view in seen:
                    continue
                seen.add(view)
                for name in names:
                    target = self._target(path, name, include_map)
                    yield Link(path, name, target)
                    if target:
                        pending.append(target)

    def _target(self, path: str, name: str, include_map: Mapping[str, str]) -> str | None:
        key = path, name, *include_map.items()
        if key not in self._targets:
            place = locate(path, name, include_map)
            self._targets[key] = self.files.spelling(*place) if place else None
        return self._targets[key]

    def reach(self, tops: Iterable[str], include_map: Mapping[str, str]) -> dict[str, str]:
        """Files with all that they include: the real path of each, to a path that reaches it."""
        found: dict[str, str] = {}
        tops = list(tops)
        for path in [*tops, *(link.target for link in self.links(tops, include_map) if link.target)]:
            found.setdefault(self.real(path), path)
        return found

    def closure(self, path: str) -> dict[str, str]:
        """A file with all that it includes, as `reach` gives them. No device is inferred for it."""
        if path not in self._closures:
            self._closures[path] = self.reach([path], self.include_map(path))
        return self._closures[path]

    def include_map(self, path: str) -> dict[str, str]:
        """The include map that the user has set for a file.

        It is empty if the config is broken, which is reported only when a file under that config is checked.
        """
        try:
            return stated_map(self.workspace, path) if self.includes(path) else {}
        except UsageError:
            return {}

    @cached_property
    def tops(self) -> list[str]:
        """The files that nothing includes, and one of each set of files that only include each other."""
        including = [path for path in self.paths if self.includes(path)]
        included = {real for path in including for real in list(self.closure(path))[1:]}
        tops = [path for path in self.paths if self.real(path) not in included]
        covered = {real for path in set(tops).intersection(including) for real in self.closure(path)}
        looped: list[str] = []
        for path in self.paths:
            if self.real(path) in included and self.real(path) not in covered:
                reached = self.closure(path)
                looped = [other for other in looped if self.real(other) not in reached] + [path]
                covered.update(reached)
        return sorted(tops + looped)

    @cached_property
    def absent(self) -> list[str]:
        """The files that are included, and not there."""
        reached = {path for top in self.tops if self.includes(top) for path in self.closure(top).values()}
        return [path for path in reached if self.files.read(path) is MISSING]

    def tops_of(self, paths: Iterable[str]) -> list[str]:
        """The tops that are, or include, one of these files."""
        return sorted({top for path in paths for top in self._tops_by_file.get(self.real(path), ())})

    @cached_property
    def _tops_by_file(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for top in self.tops:
            reals = list(self.closure(top)) if self.includes(top) else [self.real(top)]
            for real in reals:
                found.setdefault(real, []).append(top)
        return found

    def includers(self, path: str) -> list[str]:
        return self._includers.get(self.real(path), [])

    @cached_property
    def _includers(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path in filter(self.includes, self.offered):
            for real in list(self.closure(path))[1:]:
                found.setdefault(real, []).append(path)
        return found

    @cached_property
    def offered(self) -> list[str]:
        """The files that may supply a schema: the workspace's own, and those that it borrows."""
        borrowed = [path for path in self.workspace.borrowed if path.lower().endswith(SUFFIX)]
        return self.paths + borrowed

    @cached_property
    def by_type(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path in self.offered:
            for name in self.outline(path).types:
                found.setdefault(name, []).append(path)
        return found

    @cached_property
    def type_names(self) -> Suggester:
        return Suggester(self.by_type)

    @cached_property
    def _by_name(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for path in self.offered:
            found.setdefault(base_name(path), []).append(path)
        return found

    @cached_property
    def asked_for(self) -> set[str]:
        """The base names in virtual includes, hints, `prelude=` comments and configs."""
        names: list[str] = []
        stated: list[str] = []
        configs = {}
        for path in self.paths:
            own = self.outline(path)
            names += [*filter(device_of, own.includes), *own.hints]
            stated += directed_preludes(path, own)
            with contextlib.suppress(UsageError):  # It is reported when a file under it is checked.
                config = self.workspace.config_of(path)
                configs[config.path] = config
        rules = [rule for config in configs.values() for rule in config.contexts]
        stated += [path for rule in rules for path in rule.preludes or ()]
        asked = {base_name(name.rpartition(":")[2]) for name in names}
        # They may be links, or include files that have no types.
        files = {*stated, *(path for name in asked for path in self.same_name(name))}
        return asked | {base_name(real) for path in files for real in self.closure(path)}

    def committed_types(self, path: str) -> Sequence[str] | None:
        """The types that the file defined at the last commit. None if git cannot say."""
        if path not in self._committed_types:
            data = self.files.disk.committed(self.workspace.root, path)
            self._committed_types[path] = None if data is None else outline(Source(path, data)).types
        return self._committed_types[path]

    def former_types(self, path: str) -> Sequence[str]:
        return self.committed_types(path) or ()

    def alike(self, path: str) -> list[str]:
        """The files that share most of their types with this one, and have most of its types."""
        if path not in self._alike:
            types = self.outline(path).types
            shared = Counter(other for name in types for other in self.by_type.get(name, ()))
            self._alike[path] = [
                other
                for other, count in shared.items()
                if 2 * count > max(len(types), len(self.outline(other).types))
            ]
        return self._alike[path]

    def same_name(self, path: str) -> list[str]:
        return self._by_name.get(base_name(path), [])

    def named(self, name: str) -> list[str]:
        """The files that an include's name may mean: `dev:/x/s.ddl` gives all that end in `x/s.ddl`."""
        parts = parts_of(name)
        if not parts:
            return []
        tail = os.sep.join(["", *parts]).lower()
        return [path for path in self.same_name(parts[-1]) if path.lower().endswith(tail)]


def base_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2].lower()
