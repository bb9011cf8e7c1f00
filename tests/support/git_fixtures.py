"""A git repository to compare revisions in."""

import functools
import json
import re

import pytest


def pytest_configure(config):
    config.addinivalue_line("markers", "git: it may use a real repository; CI runs these on reftable too")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "repo" in getattr(item, "fixturenames", ()) or _module_runs_git(item.path):
            item.add_marker("git")


@functools.cache
def _module_runs_git(path):
    """A test may reach git through any helper of its module, so all tests of such a module are marked."""
    return re.search(rb'\bgit\(|\.commit\(|\["git"', path.read_bytes()) is not None


class Repository:
    """A project under real git."""

    def __init__(self, project):
        self.project, self.folder = project, project.folder
        self.read, self.run, self.places = project.read, project.run, project.places
        self.git("init", "--initial-branch=main")

    def git(self, *arguments, cwd="."):
        return self.project.git(*arguments, cwd=cwd).stdout.decode().strip()

    def write(self, files):
        self.project.write(files)
        return self

    def commit(self, files=None):
        self.project.write(files or {}).commit()
        return self

    def changes(self, *arguments, **options):
        result = self.run("diff", "--output-format", "json", *arguments, **options)
        assert result.returncode in (0, 1), result.stderr
        changes = json.loads(result.stdout)["changes"]
        assert result.returncode == bool(changes)
        return changes

    def paths(self, *arguments, **options):
        """The changes as `root:path`."""
        return [f"{change['root']}:{change['path']}" for change in self.changes(*arguments, **options)]


@pytest.fixture(params=["files", "reftable"])
def ref_format(request, project, monkeypatch):
    """Name it before `repo`, to run a test with each way in which git stores refs."""
    if request.param == "reftable" and b"ref-format" not in _help_of_init(project):
        pytest.skip("reftable needs git 2.45")
    monkeypatch.setenv("GIT_DEFAULT_REF_FORMAT", request.param)
    return request.param


def _help_of_init(project):
    done = project.git("init", "-h", check=False)
    return done.stdout + done.stderr


@pytest.fixture
def repo(project):
    return Repository(project)
