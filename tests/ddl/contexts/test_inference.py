"""Fragments, and the inference of preludes and virtual includes."""

# A snapshot has whole lines of output, however long they are.
# ruff: noqa: E501

import hashlib
import json

import pytest
from inline_snapshot import snapshot

SCHEMA = "struct Box { int width; }; struct Pen { int size; }; type Id = uint8; int Unit = 1;"
DATA = "Box box = { Unit };\nPen pen = {};\nId id = 1;\n"


def inferred(project, *arguments):
    return [
        line for line in project.run("check", "-v", *arguments).stderr.splitlines() if ": inferred" in line
    ]


def test_a_fragment_is_checked_through_its_roots(project, output):
    project.write(
        {
            "a.ddl": "int n = 1; include <p.ddl>",
            "b.ddl": "int n = 0; include <p.ddl>",
            "p.ddl": "int x = 1/n;",
            "c.ddl": "scope A { int n = 0; include <p.ddl> } scope B { int n = 0; include <p.ddl> }",
        }
    )
    assert output() == snapshot("""\
p.ddl:1:11: error[division-by-zero] division by zero, in `x`
Checked 4 files: 1 error.
""")
    assert project.places() == project.places("p.ddl") == ["p.ddl:1:division-by-zero"]
    assert project.places("a.ddl") == []


def test_an_include_in_a_comment_or_a_string_makes_no_fragment(project, output):
    project.write(
        {
            "a.ddl": '/*\ninclude <p.ddl>\n*/ text t = "include <p.ddl>"; text u = "/*";\n'
            "include /**/ <q.ddl> int n = 1;",
            "p.ddl": "int x = 1/0;",
            "q.ddl": "int y = n;",
        }
    )
    assert output() == snapshot("""\
p.ddl:1:11: error[division-by-zero] division by zero, in `x`
a.ddl: inferred prelude p.ddl
Checked 3 files: 1 error.
""")
    assert project.places() == ["p.ddl:1:division-by-zero"]


def test_of_files_that_only_include_each_other_the_first_is_the_root(project, output):
    project.write(
        {
            "a.ddl": "int x = n;",
            "b.ddl": "include <c.ddl> include <a.ddl>",
            "c.ddl": "include <b.ddl> int n = 1;",
        }
    )
    assert output() == snapshot("""\
b.ddl:1:1: error[include-cycle] `b.ddl` includes itself: b.ddl -> c.ddl -> b.ddl
Checked 3 files: 1 error.
""")
    assert project.places() == project.places("c.ddl") == project.places("a.ddl") == ["b.ddl:1:include-cycle"]


def test_a_fragment_of_an_excluded_root_is_not_judged_alone(project, output):
    project.write(
        {
            "ddllint.toml": 'exclude = ["a.ddl"]',
            "a.ddl": "int n = 1/0; include <p.ddl>",
            "p.ddl": "int x = n;",
        }
    )
    assert output() == snapshot("Checked 2 files: no findings.\n")
    assert project.places() == []


@pytest.mark.parametrize(
    "setup",
    [
        pytest.param({"data/a.ddl": DATA}, id="inferred"),
        pytest.param({"data/a.ddl": "/* ddllint: prelude=../lib/schema.ddl */" + DATA}, id="comment"),
        pytest.param(
            {
                "data/a.ddl": DATA,
                "ddllint.toml": '[[context]]\nfiles = ["data/*"]\nprelude = ["lib/schema.ddl"]',
            },
            id="config",
        ),
        pytest.param({"data/a.ddl": "include <pretext:/schema.ddl>" + DATA}, id="virtual include"),
        pytest.param({"data/a.ddl": "include <../lib/schema.ddl>" + DATA}, id="include"),
    ],
)
def test_naming_a_schema_checks_the_files_that_rest_on_it(project, output, case, setup):
    project.write(
        {
            "lib/schema.ddl": SCHEMA,
            "unrelated.ddl": "int Box = 1/0;",
            **setup,
        }
    )
    assert project.places("lib/schema.ddl") == []
    project.write({"lib/schema.ddl": SCHEMA.replace("int width;", "")})
    assert (
        output("lib/schema.ddl")
        == snapshot(
            {
                "inferred": """\
data/a.ddl:1:13: error[too-many-initializers] `Box` has 0 fields, but the list for `box` has 1
data/a.ddl: inferred prelude lib/schema.ddl
Checked 2 files: 1 error.
""",
                "comment": """\
data/a.ddl:1:53: error[too-many-initializers] `Box` has 0 fields, but the list for `box` has 1
Checked 2 files: 1 error.
""",
                "config": """\
data/a.ddl:1:13: error[too-many-initializers] `Box` has 0 fields, but the list for `box` has 1
Checked 2 files: 1 error.
""",
                "virtual include": """\
data/a.ddl:1:42: error[too-many-initializers] `Box` has 0 fields, but the list for `box` has 1
data/a.ddl: inferred pretext:/ is lib
Checked 2 files: 1 error.
""",
                "include": """\
data/a.ddl:1:40: error[too-many-initializers] `Box` has 0 fields, but the list for `box` has 1
Checked 2 files: 1 error.
""",
            }
        )[case]
    )
    assert project.places("lib/schema.ddl") == ["data/a.ddl:1:too-many-initializers"]
    project.write({"lib/schema.ddl": SCHEMA.replace("Pen", "Quill").replace("Box", "Crate")})
    assert {place.partition(":")[0] for place in project.places("lib/schema.ddl")} == {"data/a.ddl"}


def test_a_hint_wins_and_then_the_nearest_however_it_fits(project, output):
    project.write(
        {
            "x/a.ddl": DATA,
            "y/far.ddl": SCHEMA,
        }
    )
    assert output() == snapshot("""\
x/a.ddl: inferred prelude y/far.ddl
Checked 2 files: no findings.
""")
    assert inferred(project) == ["x/a.ddl: inferred prelude y/far.ddl"]
    project.write({"x/sub/near.ddl": SCHEMA.replace("int size;", "")})
    assert output() == snapshot("""\
x/a.ddl: inferred prelude x/sub/near.ddl
Checked 3 files: no findings.
""")
    assert inferred(project) == ["x/a.ddl: inferred prelude x/sub/near.ddl"]
    project.write({"x/own.ddl": SCHEMA.replace("int width;", "")})
    assert output() == snapshot("""\
x/a.ddl:1:13: error[too-many-initializers] `Box` has 0 fields, but the list for `box` has 1
note: x/a.ddl fits x/sub/near.ddl: if that is the real prelude, say so with `// ddllint: prelude=sub/near.ddl` in x/a.ddl, or a `[[context]]` in ddllint.toml
x/a.ddl: inferred prelude x/own.ddl
Checked 4 files: 1 error.
""")
    assert inferred(project) == ["x/a.ddl: inferred prelude x/own.ddl"]
    project.write({"x/a.ddl": "//#include <far.ddl>\n" + DATA})
    assert output() == snapshot("""\
x/a.ddl: inferred prelude y/far.ddl
Checked 4 files: no findings.
""")
    assert inferred(project) == ["x/a.ddl: inferred prelude y/far.ddl"]


def test_a_file_may_get_two_preludes(project, output):
    project.write(
        {
            "a.ddl": DATA + "Color c = 1;",
            "one.ddl": SCHEMA,
            "two.ddl": "type Color = uint32;",
        }
    )
    assert output() == snapshot("""\
a.ddl: inferred prelude one.ddl, prelude two.ddl
Checked 3 files: no findings.
""")
    assert inferred(project) == ["a.ddl: inferred prelude one.ddl, prelude two.ddl"]


def test_a_prelude_may_need_its_users(project, output):
    project.write(
        {
            "a.ddl": "int Size = 2; Row r = {};",
            "row.ddl": "type Row = int[Size];",
        }
    )
    assert output() == snapshot("""\
a.ddl: inferred prelude row.ddl
Checked 2 files: no findings.
""")
    assert project.places() == project.places("row.ddl") == []


def test_a_typo_does_not_derail_inference(project, output):
    project.write(
        {
            "a.ddl": DATA + "Bxo other = { Unti };",
            "schema.ddl": SCHEMA,
            "x/stray.ddl": "struct Bxo {}; struct Pen {};",
        }
    )
    assert output() == snapshot("""\
a.ddl:4:1: error[unresolved-name] cannot find a type `Bxo`
a.ddl:4:15: error[unresolved-name] cannot find a constant `Unti`
a.ddl: inferred prelude schema.ddl
Checked 3 files: 2 errors.
Fixable: 2 with --fix --unsafe-fixes.
""")
    assert [finding["help"] for finding in project.findings()] == [
        "did you mean `Box`?",
        "did you mean `Unit`?",
    ]


def test_a_typo_in_the_only_type_gets_its_suggestion(project, output):
    project.write(
        {
            "a.ddl": "Boxx box = { Unit };",
            "schema.ddl": SCHEMA,
        }
    )
    assert output() == snapshot("""\
a.ddl:1:1: error[unresolved-name] cannot find a type `Boxx`
a.ddl: inferred prelude schema.ddl
Checked 2 files: 1 error.
Fixable: 1 with --fix --unsafe-fixes.
""")
    assert [finding["help"] for finding in project.findings()] == ["did you mean `Box`?"]


def test_a_schema_that_has_lost_all_the_names_of_its_user_still_fails(project, output):
    project.write(
        {
            "a.ddl": "Box box = { Unit, Unit };",
            "b.ddl": "int b = 1/0;",
            "schema.ddl": "struct Crate {};",
        }
    )
    assert output("schema.ddl") == snapshot("""\
a.ddl:1:1: error[unresolved-name] cannot find `Box` and `Unit`
Checked 2 files: 1 error.
""")
    assert project.places("schema.ddl") == ["a.ddl:1:unresolved-name"]


@pytest.mark.parametrize(
    "text",
    ["Box a = {}; Bxo b = {}; Pne c = {};", "Bxo b = {}; Pne c = {};"],
    ids=["one type is right", "none is right"],
)
def test_several_typos_do_not_derail_inference(project, output, case, text):
    project.write(
        {
            "a.ddl": text,
            "schema.ddl": SCHEMA,
        }
    )
    assert (
        output()
        == snapshot(
            {
                "one type is right": """\
a.ddl:1:13: error[unresolved-name] cannot find a type `Bxo`
a.ddl:1:25: error[unresolved-name] cannot find a type `Pne`
a.ddl: inferred prelude schema.ddl
Checked 2 files: 2 errors.
Fixable: 2 with --fix --unsafe-fixes.
""",
                "none is right": """\
a.ddl:1:1: error[unresolved-name] cannot find a type `Bxo`
a.ddl:1:13: error[unresolved-name] cannot find a type `Pne`
a.ddl: inferred prelude schema.ddl
Checked 2 files: 2 errors.
Fixable: 2 with --fix --unsafe-fixes.
""",
            }
        )[case]
    )
    assert [finding["help"] for finding in project.findings()] == [
        "did you mean `Box`?",
        "did you mean `Pen`?",
    ]


def test_typos_for_included_types_are_not_looked_for_elsewhere(project, output):
    project.write(
        {
            "a.ddl": "include <s.ddl> Bxo b = {}; Pne c = {};",
            "s.ddl": SCHEMA,
            "other.ddl": "struct Bxo {}; struct Pne {};",
        }
    )
    assert output() == snapshot("""\
a.ddl:1:17: error[unresolved-name] cannot find a type `Bxo`
a.ddl:1:29: error[unresolved-name] cannot find a type `Pne`
Checked 3 files: 2 errors.
""")
    assert project.places() == ["a.ddl:1:unresolved-name"] * 2


def test_a_misspelt_virtual_include_does_not_unmap_its_device(project, output):
    project.write(
        {
            "a.ddl": "include <lib:/shcema.ddl>\ninclude <lib:/schema.ddl>",
            "lib/schema.ddl": SCHEMA,
        }
    )
    assert output() == snapshot("""\
a.ddl:1:9: error[missing-include] cannot find `lib:/shcema.ddl`
a.ddl: inferred lib:/ is lib
Checked 2 files: 1 error.
""")
    assert project.places() == ["a.ddl:1:missing-include"]


def test_an_absent_include_may_define_or_hide_any_name(project, output):
    project.write(
        {
            "ddllint.toml": 'generated = ["made.ddl"]',
            "schema.ddl": SCHEMA,
            "a.ddl": "include <made.ddl> Box b = { 1, 2 };",
            "b.ddl": "int N = 0; type T = ip; scope A { include <made.ddl> int x = 1/N; T t = 1; }",
        }
    )
    assert output() == snapshot("""\
Not checked: 1 name that an absent generated include may define: `Box`.
Checked 3 files: no findings.
""")
    assert project.places() == []


def test_a_fragment_is_found_through_its_roots_own_map_and_folder(project, output):
    config = '[[context]]\nfiles = ["main.ddl"]\ninclude-map = { "dev:/" = "lib" }'
    project.write(
        {
            "ddllint.toml": config,
            "a/main.ddl": "int N = 1; include <f.ddl>",
            "shared/f.ddl": "include <dev:/p.ddl> include <q.ddl>",
            "lib/p.ddl": "int p = N;",
            "a/q.ddl": "int q = N;",
        }
    )
    project.link("a/f.ddl", "../shared/f.ddl")
    assert output("--no-infer") == snapshot("Checked 4 files: no findings.\n")
    assert project.places("--no-infer", "lib/p.ddl") == project.places("--no-infer", "a/q.ddl") == []


def test_a_named_prelude_is_not_forced_on_its_includers(project, output):
    project.write(
        {
            "schema.ddl": SCHEMA,
            "a.ddl": DATA,
            "b.ddl": "include <schema.ddl>",
        }
    )
    assert output("--prelude", "schema.ddl", "schema.ddl", "a.ddl") == snapshot(
        "Checked 2 files: no findings.\n"
    )
    assert project.places("--prelude", "schema.ddl", "schema.ddl", "a.ddl") == []
    assert project.places("--prelude", "schema.ddl", "schema.ddl") == []


def test_a_mistake_in_the_schema_is_reported_there(project, output):
    project.write(
        {
            "a.ddl": DATA,
            "b.ddl": DATA,
            "schema.ddl": SCHEMA.replace("int size;", "int ;"),
            "z/copy.ddl": SCHEMA,
        }
    )
    assert output() == snapshot("""\
schema.ddl:1:45: error[syntax-error] expected a name, found `;`
a.ddl: inferred prelude schema.ddl
b.ddl: inferred prelude schema.ddl
Checked 4 files: 1 error.
""")
    assert project.places() == ["schema.ddl:1:syntax-error"]


@pytest.mark.parametrize(
    "text",
    ["int a = Unit;", "struct Own { int a; }; Own o = {}; Box b = {};"],
    ids=["a constant", "one type among its own"],
)
def test_inference_does_not_hide_a_typo(project, output, case, text):
    project.write(
        {
            "a.ddl": text,
            "lib/schema.ddl": SCHEMA,
        }
    )
    assert (
        output()
        == snapshot(
            {
                "a constant": """\
a.ddl:1:9: error[unresolved-name] cannot find a constant `Unit`
Checked 2 files: 1 error.
""",
                "one type among its own": """\
a.ddl:1:36: error[unresolved-name] cannot find `Box`
Checked 2 files: 1 error.
""",
            }
        )[case]
    )
    assert (project.places(), inferred(project)) == (["a.ddl:1:unresolved-name"], [])


def test_one_unknown_type_among_a_files_own_points_to_its_definer(project, output):
    project.write(
        {
            "a.ddl": "struct Own {}; Own o = {}; Box b = {};",
            "lib/schema.ddl": SCHEMA,
        }
    )
    assert output() == snapshot("""\
a.ddl:1:28: error[unresolved-name] cannot find `Box`
Checked 2 files: 1 error.
""")
    (finding,) = project.findings()
    assert ("prelude=FILE" in finding["help"], finding["related"][0]["path"]) == (True, "lib/schema.ddl")
    project.write({"a.ddl": "struct Unused {}; Box b = {};"})
    assert output() == snapshot("""\
a.ddl: inferred prelude lib/schema.ddl
Checked 2 files: no findings.
""")
    assert project.places() == []


def test_a_schema_that_is_included_gets_no_other_version_as_a_prelude(project, output):
    project.write(
        {
            "old.ddl": SCHEMA,
            "new.ddl": SCHEMA + "struct Ink {}; struct Nib {};",
            "a.ddl": "include <old.ddl> Ink i = {}; Nib n = {};",
        }
    )
    assert output() == snapshot("""\
a.ddl:1:19: error[unresolved-name] cannot find `Ink` and `Nib`
Checked 3 files: 1 error.
""")
    assert project.places() == ["a.ddl:1:unresolved-name"]


@pytest.mark.parametrize(
    "arguments", [["--no-infer"], ["--isolated", "a.ddl"]], ids=["inference is off", "there is no schema"]
)
def test_without_a_prelude_one_finding_says_how_to_supply_it(project, output, case, arguments):
    project.write(
        {
            "a.ddl": DATA,
            **({"schema.ddl": SCHEMA} if "--no-infer" in arguments else {}),
        }
    )
    assert (
        output(*arguments)
        == snapshot(
            {
                "inference is off": """\
a.ddl:1:1: error[unresolved-name] cannot find `Box`, `Unit`, `Pen` and `Id`
Checked 2 files: 1 error.
""",
                "there is no schema": """\
a.ddl:1:1: error[unresolved-name] cannot find `Box`, `Unit`, `Pen` and `Id`
Checked 1 file: 1 error.
""",
            }
        )[case]
    )
    (finding,) = project.findings(*arguments)
    assert (finding["rule"], "--prelude" in finding["help"]) == ("unresolved-name", True)


def test_an_unmapped_device_is_one_finding(project, output):
    project.write({"a.ddl": "include <lib:/schema.ddl>" + DATA})
    assert output() == snapshot("""\
a.ddl:1:9: error[missing-include] cannot find `lib:/schema.ddl`: no folder is mapped to `lib:/`
Checked 1 file: 1 error.
""")
    (finding,) = project.findings()
    assert (finding["rule"], "--include-map lib:/=" in finding["help"]) == ("missing-include", True)


@pytest.mark.slow
def test_the_corpus_has_exactly_its_four_errors(corpus, shared):
    manifest = json.loads((shared / "corpus/manifest.json").read_bytes())
    ambiguity, *findings = sorted(
        corpus.findings(), key=lambda finding: finding["rule"] != "ambiguous-context"
    )
    assert ambiguity["path"] == "Desktop/Lib/CCore/src/video/book/Book1.ddl"
    errors = [(finding["path"], [finding["rule"]]) for finding in findings if finding["severity"] == "error"]
    assert sorted(errors) == sorted((row["path"], row["error"]) for row in manifest if "error" in row)
    assert all(f["path"].startswith("tools/DDLShow/files/inc/") for f in findings if f["severity"] != "error")
    corpus.run("init")
    assert corpus.findings("--no-infer") == findings


def test_inferred_contexts_give_the_reference_values(small_corpus, manifest):
    from ddllint.checking.run.session import Options, Session

    session = Session(Options(), [str(small_corpus.folder)])
    for row in manifest:
        if "sha256" in row and row["path"] != "book/sample/ColorSet.ddl":
            values = json.dumps(
                session.load(str(small_corpus.folder / row["path"])).program.values, sort_keys=True
            )
            assert hashlib.sha256(values.encode()).hexdigest() == row["sha256"], row["path"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_fragment_is_known_though_its_include_has_a_syntax_error(project, output, case, encoding):
    project.write(
        {
            "a.ddl": 'include "part.ddl"\nint n = 1;'.encode(encoding),
            "part.ddl": "int x = n;",
        }
    )
    assert (
        output("part.ddl")
        == snapshot(
            {
                "utf-8": """\
a.ddl:1:9: error[syntax-error] a file name stands in angle brackets
Checked 2 files: 1 error.
Fixable: 1 with --fix.
""",
                "utf-16": """\
a.ddl:1:1: error[file-encoding] the file is in UTF-16, which DDL readers refuse
a.ddl:1:9: error[syntax-error] a file name stands in angle brackets
Checked 2 files: 2 errors.
Fixable: 1 with --fix, 1 with --fix --unsafe-fixes.
""",
            }
        )[case]
    )
    assert not [place for place in project.places("part.ddl", "--no-cache") if place.startswith("part")]
    assert project.places("part.ddl", "--no-cache") == project.places("a.ddl")
