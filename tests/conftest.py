"""Settings and fixtures for all tests. The helpers that they share are in support/."""

import contextlib
import json
import os
import shutil
import sys
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings
from projects import Project
from sampling import is_thorough, register_profiles

pytest_plugins = ["git_fixtures", "graph_fixtures", "savings"]

REPOSITORY = Path(__file__).resolve().parent.parent
SHARED = REPOSITORY.parent / "shared"

# Without bytecode each new process would compile ddllint again, which takes longer than most tests.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
# The installs that tests make import few of their modules, and would spend seconds on compiling them all.
os.environ["PIP_COMPILE"] = "0"
os.environ["GIT_CONFIG_GLOBAL"] = str(REPOSITORY / "tests/support/gitconfig")

register_profiles()
settings.load_profile("quick")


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


@pytest.fixture
def ide(project):
    from editing import Ide

    return Ide(project)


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


@pytest.fixture
def small_corpus(corpus):
    """In a quick run, the corpus lacks its seven large generated files, which take most of the time."""
    if not is_thorough():
        for path in list(corpus.folder.rglob("*.ddl")):
            if path.stat().st_size > 64 * 1024:
                path.unlink()
    return corpus


@pytest.fixture
def manifest(shared, small_corpus):
    """What the reference engine makes of each file of `small_corpus`."""
    rows = json.loads((shared / "corpus/manifest.json").read_bytes())
    return [row for row in rows if (small_corpus.folder / row["path"]).exists()]
