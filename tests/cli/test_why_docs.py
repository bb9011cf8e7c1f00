"""The commands of docs/why.md print what it shows."""

import re
import shlex
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[2] / "docs/why.md").read_text(encoding="utf-8")
SHOWN = dict(re.findall(r"(?s)```console\n\$ ddllint (.*?)\n(.*?)```", PAGE))


@pytest.mark.parametrize("command", SHOWN)
def test_a_command_prints_what_the_page_shows(project, repository, command):
    files = (repository / "examples/menu").glob("*.ddl")
    project.write({f"examples/menu/{file.name}": file.read_bytes() for file in files})
    assert project.run(*shlex.split(command)).stdout == SHOWN[command]
