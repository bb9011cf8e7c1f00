"""A project folder to run the command in, and the reference corpus where it is at hand."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings
from running import in_new_process, in_this_process

REPOSITORY = Path(__file__).resolve().parent.parent
SHARED = REPOSITORY.parent / "shared"
# Python reads these variables only as it starts.
STARTUP_VARIABLES = ("PYTHON", "LC_", "LANG")

# Without bytecode each new process would compile ddllint again, which takes longer than most tests.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class Project:
    def __init__(self, folder):
        self.folder = folder

    def write(self, files):
        for name, content in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self

    def read(self, name):
        return (self.folder / name).read_bytes().decode()

    def git(self, *arguments, cwd=".", check=True):
        if shutil.which("git") is None:
            pytest.skip("there is no git")
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
        command = ["git", *identity, "-c", "protocol.file.allow=always", *map(str, arguments)]
        return subprocess.run(command, cwd=self.folder / cwd, capture_output=True, check=check)

    def commit(self, cwd="."):
        """Commit everything, in a new repository if need be."""
        for arguments in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "test", "--allow-empty"]):
            self.git(*arguments, cwd=cwd)
        return self

    def link(self, name, target):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.symlink_to(target)
        return self

    def run(self, *arguments, cwd=".", stdin=None, env=None, new_process=False):
        """Run the command in this process, unless `new_process` or a variable in `env` needs a new one."""
        inherited = {key: value for key, value in os.environ.items() if not key.endswith("_COLOR")}
        new_process = new_process or any(key.startswith(STARTUP_VARIABLES) for key in env or {})
        result = (in_new_process if new_process else in_this_process)(
            list(map(str, arguments)), self.folder / cwd, stdin, {**inherited, **(env or {})}
        )
        assert "Traceback" not in result.stderr
        assert "internal error" not in result.stderr
        return result

    def findings(self, *arguments, **options):
        result = self.run("check", "--output-format", "json", *arguments, **options)
        assert result.returncode in (0, 1), result.stderr
        return json.loads(result.stdout)["findings"]

    def places(self, *arguments, **options):
        """The findings as `path:line:rule`."""
        return [f"{f['path']}:{f['line']}:{f['rule']}" for f in self.findings(*arguments, **options)]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call():
    """Windows makes links only with a privilege, or under Wine not at all."""
    if os.name != "nt":
        return (yield)
    with mock.patch.object(Path, "symlink_to", _link_or_skip):
        return (yield)


def _link_or_skip(path, target):
    with contextlib.suppress(OSError):
        os.symlink(target, path)
    if not path.is_symlink():
        pytest.skip("this system makes no symbolic links")


@pytest.fixture
def project(tmp_path):
    folder = tmp_path.resolve() / "project"
    folder.mkdir()
    return Project(folder)


@pytest.fixture(scope="session")
def repository():
    return REPOSITORY


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the reference corpus and specifications are not beside the checkout, in ../shared")
    return SHARED


@pytest.fixture
def corpus(shared, tmp_path):
    """A writable copy of the corpus."""
    folder = shutil.copytree(
        shared / "corpus/ccore", tmp_path.resolve() / "ccore", copy_function=shutil.copyfile
    )
    for path in [folder, *folder.rglob("*")]:
        path.chmod(0o755)
    return Project(folder)
