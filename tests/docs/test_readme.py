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


def block(repository, start):
    return re.search(rf"{start}(.*?)```", (repository / "README.md").read_text(encoding="utf-8"), re.DOTALL)[
        1
    ]


def test_the_schema_change_is_caught_and_migrated(shell, repository):
    steps = block(repository, "```console\n").split("$ ")[1:]
    assert len(steps) == 4
    for command, _, shown in (step.partition("\n") for step in steps):
        assert shown in shell(f"{command} 2>&1").stdout


def test_the_commands_of_daily_use(shell, repository):
    runs = [shell(line) for line in block(repository, "on your path:\n\n```sh\n").splitlines()]
    assert [run.returncode for run in runs] == [1, 1, 0, 0, 0, 0, 0]


def test_every_page_is_listed_and_every_link_leads_somewhere(repository):
    pages = [repository / "README.md", *(repository / "docs").glob("*.md")]
    texts = {page: re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8")) for page in pages}
    assert all(f"(docs/{page.name})" in texts[pages[0]] for page in pages[1:])
    for page, text in texts.items():
        for name, anchor in re.findall(
            r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`\n]*`", "", text)
        ):
            target = (page.parent / name).resolve() if name else page
            assert target.exists(), (page.name, name)
            headings = re.findall(r"(?m)^#+ (.*)", texts.get(target, ""))
            anchors = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
            assert not anchor or anchor in anchors, (page.name, name, anchor)
