import sys
import tomllib

import pytest
from titles import cases

SCHEMA = "struct Box { int width; }; struct Pen { int size; };"
DATA = "Box box = { 1 }; Pen pen = {};"
VIRTUAL = "include <lib:/schema.ddl>" + DATA


def is_pinned(project):
    result = project.run("check")
    return result.returncode == 0 and "Inferred" not in result.stderr and "generated" not in result.stderr


def test_it_pins_contexts_and_never_overwrites(project):
    project.write({"lib/schema.ddl": SCHEMA, "a.box.ddl": DATA, "x/b.box.ddl": DATA, "[odd] имя.ddl": DATA})
    project.write({"v.ddl": VIRTUAL, "plain.ddl": "include <made/deps.ddl>", ".gitignore": "made"})
    assert "Inferred 4 contexts" in project.run("check").stderr
    assert project.run("init").returncode == 0
    config = project.read("ddllint.toml")
    assert ('"*.box.ddl"' in config, "\r" in config, is_pinned(project)) == (True, False, True)
    again = project.run("init", cwd="x")
    assert (again.returncode, again.stdout, project.read("ddllint.toml")) == (2, "", config)
    assert "nothing to pin" in again.stderr


@cases("data", {"an inferred prelude": DATA, "a virtual include": VIRTUAL})
def test_an_alternative_is_written_beside_the_choice(project, data):
    project.write({"lib/schema.ddl": SCHEMA, "old/x/schema.ddl": SCHEMA.replace("int width;", "")})
    result = project.write({"docs/a.ddl": data}).run("init")
    assert "Chose lib/schema.ddl over old/x/schema.ddl" in result.stderr
    assert '\n# alternative: "old/x/schema.ddl"' in project.read("ddllint.toml")
    assert is_pinned(project)


@pytest.mark.parametrize(("name", "table"), [("ddllint.toml", ""), ("pyproject.toml", "tool.ddllint.")])
def test_entries_for_a_config_that_exists_can_be_appended(project, name, table):
    config = f'[{table}include-map]\n[[{table}context]]\nfiles = ["a.ddl"]\nint-bits = 64\n'
    project.write({name: config, "lib/schema.ddl": SCHEMA, "v.ddl": VIRTUAL})
    result = project.write({"a.ddl": DATA + "int big = 5000000000;"}).run("init")
    assert project.read(name) == config
    assert tomllib.loads(result.stdout)
    assert is_pinned(project.write({name: config + result.stdout}))


def test_files_under_a_config_of_their_own_are_pinned_there(project):
    project.write({"schema.ddl": SCHEMA, "a.ddl": DATA, "p/b.ddl": DATA, "p/ddllint.toml": ""})
    assert "p has a config of its own" in project.run("init").stderr
    assert is_pinned(project.write({"p/ddllint.toml": project.run("init", cwd="p").stdout}))


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have no such names")
@pytest.mark.parametrize(
    ("schema", "data"),
    [("a\\b.ddl", DATA), ("\udcff.ddl", DATA), ("a\\b/schema.ddl", VIRTUAL)],
    ids=["backslash", "not UTF-8", "backslash in a virtual folder"],
)
def test_a_schema_that_no_config_can_name_stays_inferred(project, schema, data):
    project.write({schema: SCHEMA, "a.ddl": data, "n.ddl": "type N = int;", "b\\\x7f.ddl": "N n = 1;"})
    result = project.run("init")
    assert "pins the context of 1 file" in result.stderr
    assert "is still inferred: a config cannot name it" in result.stderr
    result = project.run("check")
    assert (result.returncode, "Inferred 1 context" in result.stderr) == (0, True), result.stderr
