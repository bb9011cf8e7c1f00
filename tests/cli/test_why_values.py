"""What `ddllint why` says about values: their origin, and those that they affect in every root."""

import json

import pytest

SCHEMA = "int Limit = 3;\nint Unused = 4;\nstruct Job { int tries = Limit; int delay = ?Delay; };\n"
USER = "int Delay = 5; Job job = {};"


def ask(project, *arguments):
    return json.loads(project.run("why", *arguments, "--output-format", "json").stdout)


def affected(project, *arguments):
    return [f"{one['root']} {one['path']}" for one in ask(project, *arguments)["affected_values"]]


def test_a_field_has_its_value_and_the_chain_that_produced_it(project, repository):
    result = project.run("why", "menu.ddl", "heading.color", cwd=repository / "examples/menu")
    assert result.stdout.splitlines()[:4] == [
        "#Night#heading.color = 15790320",
        "  copied from #Night#plain.color      menu.ddl:13:19",
        "  the default of Style.color, `?Ink`  types.ddl:7:17",
        "  bound to #Night#Ink = 0F0F0F0h      menu.ddl:11:9",
    ]


def test_a_struct_from_a_default_does_not_need_nothing(corpus):
    output = corpus.run("why", "vtools/Book/docs/test.book.ddl", "Page1#page.list[0].inner").stdout
    assert "the default of Frame.inner, `?DefaultInner`" in output
    assert "bound to #Page1#DefaultInner = { .x = 20, .y = 10 }" in output
    assert "nothing" not in output


def test_each_step_has_its_own_value_and_place(project):
    project.write({"a.ddl": "int[] a = { 7, 300 };\nint i = 1;\nuint8 b = uint8(a[i]);\ntext t = b;"})
    answer = ask(project, "a.ddl", "t")
    assert answer["value"] == "44"
    assert [(s["kind"], s["name"], s["value"], s["line"], s["depth"]) for s in answer["origin"]] == [
        ("conversion", "#b", 44, 4, 0),
        ("written", "#b", 44, 3, 0),
        ("input", "#i", 1, 2, 1),
        ("input", "#a[1]", 300, 1, 1),
    ]


def test_a_path_may_follow_pointers(project):
    text = "struct Db { text host; }; struct Web { Db *db; }; Db db = { 'h' }; Web web = { &db };"
    answer = ask(project.write({"a.ddl": text + "text url = web.db->host + '/';"}), "a.ddl", "web.db->host")
    assert (answer["name"], answer["value"]) == ("#db.host", "h")
    assert answer["affected_values"] == [{"root": "a.ddl", "path": path} for path in ("#db.host", "#url")]


WAYS_TO_USE_A_SCHEMA = {
    "include": "include <s.ddl>\n",
    "inferred prelude": "",
    "prelude comment": "// ddllint: prelude=s.ddl\n",
}


@pytest.mark.parametrize("asked", ["s.ddl", "b.ddl"])
@pytest.mark.parametrize("way", WAYS_TO_USE_A_SCHEMA)
def test_every_root_that_uses_the_file_is_searched(project, way, asked):
    head = WAYS_TO_USE_A_SCHEMA[way]
    project.write({"s.ddl": SCHEMA, "a.ddl": head + USER, "b.ddl": head + USER + "Job own = { 1 };"})
    assert sorted(affected(project, asked, "Limit")) == [
        "a.ddl #Limit",
        "a.ddl #job.tries",
        "b.ddl #Limit",
        "b.ddl #job.tries",
    ]
    assert sorted(affected(project, asked, "Unused")) == ["a.ddl #Unused", "b.ddl #Unused"]
    assert "A change to it affects nothing." in project.run("why", asked, "Unused").stdout


@pytest.mark.parametrize(
    "files",
    [
        {"ddllint.toml": '[[context]]\nfiles = ["a.ddl"]\nprelude = ["s.ddl"]', "a.ddl": "int x = Limit;"},
        {"a.ddl": "// ddllint: prelude=s.ddl\nint x = Limit;"},
    ],
    ids=["config", "comment"],
)
def test_a_prelude_without_types_has_users_too(project, files):
    project.write({"s.ddl": "int Limit = 3;", **files})
    assert affected(project, "s.ddl", "Limit") == ["a.ddl #Limit", "a.ddl #x"]


def test_a_prelude_on_the_command_line_leaves_the_other_roots_their_own(project):
    project.write({"s.ddl": SCHEMA, "a.ddl": "int x = Limit;", "b.ddl": "include <s.ddl>\n" + USER})
    assert affected(project, "a.ddl", "Limit", "--prelude", "s.ddl") == [
        "a.ddl #Limit",
        "a.ddl #x",
        "b.ddl #Limit",
        "b.ddl #job.tries",
    ]


def test_one_text_that_is_included_twice_changes_in_both_scopes(project):
    text = "scope A { include <s.ddl> } scope B { include <s.ddl> int y = x; }"
    assert affected(project.write({"s.ddl": "int x = 1;", "a.ddl": text}), "a.ddl", "A#x") == [
        "a.ddl #A#x",
        "a.ddl #B#x",
        "a.ddl #B#y",
    ]


def test_a_default_and_a_type_affect_the_values_that_have_them(project):
    project.write({"s.ddl": SCHEMA, "a.ddl": "int x = 1; include <s.ddl>", "b.ddl": "include <s.ddl>" + USER})
    assert affected(project, "s.ddl", "Job.delay") == ["b.ddl #job.delay"]
    assert affected(project, "s.ddl", "Job") == ["b.ddl #job.tries", "b.ddl #job.delay"]


def test_a_pointer_in_another_root_is_not_nothing(project):
    project.write({"s.ddl": SCHEMA, "a.ddl": "include <s.ddl>", "b.ddl": "include <s.ddl> int *p = &Unused;"})
    output = project.run("why", "a.ddl", "Unused").stdout
    assert "It is also used in 1 other root:\n  b.ddl: #p\n" in output
    assert "nothing" not in output


def test_a_root_that_cannot_be_evaluated_is_named(project):
    project.write(
        {"s.ddl": SCHEMA, "a.ddl": "include <s.ddl>", "b.ddl": "include <s.ddl> include <gone.ddl>"}
    )
    output = project.run("why", "a.ddl", "Unused").stdout
    assert "could not be evaluated in full:\n  b.ddl\n" in output
    assert "nothing" not in output
    assert ask(project, "a.ddl", "Unused")["unevaluated_roots"] == ["b.ddl"]


@pytest.mark.parametrize("roots", [1, 3, 30])
def test_the_text_fits_a_screen_unless_all_is_asked_for(project, roots):
    user = "include <s.ddl> int Delay = 1; Job[50] jobs = {};"
    project.write({"s.ddl": SCHEMA, **{f"r{number}.ddl": user for number in range(roots)}})
    short = project.run("why", "s.ddl", "Limit").stdout
    assert f"affects {roots * 50:,} other values in {roots} root" in short
    assert len(short.splitlines()) <= 30
    assert project.run("why", "s.ddl", "Limit", "--show-all").stdout.count("].tries\n") == roots * 50


def test_a_long_chain_of_computations_needs_no_stack(project):
    project.write({"a.ddl": "int c0 = 0;" + "".join(f"int c{i + 1} = c{i} + 1;" for i in range(2000))})
    answer = ask(project, "a.ddl", "c1000", "--depth", 0)
    assert (len(answer["origin"]), len(answer["affected_values"])) == (2000, 1001)


@pytest.mark.parametrize("name", ["a", "c", "list", "list.v", "Node", "Node.next", "List.v", "missing"])
def test_what_failed_can_be_asked_about(menu, name):
    result = menu.run("why", "broken.ddl", name)
    assert result.returncode == 1
    assert "could not be evaluated in full" in result.stdout
    assert ask(menu, "broken.ddl", name)["version"] == 1


def test_a_name_is_the_fragment_s_own_before_it_is_the_root_s(project):
    project.write({"lib.ddl": "int x = 1;", "a.ddl": "scope L { include <lib.ddl> } int x = L#x;"})
    assert ask(project, "lib.ddl", "x")["name"] == "#L#x"
    assert ask(project, "lib.ddl", "#x")["name"] == "#x"


def test_a_namesake_in_another_root_is_not_the_value_itself(project):
    roots = {"a.ddl": "include <lib.ddl>", "b.ddl": "scope L { include <lib.ddl> } int x = L#x;"}
    project.write({"lib.ddl": "int x = 1;", **roots})
    assert "2 other values in 1 root:\n  b.ddl\n    #L#x\n    #x\n" in project.run("why", "a.ddl", "x").stdout


def test_the_copy_of_an_empty_array_is_affected(project):
    project.write({"a.ddl": "int[] none = {}; struct S { int[] list = none; }; S s = {}; S own = { {} };"})
    assert affected(project, "a.ddl", "none") == ["a.ddl #none", "a.ddl #s.list"]


def test_a_root_that_may_have_another_schema_is_named(project):
    project.write({"x/s.ddl": SCHEMA, "y/s.ddl": SCHEMA.replace("3", "4"), "z/a.ddl": USER})
    answers = [ask(project, f"{folder}/s.ddl", "Limit") for folder in "xy"]
    assert sorted(answer["unevaluated_roots"] for answer in answers) == [[], ["z/a.ddl"]]
    output = "".join(project.run("why", f"{folder}/s.ddl", "Unused").stdout for folder in "xy")
    assert "whose schema is uncertain:\n  z/a.ddl\n" in output
