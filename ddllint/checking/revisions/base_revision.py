"""A workspace as it was in an earlier revision, and how its files and roots correspond to today's."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.run.session import Session
from ddllint.lint.language import BaseProgram
from ddllint.workspace.config import FILE_NAME, Config, config_in, load_config
from ddllint.workspace.discovery import Listing
from ddllint.workspace.files import Files
from ddllint.workspace.history import Change, History
from ddllint.workspace.origins import Origin
from ddllint.workspace.paths import is_within, upwards
from ddllint.workspace.revision import EarlierDisk, Revision
from ddllint.workspace.roots import Root

_PYPROJECT = "pyproject.toml"
# Each costs one more evaluation of a root that has a shift.
_MAX_HISTORY = 10
_MAX_MERGE_PARENTS = 4
# Each costs one more evaluation of every changed root.
_MAX_STEPS = 64


class BaseRevision:
    """The earlier side of a comparison. `name` is the revision as the user gave it, and `disk` has its files.

    Changes and renames are those from that revision to `working`, the session as it was before any fix.
    """

    def __init__(self, name: str, disk: EarlierDisk, working: Session, origin: Origin | None = None) -> None:
        self.name, self.disk, self._working = name, disk, working
        self.origin = origin or Origin("")
        self._last: tuple[Root, BaseProgram] | None = None
        self._other_revisions: dict[str, BaseRevision] = {}

    @staticmethod
    def at(name: str, origin: Origin, working: Session) -> BaseRevision:
        space = working.workspace
        disk = Revision(space.root, origin.commit, space.listing.files, working.files.disk)
        return BaseRevision(name, disk, working, origin)

    @property
    def named_paths(self) -> Sequence[str]:
        """The files and folders that the user has named."""
        return self._working.paths

    # Other commits

    def other(self, commit: str) -> BaseRevision:
        if commit not in self._other_revisions:
            origin = Origin(commit, self.origin.option, is_accepted=False)
            self._other_revisions[commit] = BaseRevision.at(commit, origin, self._working)
        return self._other_revisions[commit]

    def steps(self, since: History, schemas: Sequence[str]) -> list[BaseRevision]:
        """The revisions before and after each change to some files, up to today's, the oldest first."""
        paths = {*schemas, *map(self.previous_path, schemas)}
        commits = []
        for change in since.changes(schemas):
            if not paths.isdisjoint(change.paths):
                commits += [change.commit] if change.is_at_start else [change.commit, change.parent]
        if self.other(since.tip).disk.changed(schemas):
            commits.insert(0, since.tip)
        return [self.other(commit) for commit in reversed(list(dict.fromkeys(commits))[:_MAX_STEPS])]

    @cached_property
    def _history(self) -> History:
        return History(self._working.workspace.root, self.origin.commit)

    def history(self, schemas: Sequence[str], data: Sequence[str]) -> Iterator[Iterable[Change]]:
        """Sequences of earlier changes, each the latest first.

        Each parent of a merge that changed the `data` is one. The last has the changes of the `schemas`.
        """
        if not self.origin.commit:
            return
        merges = [one for one in self._history.changes(data) if one.is_merge]
        of_data = {one.commit for one in merges if not one.paths.isdisjoint(data)}
        for merge in [one for one in merges if one.commit in of_data][:_MAX_MERGE_PARENTS]:
            yield self._if_changed(merge, schemas)
        yield islice(self._changes(schemas), _MAX_HISTORY)

    def _if_changed(self, merge: Change, paths: Sequence[str]) -> Iterator[Change]:
        older = self.other(merge.parent)
        if any(older.disk.read(path) != self.disk.read(path) for path in paths):
            yield merge

    def _changes(self, schemas: Sequence[str]) -> Iterator[Change]:
        """Each change to some files, the latest first, following their renames."""
        paths, today = set(schemas), [self.current_path(path) for path in schemas]
        for change in self._history.changes(schemas):
            if not change.is_merge and not paths.isdisjoint(change.paths):
                yield change
                revision = self.other(change.parent)
                paths.update(revision.previous_path(one) for one in today if not revision.disk.exists(one))

    @cached_property
    def hidden(self) -> Mapping[str, str]:
        """Why some source files cannot be compared. That is known once they have been tried."""
        _ = self.changed
        return self.disk.hidden

    @cached_property
    def session(self) -> Session:
        """Opened on first use, so that it shares what the working session derived from unchanged files."""
        working, space, then = self._working, self._working.workspace, Files(disk=self.disk)
        # The commit that fixes a config, or adds a file that it names, must not fail on the old fault.
        overlays = dict(self._substitute_configs)
        for path in space.context_files(filter(None, self._configs.values())):
            if not self.disk.exists(then.real(path)) and working.files.disk.exists(path):
                overlays[path] = then.data(self.previous_path(path))
        paths = [path for path in working.paths if self.disk.exists(path)] or [space.root]
        options = working.options._replace(lenient=True, comparing=False)
        files = Files(overlays, working.files, self.disk)
        session = Session(options, paths, files, working.registry, space.root)
        # Where a flag, a config or its text has chosen a file's language, that holds for its past too.
        for path in space.sources:
            if (language := space.languages.of(path)) != working.registry.language_by_suffix(path):
                session.workspace.languages.assume(self.previous_path(path), language)
        return session

    def require_submodules(self) -> None:
        """A submodule that lacks its earlier commit may hide a changed schema, if it has any sources."""
        for path, commit in self.disk.unavailable.items():
            if any(is_within(source, path) for source in self._working.workspace.borrowed):
                name = display_path(path)
                raise UsageError(
                    f"the submodule {name} lacks its earlier commit; get it with "
                    f"`git -C {name} fetch origin {commit}`, or give actions/checkout `fetch-depth: 0`"
                )

    def notes(self) -> Iterator[tuple[str, str]]:
        """The parts of the revision that cannot be used: a path, and a sentence about it."""
        for path, why in self.hidden.items():
            yield display_path(path), f"it is not compared, since {why}"
        for path in filter(self.disk.exists, self._substitute_configs):
            yield display_path(path), "the earlier config is not valid, so today's is used"

    # Configs

    @cached_property
    def _config_paths(self) -> list[str]:
        """Every path at which a config would apply to a source file."""
        space, given = self._working.workspace, self._working.options.overrides
        if given.config_file is not None:
            return [space.files.real(space.files.located(given.config_file))]
        own = set() if given.isolated else {os.path.dirname(path) for path in (*space.sources, *self.changed)}
        folders = {folder for inner in own for folder in upwards(inner, space.root)}
        return [os.path.join(folder, name) for folder in sorted(folders) for name in (FILE_NAME, _PYPROJECT)]

    def _read_configs(self, files: Files) -> dict[str, Config | None]:
        """One side's configs by path, with None for an invalid one."""
        is_given = self._working.options.overrides.config_file is not None
        found: dict[str, Config | None] = {}
        for path in self._config_paths if is_given else filter(files.disk.exists, self._config_paths):
            try:
                config = load_config(path, files) if is_given else config_in(os.path.dirname(path), files)
            except UsageError:
                found[path] = None
            else:
                found |= {path: config} if config else {}
        return found

    @cached_property
    def _configs(self) -> dict[str, Config | None]:
        return self._read_configs(Files(disk=self.disk))

    @cached_property
    def _current_configs(self) -> dict[str, Config | None]:
        return self._read_configs(self._working.files)

    @cached_property
    def _substitute_configs(self) -> dict[str, bytes]:
        """Today's content of the config files that were invalid. The valid ones of their chains are kept."""
        substitutes: dict[str, bytes] = {}
        for path in self.changed_configs:
            if self._configs.get(path, True) is None:
                for file in _config_files(self._current_configs.get(path)) or [path]:
                    try:
                        load_config(file, Files(substitutes, disk=self.disk))
                    except UsageError:
                        substitutes[file] = self._working.files.data(file)
        return substitutes

    @cached_property
    def changed_configs(self) -> list[str]:
        """The configs that were added, deleted or modified, or that extend one that was."""
        now, then = Files(disk=self._working.files.disk), Files(disk=self.disk)
        parts = {path: {path} for path in self._config_paths}
        for files, configs in (now, self._current_configs), (then, self._configs):
            for path, config in configs.items():
                parts[path].update(map(files.real, _config_files(config)))
        changed = {
            path
            for path in self.disk.changed(set().union(*parts.values()))
            if os.path.basename(path) != _PYPROJECT or b"ddllint" in now.data(path) + then.data(path)
        }
        return [path for path in sorted(parts) if not changed.isdisjoint(parts[path])]

    @cached_property
    def deleted_configs(self) -> dict[str, bytes]:
        """The valid configs that are gone, with those that they extended, and what they held."""
        now, then = self._working.files.disk, Files(disk=self.disk)
        gone = (config for path, config in self._configs.items() if not now.exists(path))
        return {path: then.data(path) for one in gone for path in _config_files(one) if not now.exists(path)}

    # Files

    @cached_property
    def changed(self) -> list[str]:
        """The source files that were added, deleted or modified."""
        space = self._working.workspace
        earlier = space.languages.sources(lambda suffixes: Listing(self.disk.sources(suffixes))).files
        return self.disk.changed([*space.sources, *space.borrowed, *earlier])

    @cached_property
    def _previous_paths(self) -> dict[str, str]:
        from ddllint.workspace.renames import find_renames

        now, then = self._working.files, Files(disk=self.disk)
        deleted = {path: then.data(path) for path in self.changed if not now.disk.exists(path)}
        added = {path: now.data(path) for path in self.changed if deleted and not self.disk.exists(path)}
        return find_renames(deleted, added)

    @cached_property
    def _current_paths(self) -> dict[str, str]:
        return {old: new for new, old in self._previous_paths.items()}

    def previous_path(self, path: str) -> str:
        """The path that one of today's files had in this revision, following a rename."""
        return self._previous_paths.get(path, path)

    def current_path(self, path: str) -> str:
        """The path that one of this revision's files has today, following a rename."""
        return self._current_paths.get(path, path)

    def identical_files(self, path: str, among: Iterable[str]) -> list[str]:
        """The files in the folder of `path` that had the same bytes as it in this revision."""
        then, folder = self.session.files, os.path.dirname(path)
        near = (other for other in among if other != path and os.path.dirname(other) == folder)
        return [other for other in near if then.data(other) == then.data(path)]

    # Roots

    def program(self, root: Root) -> BaseProgram:
        """A root's program in this revision. The last one is kept, since each pass of a fix asks for it."""
        if self._last and (self._last[0].path, self._last[0].context) == (
            root.path,
            root.context,
        ):
            return self._last[1]
        self._release_program()
        self._last = root, self.session.load(root).program
        return self._last[1]

    def _release_program(self) -> None:
        if self._last:
            root, self._last = self._last[0], None
            self.session.language_of(root.path).release_root(self.session.workspace, root)

    def release_programs(self) -> None:
        """Let go of the kept programs, so that the garbage collector can free them."""
        for revision in (self, *self._other_revisions.values()):
            revision._release_program()

    def previous_root(self, root: Root) -> Root | None:
        """What one of today's roots was: itself, the file it was renamed from, or the root it replaced."""
        path = self.previous_path(root.path)
        roots = self.session.map_of(path)
        if not self.disk.exists(path):
            parts = map(self.previous_path, root.own_files[1:])
            wrapped = (part for part in parts if self.disk.exists(part) and part in roots.own_roots(part))
            return next(map(roots.root, wrapped), None)
        tops = roots.own_roots(path)
        unwrapped = (top for top in tops if top != path and not self._working.files.disk.exists(top))
        return roots.root(path if path in tops else next(unwrapped, path))


def _config_files(config: Config | None) -> list[str]:
    return [one.path for one in config.chain if one.path] if config else []
