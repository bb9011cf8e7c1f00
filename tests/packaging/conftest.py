import re
import shutil
import subprocess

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
