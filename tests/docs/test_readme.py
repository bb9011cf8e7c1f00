"""The README's commands are run as they stand, and must print what it shows."""

import os
import re
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(
    sys.platform != "linux", reason="the commands are for a POSIX shell and GNU sed"
)


@pytest.fixture
def shell(project, repository):
    shutil.copytree(repository / "examples", project.folder / "examples")
    project.commit()
    env = {
        **os.environ,
        "PATH": os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"],
        "NO_COLOR": "1",
    }
    return lambda line: subprocess.run(
        line, shell=True, cwd=project.folder, env=env, capture_output=True, text=True
    )


def block_under(repository, heading):
    text = (repository / "README.md").read_text(encoding="utf-8")
    return re.search(rf"## {heading}\n.*?```\w+\n(.*?)```", text, re.DOTALL)[1]


@pytest.mark.parametrize("heading", ["Find mistakes", "Ask where a value comes from", "Change a schema"])
def test_a_session_prints_what_is_shown(shell, repository, heading):
    steps = block_under(repository, heading).split("$ ")[1:]
    assert len(steps) >= 2
    for step in steps:
        command, _, shown = step.partition("\n")
        run = shell(f"{command} 2>&1")
        assert run.returncode in (0, 1) and shown in run.stdout


def test_the_other_commands(shell, repository):
    runs = [shell(line) for line in block_under(repository, "Other commands").splitlines()]
    assert [run.returncode for run in runs] == [1, 1, 0, 0, 0]


def test_every_page_is_listed_and_every_link_leads_somewhere(repository):
    pages = [repository / "README.md", *(repository / "docs").glob("*.md")]
    assert all(f"(docs/{page.name})" in pages[0].read_text(encoding="utf-8") for page in pages[1:])
    pages += [repository / "CHANGELOG.md", repository / "CONTRIBUTING.md"]
    texts = {page: re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8")) for page in pages}
    for page, text in texts.items():
        for name, anchor in re.findall(
            r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`\n]*`", "", text)
        ):
            target = (page.parent / name).resolve() if name else page
            assert target.exists(), (page.name, name)
            headings = re.findall(r"(?m)^#+ (.*)", texts.get(target, ""))
            anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
            assert not anchor or anchor in anchors, (page.name, name, anchor)
