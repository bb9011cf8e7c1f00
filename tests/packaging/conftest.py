import re
import shutil
import subprocess
from importlib.metadata import distribution, requires

import pytest

_NOT_SOURCE = shutil.ignore_patterns(
    ".*_cache", ".git", ".venv", "*.egg-info", "*.so", "__pycache__", "build", "dist"
)


def _git(folder, *arguments):
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    subprocess.run(["git", *identity, *arguments], cwd=folder, check=True, capture_output=True)


@pytest.fixture(scope="session")
def git():
    return _git


@pytest.fixture(scope="session")
def clone(repository, tmp_path_factory):
    """The working tree as a repository of its own, so that builds leave the checkout alone."""
    folder = tmp_path_factory.mktemp("clone")
    for name in ("ddllint", "rules", "plugins"):
        shutil.copytree(repository / name, folder / name, ignore=_NOT_SOURCE)
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE", ".pre-commit-hooks.yaml"):
        shutil.copy(repository / name, folder)
    _git(folder, "init")
    _git(folder, "add", ".")
    _git(folder, "commit", "-m", "Snapshot")
    return folder


@pytest.fixture(scope="session")
def own_rules(repository):
    """The files of the example in docs/own-rules.md, by their paths."""
    page = (repository / "docs/own-rules.md").read_text(encoding="utf-8")
    return dict(re.findall(r"(?ms)^```\w+ (\S+)\n(.*?)^```", page))


@pytest.fixture(scope="session")
def libraries(tmp_path_factory):
    """A folder with pip, setuptools and ddllint's dependencies, as the tests' own environment has them.

    A new environment that borrows it is spared fetching and compiling them. The wheel's test does not.
    """
    folder = tmp_path_factory.mktemp("libraries")
    for name in {"pip", "setuptools", *_dependencies("ddllint")}:
        library = distribution(name)
        for top in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
            (folder / top).symlink_to(library.locate_file(top))
    return folder


def _dependencies(name):
    """The direct and indirect ones, without those of extras or other platforms."""
    for requirement in requires(name) or ():
        if ";" not in requirement:
            direct = re.match(r"[\w.-]+", requirement)[0]
            yield direct
            yield from _dependencies(direct)
