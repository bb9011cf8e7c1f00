"""A session's earlier self: the same workspace in another revision, and which root was which."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from ddllint.base.errors import UsageError
from ddllint.base.source import Source, display_path
from ddllint.checking.plan import make_plan
from ddllint.checking.previous_roots import notes_on_deleted
from ddllint.checking.results import RootResult
from ddllint.checking.running import check_root
from ddllint.checking.session import Session
from ddllint.ddl.changes.comparison import compare, with_consequences
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram
from ddllint.workspace.commits import find_commit
from ddllint.workspace.config import FILE_NAME, Config, config_in, load_config
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within, upwards
from ddllint.workspace.renames import find_renames
from ddllint.workspace.revision import EarlierDisk, Revision
from ddllint.workspace.roots import Alternative, Root

_CONFIGS = FILE_NAME, "pyproject.toml"


def open_history(session: Session, revision: str) -> History | None:
    """None in a repository that has no commit yet."""
    space = session.workspace
    commit = find_commit(space.root, revision)
    return History(session, Revision(space.root, commit, space.listing.files)) if commit else None


def notes_on(session: Session) -> list[tuple[str, str]]:
    """What of the earlier revision cannot be had: a path, and a sentence about it."""
    history = session.history
    if history is None:
        return [(display_path(session.workspace.root), "there is no commit yet, and so nothing to compare")]
    lacking = "this submodule lacks its earlier commit, and is taken as it is; run `git fetch` in it"
    invalid = "the earlier config is not valid, so today's is used"
    return [
        *((display_path(path), lacking) for path in history.disk.unavailable),
        *((display_path(path), invalid) for path in filter(history.disk.exists, history.unusable_configs)),
        *notes_on_deleted(session, history),
    ]


class History:
    """`disk` is the earlier view. The `present` is as it was found, before any fix."""

    def __init__(self, present: Session, disk: EarlierDisk) -> None:
        self.present, self.disk = present, disk

    @cached_property
    def session(self) -> Session:
        """It is opened late, so that it shares what the present one has derived from unchanged files."""
        present, space, then = self.present, self.present.workspace, Files(disk=self.disk)
        # The commit that mends a config, or adds a forgotten prelude, must not fail on the old fault.
        overlays = {path: _data(present.files, path) for path in self.unusable_configs}
        rules = [rule for config in self._earlier_configs.values() if config for rule in config.contexts]
        for path in (*(space.overrides.preludes or ()), *(p for rule in rules for p in rule.preludes or ())):
            if not self.disk.exists(then.real(path)) and present.files.disk.exists(path):
                overlays[path] = _data(then, self.renames.get(path, path))
        paths = [path for path in present.paths if self.disk.exists(path)] or [space.root]
        files = Files(overlays, present.files, self.disk)
        options = present.options._replace(lenient=True, against=None)
        return Session(options, paths, files, present.registry, space.root)

    @cached_property
    def _config_paths(self) -> list[str]:
        """Every place from which a config may bear on a source."""
        space, given = self.present.workspace, self.present.options.overrides
        if given.config_file is not None:
            return [space.files.real(space.files.located(given.config_file))]
        own = set() if given.isolated else {os.path.dirname(path) for path in space.sources}
        folders = {folder for inner in own for folder in upwards(inner, space.root)}
        return [os.path.join(folder, name) for folder in sorted(folders) for name in _CONFIGS]

    @cached_property
    def _earlier_configs(self) -> dict[str, Config | None]:
        """None for one that cannot be used."""
        then, is_given = Files(disk=self.disk), self.present.options.overrides.config_file is not None
        found: dict[str, Config | None] = {}
        for path in self._config_paths if is_given else filter(self.disk.exists, self._config_paths):
            try:
                if config := load_config(path, then) if is_given else config_in(os.path.dirname(path), then):
                    found[path] = config
            except UsageError:
                found[path] = None
        return found

    @property
    def unusable_configs(self) -> list[str]:
        return [path for path in self.configs if self._earlier_configs.get(path, True) is None]

    @cached_property
    def configs(self) -> list[str]:
        """The configs that came, went or changed."""
        sides = Files(), Files(disk=self.disk)
        return [
            path
            for path in self.disk.changed(self._config_paths)
            if os.path.basename(path) != _CONFIGS[1] or any(b"ddllint" in _data(side, path) for side in sides)
        ]

    @cached_property
    def changed(self) -> list[str]:
        """The source files that came, went or changed."""
        space = self.present.workspace
        return self.disk.changed([*space.sources, *space.borrowed, *self.disk.sources(space.suffixes)])

    @cached_property
    def renames(self) -> dict[str, str]:
        """The old path of each file that has a new one."""
        now, then = self.present.files, Files(disk=self.disk)
        gone = {path: _data(then, path) for path in self.changed if not now.disk.exists(path)}
        fresh = {path: _data(now, path) for path in self.changed if gone and not self.disk.exists(path)}
        return find_renames(gone, fresh)

    @cached_property
    def _new_paths(self) -> dict[str, str]:
        return {old: new for new, old in self.renames.items()}

    def later(self, path: str) -> str:
        """Today's path of an earlier file."""
        return self._new_paths.get(path, path)

    def twins(self, path: str, among: Iterable[str]) -> list[str]:
        """The files of a file's folder that had the same bytes as it."""
        then, folder = self.session.files, os.path.dirname(path)
        near = (other for other in among if other != path and os.path.dirname(other) == folder)
        return [other for other in near if _data(then, other) == _data(then, path)]

    def earlier_root(self, root: Root) -> Root | None:
        """What a root was: itself, the file that it was renamed from, or the root whose place it took."""
        past, path = self.session, self.renames.get(root.path, root.path)
        roots = past.map_of(path)
        if not self.disk.exists(path):
            parts = (self.renames.get(part, part) for part in root.own_files[1:])
            wrapped = (part for part in parts if self.disk.exists(part) and part in roots.own_roots(part))
            return next(map(roots.root, wrapped), None)
        tops = roots.own_roots(path)
        unwrapped = (top for top in tops if top != path and not self.present.files.disk.exists(top))
        return roots.root(path if path in tops else next(unwrapped, path))

    def is_unchanged(self, now: Session, root: Root, old: Root) -> bool:
        """Whether a root has the context and the bytes that it had."""
        if (root.path, root.files, repr(root.context)) != (old.path, old.files, repr(old.context)):
            return False
        then = self.session.files
        return all(_data(now.files, path) == _data(then, path) for path in root.files or [root.path])

    def compare(
        self, now: Session, root: Root, program: BaseProgram, alternative: Alternative | None = None
    ) -> None:
        """Set `program.earlier`. With an `alternative` in place of a guess, both programs take it."""
        old = self.earlier_root(root)
        if old is not None and alternative is not None:
            context = next(
                (one.context for one in old.alternatives if one.other.path == alternative.other.path), None
            )
            old = old._replace(context=context or old.context)
        if old is not None:
            is_same = alternative is None and self.is_unchanged(now, root, old)
            compare(program, program if is_same else self.session.load(old).program)

    def check_deleted(self, now: Session) -> Iterator[RootResult]:
        """A deleted file that no surviving root had is judged as an empty one, by the rules that compare."""
        exists, moved, rules = now.files.disk.exists, set(self.renames.values()), now.registry.rules
        for path in self.changed:
            is_named = any(is_within(path, named) for named in now.paths)
            if exists(path) or path in moved or not is_named or now.workspace.is_excluded(path):
                continue
            if not any(
                exists(old.path) or old.path in moved for old in make_plan(self.session, [path]).roots
            ):
                emptied = now.with_files(Files({path: b""}, now.files), [path])
                result = check_root(emptied, emptied.map_of(path).root(path))
                result.findings = [finding for finding in result.findings if rules[finding.rule].compares]
                yield from [result] if result.findings or result.failures else []

    @staticmethod
    def explain(findings: Sequence[Finding], program: BaseProgram) -> list[Finding]:
        return with_consequences(findings, program)


def _data(files: Files, path: str) -> bytes:
    source = files.read(path)
    return source.data if isinstance(source, Source) else b""
