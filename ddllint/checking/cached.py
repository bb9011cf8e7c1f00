"""Gives each root's result from the cache if it still holds, and otherwise has it checked."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import ddllint
from ddllint.checking.results import RootResult, pack, unpack
from ddllint.checking.session import Session
from ddllint.checking.workers import check_roots
from ddllint.workspace.cache import Results, Summaries
from ddllint.workspace.files import digest
from ddllint.workspace.roots import Root


@contextmanager
def caching(session: Session) -> Iterator[Results]:
    """Let the map use the cache, give the stored results, and save both afterwards."""
    workspace, code = session.workspace, (ddllint.__version__, sys.version, _code_stamp(ddllint.__file__))
    summaries = workspace.summaries = Summaries(workspace.root, ".map", code)
    plugins = [
        (name, version, list(map(_code_stamp, files)))
        for name, (version, files) in session.registry.versions.items()
    ]
    # Messages name files from the working folder, so that counts too.
    results = Results(workspace, (code, plugins, session.options, workspace.trusted, os.getcwd()))
    yield results
    summaries.save()
    results.save()


def results_for(
    session: Session, roots: list[Root], jobs: int | None, cache: Results | None
) -> Iterator[RootResult]:
    pending = []
    for root in roots:
        data = cache.get(root) if cache else None
        if data is None:
            pending.append(root)
        else:
            yield unpack(data, root, session.files)
    for result in check_roots(session, pending, jobs):
        if cache and not result.failures:
            cache.put(result.root, pack(result))
        yield result


def _code_stamp(module: str) -> object:
    """Code under development changes without a new version number."""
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
