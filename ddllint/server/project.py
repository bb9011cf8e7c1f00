"""One workspace with its open documents, and their programs, at one moment."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ddllint.base.source import Source
from ddllint.checking.run.plan import make_plan
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.running import check_loaded, check_root
from ddllint.checking.run.session import Loading, Session
from ddllint.checking.run.subject import Subject
from ddllint.lint.editor.document import Index, Plugins
from ddllint.lint.finding import Finding
from ddllint.lint.registry import PLUGIN_ERRORS
from ddllint.lint.runner import Runner
from ddllint.workspace.roots import Alternative, Root
from ddllint.workspace.workspace import Question, Workspace


@dataclass
class _CachedRoot:
    """A root's program and results. They are valid while the root and the disk's answers are the same."""

    loading: Loading
    answers: dict[Question, object]
    result: RootResult | None = None
    # By the function that built each.
    indexes: dict[object, Any] = field(default_factory=dict)
    by_rule: dict[str, RootResult] = field(default_factory=dict)


class Project:
    def __init__(self, session: Session, earlier: Project | None) -> None:
        self.session = session
        self._cache: dict[str, _CachedRoot] = {}
        self._earlier: dict[str, _CachedRoot] = {}
        self._roots: dict[str, list[str]] = {}
        # For each open prelude, the user in which it was checked first.
        self._first_user: dict[str, str] = dict(earlier._first_user) if earlier else {}
        if earlier is not None and set(earlier.session.paths) <= set(session.paths):
            self._earlier = {**earlier._earlier, **earlier._cache}
            self._reuse_maps(earlier)
        elif earlier is not None:
            # Closing a file starts afresh, which frees the programs that only it needed.
            for path in earlier.files_read():
                session.language_of(path).release_root(session.workspace, Root(path))

    def _reuse_maps(self, earlier: Project) -> None:
        """Take over the earlier maps of roots. Only buffers and the files that are read again can differ."""
        session, old = self.session, earlier.session
        # An edit can change the language of a file that is known by its text.
        languages = [{path: one.language_of(path) for path in one.paths} for one in (session, old)]
        if (session.files.disk, session.options, languages[0]) == (old.files.disk, old.options, languages[1]):
            changed = [*session.files.overlays, *old.files.overlays, *earlier.files_read()]
            for root_map, path in {session.map_of(path): path for path in session.paths}.items():
                root_map.take_over(old.map_of(path), changed)

    def files_read(self) -> set[str]:
        """The real paths of the files that its programs were made from."""
        cached = [*self._earlier.values(), *self._cache.values()]
        return {source.path for item in cached for source in item.loading.program.sources}

    @property
    def workspace(self) -> Workspace:
        return self.session.workspace

    def root(self, path: str) -> Root:
        return self.session.map_of(path).root(path)

    def own_roots(self, path: str) -> list[str]:
        """The file itself, or for a fragment the roots that include it."""
        return self.session.map_of(path).own_roots(path)

    def all_roots(self, path: str) -> list[str]:
        """The roots that `ddllint check` would check for this file. For a prelude, those are its users."""
        if path not in self._roots:
            self._roots[path] = [root.path for root in make_plan(self.session, [path]).roots]
        return self._roots[path]

    def roots_with_excluded(self, path: str) -> list[str]:
        """Also the excluded roots that explicitly include it. They are not checked, but their names count."""
        real = self.session.files.real(path)
        return [*self.all_roots(path), *(root.path for root in self._excluded if real in root.own_files)]

    @cached_property
    def _excluded(self) -> list[Root]:
        space = self.session.workspace
        paths = (path for path in space.sources if not space.is_pruned(path, space.root))
        tops = [path for path in paths if space.is_excluded(path) and self.own_roots(path) == [path]]
        return [self.root(top) for top in tops]

    def first_roots(self, path: str) -> list[str]:
        """Enough roots for a first report: its own, or for a prelude the smallest of its users.

        Finding a prelude's users takes the context of every root, so one that still is a user will do.
        """
        own, user = set(self.own_roots(path)), self._first_user.get(path)
        if user and own == {path} and self.own_roots(user) == [user] and self.has_file(user, path):
            return [user]
        roots, read = self.all_roots(path), self.session.files.read
        users = [root for root in roots if root not in own and self.has_file(root, path)]
        if len(users) > 1:
            users = [min(users, key=lambda root: len(getattr(read(root), "data", b"")))]
            self._first_user[path] = users[0]
        return [root for root in roots if root in own] + users

    def are_all_roots(self, roots: list[str], path: str) -> bool:
        """Whether these are known to be all the roots of a file."""
        return path in self._roots and len(roots) == len(self._roots[path])

    def has_file(self, root: str, path: str) -> bool:
        """Whether a root's program contains a file. It asks the map of roots, and so loads nothing."""
        real = self.session.files.real
        return real(path) in (real(root), *self.root(root).files)

    def result(self, root: str) -> RootResult:
        try:
            cached = self._load(root)
            if cached.result is None:
                cached.result = check_loaded(Subject(self.session), cached.loading)
                cached.answers = self._answers(cached.loading.questions)
        except PLUGIN_ERRORS:
            return check_root(Subject(self.session), self.root(root))  # It names the plugin.
        return cached.result

    def result_of_rule(self, root: str, rule: str) -> RootResult:
        """As if that one rule were selected."""
        result, cached = self.result(root), self._cache.get(root)
        if cached is None:
            return replace(result, findings=[])
        if rule not in cached.by_rule:
            runner = Runner(
                self.session.registry, [rule], None, self.session.settings_of(root).runner.options
            )
            findings, _ = runner.run(cached.loading.program, self.session.language_of(root).name)
            cached.by_rule[rule] = replace(result, findings=findings)
        return cached.by_rule[rule]

    def findings(self, root: str) -> list[Finding]:
        return self.result(root).findings

    def ambiguities(self, root: str) -> list[Alternative]:
        return self.result(root).ambiguities

    def index(self, root: str, source: Source, build: Callable[[Any, Plugins], Index]) -> Index | None:
        cached = self._load(root) if self.has_file(root, source.path) else None
        if cached is None or source not in cached.loading.program.sources:
            return None
        if build not in cached.indexes:
            cached.indexes[build] = build(cached.loading.program, self.session.registry)
        index: Index = cached.indexes[build]
        return index

    def _load(self, path: str) -> _CachedRoot:
        if path not in self._cache:
            root, cached = self.root(path), self._earlier.pop(path, None)
            if (
                cached is None
                or cached.loading.root != root
                or cached.answers != self._answers(cached.answers)
            ):
                loading = self.session.load(root)
                cached = _CachedRoot(loading, self._answers(loading.questions))
            self._cache[path] = cached
        return self._cache[path]

    def _answers(self, questions: Iterable[Question]) -> dict[Question, object]:
        """What the disk says now. A file is given as its `Source`, the same object while it is unchanged."""
        read, answer = self.session.files.read, self.session.workspace.answer
        return {item: read(item[1]) if item[0] == "file" else repr(answer(*item)) for item in questions}
