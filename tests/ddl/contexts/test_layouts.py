"""Ordinary layouts get no false alarm, and a wrong guess is explained."""

import pytest

COLOR = "struct Color { int r; };"
THEME = "struct Theme { Color fg; }; Theme t = {};"


def preludes(project, root):
    lines = project.run("check", "-v", root).stderr.splitlines()
    inferred = "".join(line for line in lines if line.startswith(f"{root}: inferred"))
    return [part.rstrip(", ") for part in inferred.split("prelude ")[1:]]


@pytest.mark.parametrize("data", ["d.ddl", "sub/d.ddl"])
def test_a_schema_beside_or_above_a_file_is_taken_for_one_type(project, data):
    project.write({"s.ddl": COLOR, data: THEME}).commit()
    assert (project.places(), preludes(project, data)) == ([], ["s.ddl"])
    project.write({"s.ddl": COLOR.replace("int r", "int r = 77")})
    assert "77" in project.run("diff").stdout
    assert project.write({"s.ddl": "struct Paint {};"}).places("s.ddl") == [f"{data}:1:unresolved-name"]


def test_so_is_one_with_constants_that_the_file_uses(project):
    project.write({"s.ddl": COLOR + "Color Red = { 255 };", "d.ddl": THEME.replace("{}", "{ Red }")})
    assert project.places() == []


@pytest.mark.parametrize(
    "files",
    [
        {"other/s.ddl": COLOR, "d.ddl": THEME},
        {"s.ddl": COLOR + "Color mine = {};", "d.ddl": THEME},
        {"s.ddl": COLOR, "t.ddl": "struct Pen {};", "d.ddl": "include <t.ddl> Pen p = {}; Color c = {};"},
    ],
    ids=["a schema elsewhere", "a program of its own", "a file that includes its types"],
)
def test_one_type_is_otherwise_too_little(project, files):
    (finding,) = project.write(files).findings()
    assert (finding["rule"], finding["related"][0]["path"][-5:]) == ("unresolved-name", "s.ddl")


def test_a_second_schema_beside_a_file_is_taken_for_one_type(project):
    project.write(
        {"s.ddl": COLOR + "struct Font {};", "t.ddl": "struct Doc {}; struct Page {}; struct Link {};"}
    )
    assert project.write({"d.ddl": "Doc d = {}; Page p = {}; Color c = {};"}).places() == []


def test_a_prelude_gets_its_own_missing_type_from_beside_the_data(project):
    project.write({"s.ddl": COLOR + "struct Font {};", "t.ddl": "struct Theme { Color fg; };"})
    assert project.write({"d.ddl": "Theme t = {};"}).places() == []


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"s.ddl": "struct Point {};", "d.ddl": "struct Point3 { Point xy; }; Point3 p = {};"}, []),
        (
            {
                "s.ddl": "struct Point {};",
                "t.ddl": "struct Point3 {};",
                "d.ddl": "Point a = {}; Point3 b = {};",
            },
            [],
        ),
        (
            {
                "lib/s.ddl": "struct Point {}; struct Rect {};",
                "d.ddl": "struct Point3 { Point xy; }; struct Rect3 { Rect xy; }; Point3 p = {};",
            },
            [],
        ),
        (
            {"lib/s.ddl": "struct Point {};", "d.ddl": "struct Point3 {}; Point3 p = {}; Point q = {};"},
            ["d.ddl:1:unresolved-name"],
        ),
        (
            {
                "s.ddl": "struct Point {};",
                "t.ddl": "struct Point3 {};",
                "d.ddl": "include <t.ddl> Point3 p = {}; Point q = {};",
            },
            ["d.ddl:1:unresolved-name"],
        ),
        (
            {
                "lib/s.ddl": "struct Point {};",
                "t.ddl": "struct Point3 {}; struct Cube {};",
                "d.ddl": "Point3 p = {}; Cube c = {}; Point q = {};",
            },
            ["d.ddl:1:unresolved-name"],
        ),
    ],
)
def test_an_exact_definition_outranks_a_resemblance(project, files, expected):
    assert project.write(files).places() == expected
    project.run("check", "--fix", "--unsafe-fixes")
    assert project.read("d.ddl") == files["d.ddl"]


@pytest.mark.parametrize("head", ["", "//include <t.ddl>\n", "include <pretext:/t.ddl>\n"])
@pytest.mark.parametrize("struct", ["{0}", "Config"])
def test_parallel_projects_have_their_own_schemas(project, head, struct):
    for name in ("client", "server", "proxy"):
        own = struct.format(name.title())
        project.write({f"{name}/ddl/t.ddl": f"struct Key {{}}; struct {own} {{ int {name}; }};"})
        project.write({f"{name}/run/c.ddl": f"{head}Key k = {{}}; {own} c = {{ .{name} = 1 }};"})
    assert project.places() == project.places("client/run/c.ddl") == project.places("server/ddl/t.ddl") == []


@pytest.mark.parametrize(
    "other",
    [
        {"b/src/t.ddl": "struct Key {}; struct Server {};", "doc/b.ddl": "Server s = {};"},
        {"b/src/t.ddl": "struct Pen {}; struct Ink {};"},
    ],
)
def test_a_different_schema_of_the_same_name_is_no_alternative(project, other):
    project.write({"a/t.ddl": "struct Key {}; struct Client {};", "doc/a.ddl": "Key k = {}; Client c = {};"})
    assert project.write(other).places() == []


def test_but_one_in_which_a_type_was_renamed_is(project):
    project.write({"a/t.ddl": "struct Key {}; struct Client {};", "doc/a.ddl": "Key k = {}; Client c = {};"})
    project.write({"b/src/t.ddl": "struct Key {}; struct Customer {};"})
    assert project.places() == ["a/t.ddl:1:ambiguous-context"]


@pytest.mark.parametrize(("schema", "data"), [("", ""), ("lib/", "doc/")])
@pytest.mark.parametrize(("constant", "value"), [("int K = 1;", "{ K }"), ("Color K = { 1 };", "K")])
def test_a_file_that_adds_constants_to_a_schema_is_taken_for_it(project, schema, data, constant, value):
    project.write({f"{schema}base.ddl": COLOR, f"{schema}s.ddl": f"include <base.ddl> {constant}"})
    project.write({f"{data}d.ddl": f"Color c = {value};"})
    assert (project.places(), preludes(project, f"{data}d.ddl")) == ([], [f"{schema}s.ddl"])


def test_unless_every_user_of_the_schema_defines_that_constant(project):
    project.write({"base.ddl": COLOR, "d.ddl": "Color c = { K };"})
    project.write({f"{name}.ddl": f"include <base.ddl> int K = 1; Color {name} = {{ K }};" for name in "ab"})
    assert project.places() == ["a.ddl:1:ambiguous-context"]


@pytest.mark.parametrize("data", ["", "int a = 1;", "int a = K;", "struct Own {}; Own o = {};"])
@pytest.mark.parametrize("schema", ["s.ddl", "lib/s.ddl"])
def test_a_hint_is_followed_though_no_type_is_missing(project, data, schema):
    project.write({schema: "// ddllint: needs[int Main]\nint K = 1;", "d.ddl": f"//include <s.ddl>\n{data}"})
    for named in (".", schema):
        found = [(finding["path"], finding["rule"]) for finding in project.findings(named)]
        assert found == [("d.ddl", "contract/missing-constant")]


def test_hinted_constants_go_together_with_inferred_types(project):
    project.write({"lib/s.ddl": COLOR, "k.ddl": "Color Red = { 255 };"})
    project.write(
        {"a.ddl": "//include <k.ddl>\nColor c = Red;", "b.ddl": "//include <k.ddl>\nint r = Red.r;"}
    )
    assert project.places() == []
    assert sorted(preludes(project, "a.ddl")) == sorted(preludes(project, "b.ddl")) == ["k.ddl", "lib/s.ddl"]


@pytest.mark.parametrize("replacement", ["include <v2.ddl>", "int K = 3;", "//include <v2.ddl>"])
def test_a_hint_that_would_define_a_name_twice_is_an_include_that_was_replaced(project, replacement):
    project.write({"v1.ddl": "int K = 1;", "v2.ddl": "int K = 2;"})
    assert project.write({"d.ddl": f"//include <v1.ddl>\n{replacement}\nint a = K;"}).places() == []


def test_a_fragment_that_is_switched_off_is_no_hint(project):
    project.write({"part.ddl": "int x = n;", "a.ddl": "scope A { int n = 1; include <part.ddl> }"})
    assert project.write({"b.ddl": "scope B { int n = 1;\n//include <part.ddl>\n}"}).places() == []


def test_the_same_name_in_another_scope_does_not_stop_a_hint(project):
    project.write({"s.ddl": "int K = 1; int N = 2;", "d.ddl": "//include <s.ddl>\nscope A { int N = K; }"})
    assert project.places() == []


@pytest.mark.parametrize(
    ("head", "fitting", "pin"),
    [
        ("", "lib/other.ddl", "`// ddllint: prelude=../lib/other.ddl` in doc/a.ddl"),
        ("//include <s.ddl>\n", "lib/s.ddl", "`// ddllint: prelude=../lib/s.ddl` in doc/a.ddl"),
        ("include <dev:/s.ddl>\n", "lib/s.ddl", '`"dev:/" = "lib"`'),
    ],
)
def test_the_schema_that_fits_is_named_once_beside_the_errors(project, head, fitting, pin):
    data = head + "Link a = { 1 }; Link b = { 2 };"
    project.write({"s.ddl": "struct Link { int[] at; };", "doc/a.ddl": data, "doc/b.ddl": data})
    project.write({"app/s.ddl": "struct Link { text[] at; };"})
    assert "fit" not in project.run("check").stdout
    project.write({fitting: "struct Link { int at; };"})
    assert [finding["rule"] for finding in project.findings()] == ["type-mismatch"] * 4
    for arguments in ([], ["--show-all"]):
        report = project.run("check", *arguments).stdout
        assert (report.count(f"doc/a.ddl and 1 other file fit {fitting}"), report.count(pin)) == (1, 1)


def test_no_schema_is_named_for_an_error_that_none_takes_away(project):
    project.write({"s.ddl": "struct Link { int[] at; };", "lib/s.ddl": "struct Link { int at; };"})
    assert "lib/s.ddl" not in project.write({"a.ddl": "Link a = { 1 }; int b = 1/0;"}).run("check").stdout


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("include <s.ddl>", ""),
        ("// ddllint: prelude=s.ddl", ""),
        (COLOR, ""),
    ],
)
def test_a_file_that_comes_to_depend_on_a_guess_is_reported(project, before, after):
    project.write({"s.ddl": COLOR, "d.ddl": f"{before}\nColor c = {{}};"}).commit()
    project.write({"d.ddl": f"{after}\nColor c = {{}};"})
    assert project.places() == []
    for named in (".", "d.ddl"):
        assert project.places("--against", "HEAD", named) == ["d.ddl:1:newly-inferred-prelude"]
    project.commit().write({"d.ddl": f"{after}\nColor c = {{ 1 }};"})
    assert project.places("--against", "HEAD") == []


@pytest.mark.parametrize("hint", ["//include <T.ddl>", "/* include <../t.ddl> */"], ids=["name", "path"])
def test_a_hint_is_no_guess(project, hint):
    project.write({"T.ddl": COLOR, "in/d.ddl": "include <../T.ddl>\nColor c = {};"}).commit()
    assert project.write({"in/d.ddl": f"{hint}\nColor c = {{}};"}).places("--against", "HEAD") == []
    assert project.commit().write({"in/d.ddl": "Color c = {};"}).places("--against", "HEAD") == []


def test_a_hint_does_not_excuse_another_prelude(project):
    data = "include <T.ddl>\n{}\nColor c = {{}}; Size s = 1;"
    project.write({"T.ddl": COLOR, "U.ddl": "type Size = int;", "d.ddl": data.format("include <U.ddl>")})
    project.commit().write({"d.ddl": "//" + data.format("")})
    [finding] = project.findings("--against", "HEAD")
    assert (finding["rule"], "`U.ddl`" in finding["message"]) == ("newly-inferred-prelude", True)


def test_a_file_that_starts_to_use_a_schema_is_not(project):
    project.write({"s.ddl": COLOR, "d.ddl": "int a = 1;"}).commit()
    project.write({"d.ddl": "int a = 1; Color c = {};", "new.ddl": "Color c = {};"})
    assert project.places("--against", "HEAD") == []
