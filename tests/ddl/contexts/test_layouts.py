"""Ordinary layouts get no false alarm, and a wrong guess is explained."""

# A snapshot has whole lines of output, however long they are.
# ruff: noqa: E501

import pytest
from inline_snapshot import snapshot

COLOR = "struct Color { int r; };"
THEME = "struct Theme { Color fg; }; Theme t = {};"


def preludes(project, root):
    lines = project.run("check", "-v", root).stderr.splitlines()
    inferred = "".join(line for line in lines if line.startswith(f"{root}: inferred"))
    return [part.rstrip(", ") for part in inferred.split("prelude ")[1:]]


@pytest.mark.parametrize("data", ["d.ddl", "sub/d.ddl"], ids=["beside", "above"])
def test_a_schema_beside_or_above_a_file_is_taken_for_one_type(project, data):
    project.write({"s.ddl": COLOR, data: THEME}).commit()
    assert (project.places(), preludes(project, data)) == ([], ["s.ddl"])
    project.write({"s.ddl": COLOR.replace("int r", "int r = 77")})
    assert "77" in project.run("diff").stdout
    assert project.write({"s.ddl": "struct Paint {};"}).places("s.ddl") == [f"{data}:1:unresolved-name"]


def test_a_file_beside_the_data_is_taken_for_one_type_if_its_constants_are_used(project, output):
    project.write(
        {
            "s.ddl": COLOR + "Color Red = { 255 };",
            "d.ddl": THEME.replace("{}", "{ Red }"),
        }
    )
    assert output() == snapshot("""\
d.ddl: inferred prelude s.ddl
Checked 2 files: no findings.
""")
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
def test_one_missing_type_is_too_little_to_take_any_other_file(project, output, case, files):
    project.write(files)
    assert (
        output()
        == snapshot(
            {
                "a schema elsewhere": """\
d.ddl:1:16: error[unresolved-name] cannot find `Color`
Checked 2 files: 1 error.
""",
                "a program of its own": """\
d.ddl:1:16: error[unresolved-name] cannot find `Color`
Checked 2 files: 1 error.
""",
                "a file that includes its types": """\
d.ddl:1:29: error[unresolved-name] cannot find `Color`
Checked 3 files: 1 error.
""",
            }
        )[case]
    )
    (finding,) = project.findings()
    assert (finding["rule"], finding["related"][0]["path"][-5:]) == ("unresolved-name", "s.ddl")


def test_a_second_schema_beside_a_file_is_taken_for_one_type(project, output):
    project.write(
        {
            "s.ddl": COLOR + "struct Font {};",
            "t.ddl": "struct Doc {}; struct Page {}; struct Link {};",
            "d.ddl": "Doc d = {}; Page p = {}; Color c = {};",
        }
    )
    assert output() == snapshot("""\
d.ddl: inferred prelude t.ddl, prelude s.ddl
Checked 3 files: no findings.
""")
    assert project.places() == []


def test_a_prelude_gets_its_own_missing_type_from_beside_the_data(project, output):
    project.write(
        {
            "s.ddl": COLOR + "struct Font {};",
            "t.ddl": "struct Theme { Color fg; };",
            "d.ddl": "Theme t = {};",
        }
    )
    assert output() == snapshot("""\
d.ddl: inferred prelude t.ddl, prelude s.ddl
Checked 3 files: no findings.
""")
    assert project.places() == []


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        pytest.param(
            {"s.ddl": "struct Point {};", "d.ddl": "struct Point3 { Point xy; }; Point3 p = {};"},
            [],
            id="beside the data",
        ),
        pytest.param(
            {
                "s.ddl": "struct Point {};",
                "t.ddl": "struct Point3 {};",
                "d.ddl": "Point a = {}; Point3 b = {};",
            },
            [],
            id="two schemas",
        ),
        pytest.param(
            {
                "lib/s.ddl": "struct Point {}; struct Rect {};",
                "d.ddl": "struct Point3 { Point xy; }; struct Rect3 { Rect xy; }; Point3 p = {};",
            },
            [],
            id="two types from elsewhere",
        ),
        pytest.param(
            {"lib/s.ddl": "struct Point {};", "d.ddl": "struct Point3 {}; Point3 p = {}; Point q = {};"},
            ["d.ddl:1:unresolved-name"],
            id="one type from elsewhere",
        ),
        pytest.param(
            {
                "s.ddl": "struct Point {};",
                "t.ddl": "struct Point3 {};",
                "d.ddl": "include <t.ddl> Point3 p = {}; Point q = {};",
            },
            ["d.ddl:1:unresolved-name"],
            id="the similar type is included",
        ),
        pytest.param(
            {
                "lib/s.ddl": "struct Point {};",
                "t.ddl": "struct Point3 {}; struct Cube {};",
                "d.ddl": "Point3 p = {}; Cube c = {}; Point q = {};",
            },
            ["d.ddl:1:unresolved-name"],
            id="the similar type is inferred",
        ),
    ],
)
def test_an_exact_definition_outranks_a_resemblance(project, output, case, files, expected):
    project.write(files)
    assert (
        output()
        == snapshot(
            {
                "beside the data": """\
d.ddl: inferred prelude s.ddl
Checked 2 files: no findings.
""",
                "two schemas": """\
d.ddl: inferred prelude s.ddl, prelude t.ddl
Checked 3 files: no findings.
""",
                "two types from elsewhere": """\
d.ddl: inferred prelude lib/s.ddl
Checked 2 files: no findings.
""",
                "one type from elsewhere": """\
d.ddl:1:34: error[unresolved-name] cannot find a type `Point`
Checked 2 files: 1 error.
""",
                "the similar type is included": """\
d.ddl:1:32: error[unresolved-name] cannot find a type `Point`
Checked 3 files: 1 error.
""",
                "the similar type is inferred": """\
d.ddl:1:29: error[unresolved-name] cannot find a type `Point`
d.ddl: inferred prelude t.ddl
Checked 3 files: 1 error.
""",
            }
        )[case]
    )
    assert project.places() == expected
    project.run("check", "--fix", "--unsafe-fixes")
    assert project.read("d.ddl") == files["d.ddl"]


@pytest.mark.parametrize(
    "head",
    ["", "//include <t.ddl>\n", "include <pretext:/t.ddl>\n"],
    ids=["no mention", "hint", "virtual include"],
)
@pytest.mark.parametrize("struct", ["{0}", "Config"], ids=["different types", "same types"])
def test_parallel_projects_have_their_own_schemas(project, head, struct):
    for name in ("client", "server", "proxy"):
        own = struct.format(name.title())
        project.write({f"{name}/ddl/t.ddl": f"struct Key {{}}; struct {own} {{ int {name}; }};"})
        project.write({f"{name}/run/c.ddl": f"{head}Key k = {{}}; {own} c = {{ .{name} = 1 }};"})
    assert project.places() == project.places("client/run/c.ddl") == project.places("server/ddl/t.ddl") == []


@pytest.mark.parametrize(
    "other",
    [
        pytest.param(
            {"b/src/t.ddl": "struct Key {}; struct Server {};", "doc/b.ddl": "Server s = {};"},
            id="its other type is in use",
        ),
        pytest.param({"b/src/t.ddl": "struct Pen {}; struct Ink {};"}, id="no type in common"),
    ],
)
def test_a_different_schema_of_the_same_name_is_no_alternative(project, output, case, other):
    project.write(
        {
            "a/t.ddl": "struct Key {}; struct Client {};",
            "doc/a.ddl": "Key k = {}; Client c = {};",
            **other,
        }
    )
    assert (
        output()
        == snapshot(
            {
                "its other type is in use": """\
doc/a.ddl: inferred prelude a/t.ddl
doc/b.ddl: inferred prelude b/src/t.ddl
Checked 4 files: no findings.
""",
                "no type in common": """\
doc/a.ddl: inferred prelude a/t.ddl
Checked 3 files: no findings.
""",
            }
        )[case]
    )
    assert project.places() == []


def test_a_schema_of_the_same_name_with_a_renamed_type_is_an_alternative(project, output):
    project.write(
        {
            "a/t.ddl": "struct Key {}; struct Client {};",
            "doc/a.ddl": "Key k = {}; Client c = {};",
            "b/src/t.ddl": "struct Key {}; struct Customer {};",
        }
    )
    assert output() == snapshot("""\
a/t.ddl:1:1: warning[ambiguous-context] the schema of `doc/a.ddl` is a guess: 0 files fail with `a/t.ddl`, and 1 with `b/src/t.ddl`
doc/a.ddl: inferred prelude a/t.ddl
Checked 3 files: 1 warning.
""")
    assert project.places() == ["a/t.ddl:1:ambiguous-context"]


@pytest.mark.parametrize(
    ("schema", "data"),
    [
        pytest.param("", "", id="one folder"),
        pytest.param("lib/", "doc/", id="two folders"),
    ],
)
@pytest.mark.parametrize(
    ("constant", "value"),
    [
        pytest.param("int K = 1;", "{ K }", id="a number"),
        pytest.param("Color K = { 1 };", "K", id="a struct"),
    ],
)
def test_a_file_that_adds_constants_to_a_schema_is_taken_for_it(project, schema, data, constant, value):
    project.write(
        {
            f"{schema}base.ddl": COLOR,
            f"{schema}s.ddl": f"include <base.ddl> {constant}",
            f"{data}d.ddl": f"Color c = {value};",
        }
    )
    assert (project.places(), preludes(project, f"{data}d.ddl")) == ([], [f"{schema}s.ddl"])


def test_a_constant_that_every_user_of_a_schema_defines_is_an_ambiguity(project, output):
    project.write(
        {
            "base.ddl": COLOR,
            "d.ddl": "Color c = { K };",
            **{f"{name}.ddl": f"include <base.ddl> int K = 1; Color {name} = {{ K }};" for name in "ab"},
        }
    )
    assert output() == snapshot("""\
a.ddl:1:1: warning[ambiguous-context] the schema of `d.ddl` is a guess: 0 files fail with `a.ddl`, and 1 with `base.ddl`
d.ddl: inferred prelude a.ddl
Checked 4 files: 1 warning.
""")
    assert project.places() == ["a.ddl:1:ambiguous-context"]


@pytest.mark.parametrize(
    "data",
    ["", "int a = 1;", "int a = K;", "struct Own {}; Own o = {};"],
    ids=["empty", "needs nothing", "needs a constant", "own types"],
)
@pytest.mark.parametrize("schema", ["s.ddl", "lib/s.ddl"], ids=["beside", "below"])
def test_a_hint_is_followed_though_no_type_is_missing(project, data, schema):
    project.write(
        {
            schema: "// ddllint: needs[int Main]\nint K = 1;",
            "d.ddl": f"//include <s.ddl>\n{data}",
        }
    )
    for named in (".", schema):
        found = [(finding["path"], finding["rule"]) for finding in project.findings(named)]
        assert found == [("d.ddl", "contract/missing-constant")]


def test_hinted_constants_go_together_with_inferred_types(project, output):
    project.write(
        {
            "lib/s.ddl": COLOR,
            "k.ddl": "Color Red = { 255 };",
            "a.ddl": "//include <k.ddl>\nColor c = Red;",
            "b.ddl": "//include <k.ddl>\nint r = Red.r;",
        }
    )
    assert output() == snapshot("""\
a.ddl: inferred prelude lib/s.ddl, prelude k.ddl
b.ddl: inferred prelude k.ddl, prelude lib/s.ddl
Checked 4 files: no findings.
""")
    assert project.places() == []
    assert sorted(preludes(project, "a.ddl")) == sorted(preludes(project, "b.ddl")) == ["k.ddl", "lib/s.ddl"]


@pytest.mark.parametrize(
    "replacement",
    ["include <v2.ddl>", "int K = 3;", "//include <v2.ddl>"],
    ids=["by an include", "by a constant", "by a hint"],
)
def test_a_hint_that_would_define_a_name_twice_is_an_include_that_was_replaced(
    project, output, case, replacement
):
    project.write(
        {
            "v1.ddl": "int K = 1;",
            "v2.ddl": "int K = 2;",
            "d.ddl": f"//include <v1.ddl>\n{replacement}\nint a = K;",
        }
    )
    assert (
        output()
        == snapshot(
            {
                "by an include": "Checked 3 files: no findings.\n",
                "by a constant": "Checked 3 files: no findings.\n",
                "by a hint": """\
d.ddl: inferred prelude v1.ddl
Checked 3 files: no findings.
""",
            }
        )[case]
    )
    assert project.places() == []


def test_a_fragment_that_is_switched_off_is_no_hint(project, output):
    project.write(
        {
            "part.ddl": "int x = n;",
            "a.ddl": "scope A { int n = 1; include <part.ddl> }",
            "b.ddl": "scope B { int n = 1;\n//include <part.ddl>\n}",
        }
    )
    assert output() == snapshot("Checked 3 files: no findings.\n")
    assert project.places() == []


def test_the_same_name_in_another_scope_does_not_stop_a_hint(project, output):
    project.write(
        {
            "s.ddl": "int K = 1; int N = 2;",
            "d.ddl": "//include <s.ddl>\nscope A { int N = K; }",
        }
    )
    assert output() == snapshot("""\
d.ddl: inferred prelude s.ddl
Checked 2 files: no findings.
""")
    assert project.places() == []


@pytest.mark.parametrize(
    ("head", "fitting", "pin"),
    [
        pytest.param(
            "", "lib/other.ddl", "`// ddllint: prelude=../lib/other.ddl` in doc/a.ddl", id="no mention"
        ),
        pytest.param(
            "//include <s.ddl>\n", "lib/s.ddl", "`// ddllint: prelude=../lib/s.ddl` in doc/a.ddl", id="hint"
        ),
        pytest.param("include <dev:/s.ddl>\n", "lib/s.ddl", '`"dev:/" = "lib"`', id="virtual include"),
    ],
)
def test_the_schema_that_fits_is_named_once_beside_the_errors(project, output, case, head, fitting, pin):
    data = head + "Link a = { 1 }; Link b = { 2 };"
    project.write(
        {
            "s.ddl": "struct Link { int[] at; };",
            "doc/a.ddl": data,
            "doc/b.ddl": data,
            "app/s.ddl": "struct Link { text[] at; };",
        }
    )
    assert "fit" not in project.run("check").stdout
    project.write({fitting: "struct Link { int at; };"})
    assert (
        output()
        == snapshot(
            {
                "no mention": """\
doc/a.ddl:1:12: error[type-mismatch] expected `int[]`, found a number, in `a.at`
doc/a.ddl:1:28: error[type-mismatch] expected `int[]`, found a number, in `b.at`
doc/b.ddl:1:12: error[type-mismatch] expected `int[]`, found a number, in `a.at`
doc/b.ddl:1:28: error[type-mismatch] expected `int[]`, found a number, in `b.at`
note: doc/a.ddl and 1 other file fit lib/other.ddl: if that is the real prelude, say so with `// ddllint: prelude=../lib/other.ddl` in doc/a.ddl, or a `[[context]]` in ddllint.toml
doc/a.ddl: inferred prelude s.ddl
doc/b.ddl: inferred prelude s.ddl
Checked 5 files: 4 errors in 1 group.
""",
                "hint": """\
doc/a.ddl:2:12: error[type-mismatch] expected `int[]`, found a number, in `a.at`
doc/a.ddl:2:28: error[type-mismatch] expected `int[]`, found a number, in `b.at`
doc/b.ddl:2:12: error[type-mismatch] expected `int[]`, found a number, in `a.at`
doc/b.ddl:2:28: error[type-mismatch] expected `int[]`, found a number, in `b.at`
note: doc/a.ddl and 1 other file fit lib/s.ddl: if that is the real prelude, say so with `// ddllint: prelude=../lib/s.ddl` in doc/a.ddl, or a `[[context]]` in ddllint.toml
doc/a.ddl: inferred prelude s.ddl
doc/b.ddl: inferred prelude s.ddl
Checked 5 files: 4 errors in 1 group.
""",
                "virtual include": """\
doc/a.ddl:2:12: error[type-mismatch] expected `int[]`, found a number, in `a.at`
doc/a.ddl:2:28: error[type-mismatch] expected `int[]`, found a number, in `b.at`
doc/b.ddl:2:12: error[type-mismatch] expected `int[]`, found a number, in `a.at`
doc/b.ddl:2:28: error[type-mismatch] expected `int[]`, found a number, in `b.at`
note: doc/a.ddl and 1 other file fit lib/s.ddl: if that is the real file for `dev:/`, say so with `"dev:/" = "lib"` under `[include-map]` in ddllint.toml
doc/a.ddl: inferred dev:/ is .
doc/b.ddl: inferred dev:/ is .
Checked 5 files: 4 errors in 1 group.
""",
            }
        )[case]
    )
    assert [finding["rule"] for finding in project.findings()] == ["type-mismatch"] * 4
    for arguments in ([], ["--show-all"]):
        report = project.run("check", *arguments).stdout
        assert (report.count(f"doc/a.ddl and 1 other file fit {fitting}"), report.count(pin)) == (1, 1)


def test_no_schema_is_named_for_an_error_that_none_takes_away(project, output):
    project.write(
        {
            "s.ddl": "struct Link { int[] at; };",
            "lib/s.ddl": "struct Link { int at; };",
            "a.ddl": "Link a = { 1 }; int b = 1/0;",
        }
    )
    assert output() == snapshot("""\
a.ddl:1:12: error[type-mismatch] expected `int[]`, found a number, in `a.at`
a.ddl:1:27: error[division-by-zero] division by zero, in `b`
a.ddl: inferred prelude s.ddl
Checked 3 files: 2 errors.
""")
    assert "lib/s.ddl" not in project.run("check").stdout


@pytest.mark.parametrize(
    ("before", "after"),
    [
        pytest.param("include <s.ddl>", "", id="lost its include"),
        pytest.param("// ddllint: prelude=s.ddl", "", id="lost its pin"),
        pytest.param(COLOR, "", id="lost its own type"),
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


def test_a_hint_does_not_excuse_another_prelude(project, output):
    data = "include <T.ddl>\n{}\nColor c = {{}}; Size s = 1;"
    project.write({"T.ddl": COLOR, "U.ddl": "type Size = int;", "d.ddl": data.format("include <U.ddl>")})
    project.commit().write({"d.ddl": "//" + data.format("")})
    assert output("--against", "HEAD") == snapshot("""\
d.ddl:1:1: warning[newly-inferred-prelude] `d.ddl` now depends on a guess: `U.ddl` is inferred as its prelude
d.ddl: inferred prelude T.ddl, prelude U.ddl
Checked 3 files: 1 warning.
""")
    [finding] = project.findings("--against", "HEAD")
    assert (finding["rule"], "`U.ddl`" in finding["message"]) == ("newly-inferred-prelude", True)


def test_a_file_that_starts_to_use_a_schema_is_not_reported(project):
    project.write({"s.ddl": COLOR, "d.ddl": "int a = 1;"}).commit()
    project.write({"d.ddl": "int a = 1; Color c = {};", "new.ddl": "Color c = {};"})
    assert project.places("--against", "HEAD") == []
