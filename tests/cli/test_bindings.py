"""`ddllint bindings`."""

import json


def bindings(project):
    return json.loads(project.run("bindings", "a.ddl", "--output-format", "json").stdout)["bindings"]


def test_bindings_show_each_use_with_places(menu):
    result = menu.run("bindings", "menu.ddl")
    assert result.returncode == 0
    assert result.stdout.splitlines() == [
        "?Ink in the default of #Style.color  types.ddl:1:28",
        "  #Day#plain (menu.ddl:1:40) -> #Day#Ink (menu.ddl:1:17)",
        "  #Night#plain (menu.ddl:2:42) -> #Night#Ink (menu.ddl:2:19)",
    ]


def test_a_plain_default_fixes_the_binding(project):
    text = (
        "struct S { int a = ?X; }; struct T { S s; }; int X = 1; scope A { int X = 2; T t = {}; T u = {{}}; }"
    )
    (late,) = bindings(project.write({"a.ddl": text}))
    uses = {use["user"]: (use["constant"]["name"], use["fixed_by"]) for use in late["uses"]}
    assert uses["#A#t"] == ("#X", "#T.s")
    assert uses["#A#u"] == ("#A#X", None)


def test_every_use_in_a_list_and_an_unused_name_are_shown(project):
    project.write(
        {"a.ddl": "struct S { int a = ?X + ?X; }; struct U { int b = ?Y; }; int X = 1; S[] s = {{},{}};"}
    )
    used, unused = bindings(project)
    assert [use["part"] for use in used["uses"]] == ["#s[0]", "#s[1]"]
    assert (unused["name"], unused["uses"]) == ("Y", [])


def test_bindings_go_as_far_as_errors_allow(menu):
    result = menu.run("bindings", "broken.ddl")
    assert result.returncode == 1
    assert "-> nothing, seen from the global scope" in result.stdout
    assert "error[unbound-qname]" in result.stderr


def test_a_folder_has_the_uses_in_all_its_programs_once(project):
    schema = "struct S { int a = ?X; }; scope Own { int X = 0; S s = {}; }"
    user = "include <s.ddl> int X = 1; S s = {};"
    project.write(
        {"d/s.ddl": schema, "d/a.ddl": user, "d/b.ddl": user, "e/c.ddl": "struct T { int b = ?Y; };"}
    )
    (late,) = json.loads(project.run("bindings", "d", "--output-format", "json").stdout)["bindings"]
    assert [use["path"] for use in late["uses"]] == ["d/s.ddl", "d/a.ddl", "d/b.ddl"]
