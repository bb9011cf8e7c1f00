"""`ddllint why`."""

import json


def ask(project, *arguments):
    return json.loads(project.run(*arguments, "--output-format", "json").stdout)


def names(items):
    return {item["name"] for item in items}


def test_needs_take_in_fields_but_not_the_rest_of_a_scope(menu):
    answer = ask(menu, "why", "menu.ddl", "Big#size")
    assert names(answer["needs"]) == {"#Night#plain", "#Night#Ink", "#Style", "#Style.color", "#Style.size"}
    assert answer["affects"] == []


def test_a_change_travels_through_bindings_and_pointers(menu):
    affects = ask(menu, "why", "menu.ddl", "Day#Ink")["affects"]
    assert [(item["name"], item["distance"], item["edge"]["kind"]) for item in affects] == [
        ("#Day#plain", 1, "binds"),
        ("#quit", 2, "points-to"),
        ("#open", 3, "points-to"),
    ]
    assert names(ask(menu, "why", "menu.ddl", "Day#Ink", "--depth", 1)["affects"]) == {"#Day#plain"}


def test_a_read_through_a_pointer_is_a_need(project):
    project.write({"a.ddl": "int x = 1; int *p = &x; int y = *p;"})
    assert "#y reads #x" in project.run("why", "a.ddl", "y").stdout


def test_a_path_is_found_in_either_direction(menu):
    forward, backward = (
        ask(menu, "why", "menu.ddl", *ends) for ends in (("quit", "Day#Ink"), ("Day#Ink", "quit"))
    )
    assert [step["target"] for step in forward["steps"]] == ["#Day#plain", "#Day#Ink"]
    assert (forward["reversed"], backward["reversed"], backward["steps"]) == (False, True, forward["steps"])
    assert "Neither" in menu.run("why", "menu.ddl", "alone", "open").stdout


def test_the_path_to_itself_is_a_cycle(menu):
    assert [step["target"] for step in ask(menu, "why", "broken.ddl", "a", "a")["steps"]] == ["#b", "#a"]
    assert ask(menu, "why", "broken.ddl", "fine", "fine")["steps"] == []


def test_files_and_unresolved_names_can_be_asked_about(menu):
    assert names(ask(menu, "why", "menu.ddl", "types.ddl")["affects"]) == {"menu.ddl"}
    assert names(ask(menu, "why", "broken.ddl", "missing")["affects"]) == {"#a", "#b", "#c"}


def test_a_wrong_name_gets_advice(menu):
    for name, advice in (("opne", "did you mean `open`"), ("Ink", "could be #Day#Ink, #Night#Ink")):
        result = menu.run("why", "menu.ddl", name)
        assert (result.returncode, result.stdout) == (2, "")
        assert advice in result.stderr


def test_a_long_chain_needs_no_stack(project):
    project.write({"a.ddl": "int c0 = 0;" + "".join(f"int c{i + 1} = c{i};" for i in range(3000))})
    assert len(ask(project, "why", "a.ddl", "c3000")["needs"]) == 3000


def test_what_a_type_holds_without_needing_it_is_listed(project):
    project.write({"a.ddl": "struct S { int a; const int Most = 9; };"})
    assert "It has 1 constant:\n  #S#Most\n" in project.run("why", "a.ddl", "S").stdout


def test_depth_zero_does_not_claim_that_nothing_is_needed(menu):
    output = menu.run("why", "menu.ddl", "open", "--depth", 0).stdout
    assert output.startswith("constant #open: Item  menu.ddl:3:6\n")
    assert "nothing" not in output
