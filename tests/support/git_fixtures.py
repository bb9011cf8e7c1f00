"""A git repository to compare revisions in."""

import json

import pytest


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


@pytest.fixture
def repo(project):
    return Repository(project)
