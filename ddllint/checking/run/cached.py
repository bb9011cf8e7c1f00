"""Gives each root's result from the cache if it is still valid, and otherwise has it checked."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import ddllint
from ddllint.checking.run.ambiguity import traits_of
from ddllint.checking.run.results import RootResult, pack, unpack
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.checking.run.workers import check_roots
from ddllint.workspace.cache import Store, Summaries, cache_folder
from ddllint.workspace.files import digest
from ddllint.workspace.roots import Root
from ddllint.workspace.workspace import Workspace


class ResultCache(Store):
    """Results by root, each valid for one context and for the state of the files that it was made from."""

    def __init__(self, folder: str, workspace: Workspace, settings: object) -> None:
        super().__init__(folder, ".json", settings)
        self.workspace = workspace
        self._answers: dict[tuple[str, ...], str] = {}

    def get(self, root: Root) -> Any:
        try:
            fingerprint, result = self.entries[root.path]
            return result if fingerprint == self._fingerprint(root, result["questions"]) else None
        except (KeyError, TypeError, ValueError):
            return None

    def put(self, root: Root, result: dict[str, Any]) -> None:
        self.entries[root.path] = self._fingerprint(root, result["questions"]), result
        self.changed = True

    def _fingerprint(self, root: Root, questions: Sequence[Sequence[str]]) -> str:
        for question in map(tuple, questions):
            if question not in self._answers:
                self._answers[question] = ascii(self.workspace.answer(*question))
        return digest("".join([ascii(root), *(self._answers[tuple(q)] for q in questions)]).encode())


@contextmanager
def caching(session: Session) -> Iterator[ResultCache]:
    """Let the map use the cache, give the stored results, and save both afterwards."""
    workspace, code = session.workspace, (ddllint.__version__, sys.version, _code_stamp(ddllint.__file__))
    folder = cache_folder(workspace.root, session.options.cache_dir)
    summaries = workspace.summaries = Summaries(folder, ".map", code)
    plugins = [
        (name, version, list(map(_code_stamp, files)))
        for name, (version, files) in session.registry.versions.items()
    ]
    # Messages name files from the working folder, so that counts too.
    results = ResultCache(folder, workspace, (code, plugins, session.options, workspace.trusted, os.getcwd()))
    yield results
    summaries.save()
    results.save()


def results_for(
    subject: Subject, roots: list[Root], jobs: int | None, cache: ResultCache | None
) -> Iterator[RootResult]:
    session, pending = subject.session, []
    for root in roots:
        data = cache.get(root) if cache else None
        if data is None:
            pending.append(root)
        else:
            yield unpack(data, root, session.files)
    # Loaded before any worker starts, so that a plugin which fails to load is reported by this process.
    for language in {session.language_of(root.path).name for root in pending}:
        session.registry.rules.of(language)
    for result in check_roots(subject, pending, jobs):
        if cache and not result.failures and not session.registry.failures:
            result.traits = traits_of(session, result.findings)
            cache.put(result.root, pack(result))
        yield result


def _code_stamp(module: str) -> object:
    """A value that changes when a module or package is edited, as it may be without a new version number."""
    if not os.path.isfile(module):
        return None
    if os.path.basename(module) != "__init__.py":
        with open(module, "rb") as file:
            return digest(file.read())
    stamps, folders = [], [os.path.dirname(module)]
    for folder in folders:
        for entry in os.scandir(folder):
            if entry.name.endswith(".py"):
                stamps.append((entry.path, (status := entry.stat()).st_size, status.st_mtime_ns))
            elif entry.name != "__pycache__" and entry.is_dir(follow_symlinks=False):
                folders.append(entry.path)
    return sorted(stamps)
