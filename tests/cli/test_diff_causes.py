"""In a generated program with two edits, each changed value is blamed on one of the two."""

import json
from random import Random

import pytest
from value_programs import LITERAL, workspace

# By name, the text before, the text after, and the definition that it is in.
EDITS = {
    "a constant": ("Base = 3", "Base = 4", "#Base"),
    "a length": ("Size = 3", "Size = 4", "#Size"),
    "an index": ("int Pick = 0", "int Pick = 1", "#Pick"),
    "a default": ("int c = 5", "int c = 500", "#Cell.c"),
    "a field's type": ("text c;", "int c;", "#Wide.c"),
    "an alias": ("Row = Cell[Size]", "Row = Wide[Size]", "#Row"),
    "a constant's type": ("Box box", "Crate box", "#box"),
    "a field in front": ("Cell { int a", "Cell { int z; int a", "#Cell"),
    "a new binding": ("scope C { Row", "scope C { int Ink = 55; Row", "#C#Ink"),
    "a removed binding": ("int Ink = 9;", "", "#A#Ink"),
    "a removed target": ("Row spare = {};", "", "#C#spare"),
    "a pointer": ("?spare + ?Pick", "?spare + 2", "#Box.home"),
}


@pytest.mark.parametrize("name", EDITS)
def test_the_cause_is_an_edit(project, name):
    random = Random(name)
    files = {file: LITERAL.sub(r"\2", text) for file, text in workspace(random).items()}
    project.write(files).commit()
    edits = [EDITS[name], random.choice(list(EDITS.values()))]
    for before, after, _ in edits:
        files = {file: text.replace(before, after) for file, text in files.items()}
    changes = json.loads(project.write(files).run("diff", "--output-format", "json").stdout)["changes"]
    assert changes
    assert {change["cause"] for change in changes} <= {cause for _, _, cause in edits}
