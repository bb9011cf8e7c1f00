"""A guess never makes a finding disappear in silence."""

# A snapshot has whole lines of output, however long they are.
# ruff: noqa: E501

import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from inline_snapshot import snapshot
from sampling import scaled

from ddllint.checking.run.check import check
from ddllint.checking.run.session import Options, Session
from ddllint.checking.run.subject import Subject
from ddllint.lint.registry import Registry
from ddllint.workspace import git
from ddllint.workspace.discovery import ignored
from ddllint.workspace.workspace import Overrides

LINKS = {"app/S.ddl": "struct Link { int[] at; };", "old/x/S.ddl": "struct Link { int at; };"}
LINK = "include <pretext:/S.ddl> Link l = {0};"


def rules(project, *arguments):
    return sorted(finding["rule"] for finding in project.findings(*arguments))


def test_the_schema_beside_the_data_is_taken_even_if_another_fits_better(project, output):
    types = "struct Cfg { text user; }; struct Key { int k; };"
    project.write(
        {
            "client/types.ddl": types,
            "server/types.ddl": types.replace("user", "name"),
            "client/c.ddl": 'Cfg c = { .name = "x" }; Key k = {};',
        }
    )
    assert output() == snapshot("""\
client/c.ddl:1:12: warning[ignored-initializer] `Cfg` has no field `name`, so the value is dropped, in `c`
note: client/c.ddl fits server/types.ddl: if that is the real prelude, say so with `// ddllint: prelude=../server/types.ddl` in client/c.ddl, or a `[[context]]` in ddllint.toml
client/c.ddl: inferred prelude client/types.ddl
Checked 3 files: 1 warning.
""")
    (finding,) = project.findings()
    assert finding["rule"] == "ignored-initializer"
    assert ("this depends on the inferred prelude", "client/types.ddl") in [
        (place["message"], place["path"]) for place in finding["related"]
    ]


def test_the_virtual_file_beside_the_data_is_taken_even_if_another_fits_better(project, output):
    project.write(
        {
            **LINKS,
            "app/a.ddl": LINK,
        }
    )
    assert output() == snapshot("""\
app/a.ddl:1:36: error[type-mismatch] expected `int[]`, found a number, in `l.at`
note: app/a.ddl fits old/x/S.ddl: if that is the real file for `pretext:/`, say so with `"pretext:/" = "old/x"` under `[include-map]` in ddllint.toml
app/a.ddl: inferred pretext:/ is app
Checked 3 files: 1 error.
""")
    assert project.places() == ["app/a.ddl:1:type-mismatch"]


@pytest.mark.parametrize(
    "data",
    [LINK, "Link l = {0};", "//include <S.ddl>\nLink l = {0};"],
    ids=["virtual include", "no mention", "hint"],
)
@pytest.mark.parametrize("named", [".", "docs/a.ddl", "app/S.ddl", "old/x/S.ddl"])
def test_a_warning_names_both_of_two_equally_near_schemas(project, data, named):
    project.write(
        {
            **LINKS,
            "docs/a.ddl": data,
            "docs/b.ddl": data.replace("{0}", "{}"),
        }
    )
    (ambiguity,) = [finding for finding in project.findings(named) if finding["rule"] == "ambiguous-context"]
    assert "1 file fails with `app/S.ddl`, and 0 with `old/x/S.ddl`" in ambiguity["message"]
    assert "ddllint init" in ambiguity["help"]


def test_an_ambiguity_is_reported_whichever_other_rules_are_selected(project, output):
    project.write(
        {
            **LINKS,
            "docs/a.ddl": LINK,
        }
    )
    assert output("--select", "ambiguous-context") == snapshot("""\
app/S.ddl:1:1: warning[ambiguous-context] `pretext:/` in `docs/a.ddl` is a guess: 1 file fails with `app/S.ddl`, and 0 with `old/x/S.ddl`
docs/a.ddl: inferred pretext:/ is app
Checked 3 files: 1 warning.
""")
    assert rules(project, "--select", "ambiguous-context") == ["ambiguous-context"]
    assert rules(project, "--ignore", "ambiguous-context") == ["type-mismatch"]


def test_an_alternative_that_gives_the_same_findings_is_not_reported(project, output):
    project.write(
        {
            **LINKS,
            "docs/a.ddl": "Link l = {}; int x = 1/0;",
        }
    )
    assert output() == snapshot("""\
docs/a.ddl:1:24: error[division-by-zero] division by zero, in `x`
docs/a.ddl: inferred prelude app/S.ddl
Checked 3 files: 1 error.
""")
    assert project.places() == ["docs/a.ddl:1:division-by-zero"]


@pytest.mark.parametrize("broken", LINKS)
def test_a_syntax_error_in_one_of_two_alternatives_is_reported_once(project, output, case, broken):
    project.write(
        {
            **LINKS,
            "docs/a.ddl": "Link l = {};",
            broken: LINKS[broken] + ";",
        }
    )
    assert (
        output()
        == snapshot(
            {
                "app/S.ddl": """\
app/S.ddl:1:27: error[syntax-error] stray `;`
docs/a.ddl: inferred prelude app/S.ddl
Checked 3 files: 1 error.
Fixable: 1 with --fix.
""",
                "old/x/S.ddl": """\
old/x/S.ddl:1:25: error[syntax-error] stray `;`
docs/a.ddl: inferred prelude app/S.ddl
Checked 3 files: 1 error.
Fixable: 1 with --fix.
""",
            }
        )[case]
    )
    assert project.places() == project.places(broken) == [f"{broken}:1:syntax-error"]
    assert project.places("docs/a.ddl")


def test_a_change_to_an_alternative_is_seen_through_the_cache(project, output):
    project.write(
        {
            **LINKS,
            "docs/a.ddl": "Link l = { .at = {} };",
        }
    )
    assert output() == snapshot("""\
docs/a.ddl: inferred prelude app/S.ddl
Checked 3 files: no findings.
""")
    assert rules(project) == []
    project.write({"old/x/S.ddl": "struct Link { int to; };"})
    assert output() == snapshot("""\
app/S.ddl:1:1: warning[ambiguous-context] the schema of `docs/a.ddl` is a guess: 0 files fail with `app/S.ddl`, and 1 with `old/x/S.ddl`
docs/a.ddl: inferred prelude app/S.ddl
Checked 3 files: 1 warning.
""")
    assert rules(project) == ["ambiguous-context"]


def test_a_device_is_the_same_folder_for_all_its_users(project, output):
    project.write(
        {
            "lib/S.ddl": "struct A {}; struct B {};",
            "tools/old/S.ddl": "struct A {};",
            "tools/x/a.ddl": "include <dev:/S.ddl> A a = {};",
            "doc/b.ddl": "include <dev:/S.ddl> B b = {};",
        }
    )
    assert output() == snapshot("""\
lib/S.ddl:1:1: warning[ambiguous-context] `dev:/` in 2 files is a guess: 0 files fail with `lib/S.ddl`, and 1 with `tools/old/S.ddl`
doc/b.ddl: inferred dev:/ is lib
tools/x/a.ddl: inferred dev:/ is lib
Checked 4 files: 1 warning.
""")
    assert "tools/x/a.ddl: inferred dev:/ is lib" in project.run("check", "-v", "tools/x/a.ddl").stderr


def test_projects_side_by_side_have_their_own_devices(project, output):
    project.write(
        {
            "A/src/S.ddl": "struct A {};",
            "A/doc/a.ddl": "include <dev:/S.ddl> A x = {};",
            "B/src/S.ddl": "struct B {};",
            "B/doc/a.ddl": "include <dev:/S.ddl> B x = {};",
        }
    )
    assert output() == snapshot("""\
A/doc/a.ddl: inferred dev:/ is A/src
B/doc/a.ddl: inferred dev:/ is B/src
Checked 4 files: no findings.
""")
    assert rules(project) == []


def test_a_misspelt_device_gets_a_suggestion(project, output):
    project.write(
        {
            "lib/S.ddl": "struct S {};",
            "a.ddl": "include <pretext:/S.ddl>",
            "b.ddl": "include <pqetext:/S.ddl> S s = {};",
        }
    )
    assert output() == snapshot("""\
b.ddl:1:9: error[missing-include] cannot find `pqetext:/S.ddl`: no folder is mapped to `pqetext:/`
a.ddl: inferred pretext:/ is lib
Checked 3 files: 1 error.
Fixable: 1 with --fix --unsafe-fixes.
""")
    (finding,) = project.findings("b.ddl")
    assert (finding["rule"], finding["help"]) == ("missing-include", "did you mean `pretext:/`?")
    assert finding["fix"]["edits"][0]["text"] == "<pretext:/S.ddl>"


def test_devices_with_similar_names_and_different_folders_are_not_typos(project, output):
    project.write(
        {
            "one/X.ddl": "struct A {};",
            "two/Y.ddl": "struct B {};",
            "c.ddl": "include <lib2:/Y.ddl>",
            **dict.fromkeys(["a.ddl", "b.ddl"], "include <lib1:/X.ddl>"),
        }
    )
    assert output() == snapshot("""\
a.ddl: inferred lib1:/ is one
b.ddl: inferred lib1:/ is one
c.ddl: inferred lib2:/ is two
Checked 5 files: no findings.
""")
    assert project.places() == []


def test_a_schema_that_lacks_types_and_does_not_fit_is_not_taken(project, output):
    project.write(
        {
            "viewer/view.ddl": "struct Font { text face; int size; }; struct Page { text name; };",
            "docs/a.ddl": 'Doc d = {1}; Font f = {"n",{1,2},3}; Page p = {"a",1};',
        }
    )
    assert output() == snapshot("""\
docs/a.ddl:1:1: error[unresolved-name] cannot find `Doc`, `Font` and `Page`
Checked 2 files: 1 error.
""")
    (finding,) = project.findings()
    assert "prelude=FILE" in finding["help"]
    assert [(place["path"], "lacks `Doc`" in place["message"]) for place in finding["related"]] == [
        ("viewer/view.ddl", True)
    ]


def test_another_schema_does_not_make_up_for_a_lost_type(project, output):
    project.write(
        {
            "src/a.ddl": "struct A { Bool on; };",
            "src/b.ddl": "type Bool = uint8; struct B {}; struct C {};",
            "doc/x.ddl": "A a = {};",
        }
    )
    assert output() == snapshot("""\
src/a.ddl:1:12: error[unresolved-name] cannot find a type `Bool`
doc/x.ddl: inferred prelude src/a.ddl
Checked 3 files: 1 error.
""")
    assert project.places() == ["src/a.ddl:1:unresolved-name"]


@pytest.mark.parametrize(
    "other", ["struct Font {}; Font f = {};", "struct Font {}; struct Color {};"], ids=["data", "schema"]
)
@pytest.mark.parametrize("folder", ["app", "doc"], ids=["data in app", "data in doc"])
@pytest.mark.parametrize("elsewhere", ["app", "other"], ids=["other in app", "other elsewhere"])
def test_a_renamed_type_is_not_borrowed_in_silence(project, other, folder, elsewhere):
    schema = "struct Doc {}; struct Page {}; struct Font {};"
    project.write({"app/S.ddl": schema, f"{elsewhere}/t.ddl": other})
    project.write({f"{folder}/a.ddl": "Doc a = {}; Page b = {}; Font c = {};"})
    if folder == elsewhere:  # Only the last commit tells this from a schema of two files.
        project.commit()
    project.write({"app/S.ddl": schema.replace("Font", "Face")})
    assert rules(project) == rules(project, "app/S.ddl") != []


@pytest.mark.parametrize(
    "edited", ["struct B {}; B Default = {};", "int Version = 2;"], ids=["another type", "no type"]
)
def test_a_schema_that_now_looks_like_data_is_known_by_its_last_commit(project, edited):
    project.write({"S.ddl": "struct A {}; A Default = {};", "doc/a.ddl": "A a = {};"}).commit()
    assert project.write({"S.ddl": edited}).places("S.ddl") == ["doc/a.ddl:1:unresolved-name"]


def test_naming_a_file_that_an_inc_prelude_includes_checks_its_users(project, output):
    project.write(
        {
            "ddllint.toml": '[[context]]\nfiles = ["a.ddl"]\nprelude = ["pre.inc"]',
            "S.ddl": "int Max = 1;",
            "pre.inc": "include <S.ddl>",
            "a.ddl": "int x = Limit;",
        }
    )
    assert output("S.ddl") == snapshot("""\
a.ddl:1:9: error[unresolved-name] cannot find a constant `Limit`
Checked 3 files: 1 error.
""")
    assert project.places("S.ddl") == ["a.ddl:1:unresolved-name"]


def test_a_virtual_file_that_only_another_folder_has_is_an_ambiguity(project, output):
    project.write(
        {
            "app/S.ddl": "",
            "old/S.ddl": "",
            "app/a.ddl": "include <dev:/S.ddl>",
            "old/a.ddl": "include <dev:/S.ddl>",
            "old/T.ddl": "",
            "app/b.ddl": "include <dev:/T.ddl>",
        }
    )
    assert output() == snapshot("""\
old/T.ddl:1:1: warning[ambiguous-context] `dev:/` in `app/b.ddl` is a guess: 0 files fail with `old/T.ddl`, and 1 with `app/S.ddl`
app/a.ddl: inferred dev:/ is app
app/b.ddl: inferred dev:/ is old
old/a.ddl: inferred dev:/ is old
Checked 6 files: 1 warning.
""")
    assert rules(project) == ["ambiguous-context"]


def test_two_devices_may_serve_files_of_the_same_name(project, output):
    project.write(
        {
            "client.ddl": "include <client:/cfg.ddl> int x = client;",
            "client/cfg.ddl": "int client = 1;",
            "client/pins.ddl": "",
            "client/m.ddl": "include <board0:/pins.ddl>",
            "client/n.ddl": "include <board0:/pins.ddl>",
            "server.ddl": "include <server:/cfg.ddl> int x = server;",
            "server/cfg.ddl": "int server = 1;",
            "server/pins.ddl": "",
            "server/m.ddl": "include <board1:/pins.ddl>",
        }
    )
    assert output() == snapshot("""\
client.ddl: inferred client:/ is client
client/m.ddl: inferred board0:/ is client
client/n.ddl: inferred board0:/ is client
server.ddl: inferred server:/ is server
server/m.ddl: inferred board1:/ is server
Checked 9 files: no findings.
""")
    assert project.places() == []


def test_of_equal_alternatives_the_one_that_looks_stale_comes_last(project, output):
    project.write(
        {
            "old/S.ddl": "struct A {};",
            "schema/S.ddl": "struct A { int x; };",
            "doc/a.ddl": "A a = {1};",
        }
    )
    assert output() == snapshot("""\
schema/S.ddl:1:1: warning[ambiguous-context] the schema of `doc/a.ddl` is a guess: 0 files fail with `schema/S.ddl`, and 1 with `old/S.ddl`
doc/a.ddl: inferred prelude schema/S.ddl
Checked 3 files: 1 warning.
""")
    assert project.places() == ["schema/S.ddl:1:ambiguous-context"]


def test_an_include_with_a_misspelt_suffix_is_not_taken_for_generated(project, output):
    project.write(
        {
            ".gitignore": "*.dll",
            "types.ddl": "",
            "a.ddl": "include <types.dll>",
        }
    )
    assert output() == snapshot("""\
a.ddl:1:9: error[missing-include] cannot find `types.dll`
Checked 2 files: 1 error.
""")
    assert rules(project) == ["missing-include"]


def test_a_schema_of_several_files_is_taken_whole(project, output):
    project.write(
        {
            "src/a.ddl": "struct A {};",
            "src/b.ddl": "struct B {};",
            "doc/x.ddl": "A a = {}; B b = {};",
            "src/all.ddl": "include <a.ddl> include <b.ddl>",
        }
    )
    assert output() == snapshot("""\
doc/x.ddl: inferred prelude src/all.ddl
Checked 4 files: no findings.
""")
    result = project.run("check", "-v")
    assert (result.returncode, "x.ddl: inferred prelude src/all.ddl\n" in result.stderr) == (0, True)


def test_data_that_carries_its_own_types_is_not_taken_for_a_schema(project, output):
    project.write(
        {
            "doc/alone.ddl": "struct A {}; A Data = {};",
            "src/a.ddl": "struct A {};",
            "doc/x.ddl": "A Data = {};",
        }
    )
    assert output() == snapshot("""\
doc/x.ddl: inferred prelude src/a.ddl
Checked 3 files: no findings.
""")
    assert project.places() == []


@pytest.mark.parametrize(
    "data",
    ["A a = {};", "int n = 1;", "struct S { int n; }; S s = {};", "include <S.ddl>"],
    ids=["inferred types", "no types", "own types", "included types"],
)
def test_naming_a_data_file_checks_nothing_else(project, output, case, data):
    project.write(
        {
            "S.ddl": "struct A {};",
            "b.ddl": "A b = {1};",
            "lost.ddl": "Gone g = {};",
            "a.ddl": data,
        }
    )
    assert (
        output("a.ddl")
        == snapshot(
            {
                "inferred types": """\
a.ddl: inferred prelude S.ddl
Checked 2 files: no findings.
""",
                "no types": "Checked 1 file: no findings.\n",
                "own types": "Checked 1 file: no findings.\n",
                "included types": "Checked 2 files: no findings.\n",
            }
        )[case]
    )
    assert project.places("a.ddl") == []


def test_a_link_is_checked_from_its_own_folder(project, output):
    project.write(
        {
            "a/m.ddl": "include <cfg.ddl> uint8 x = v;",
            "a/cfg.ddl": "int v=1;",
            "b/cfg.ddl": "int w=1;",
        }
    )
    project.link("b/m.ddl", "../a/m.ddl")
    assert output() == snapshot("""\
a/m.ddl:1:29: error[unresolved-name] cannot find a constant `v`
Checked 3 files: 1 error.
""")
    assert rules(project, "b/m.ddl") == rules(project) == ["unresolved-name"]


@pytest.mark.parametrize("has_git", [True, False], ids=["in git", "outside git"])
def test_an_absent_include_that_git_ignores_is_generated(project, has_git):
    project.write({".gitignore": ".obj/", "a.ddl": "include <.obj/deps.ddl> int a = made;"})
    project.write({".obj/b.ddl": "include <typo.ddl>"})
    result = (project.commit() if has_git else project).run("check")
    assert (result.returncode, "as generated: .obj/deps.ddl" in result.stderr) == (0, True)
    assert rules(project, ".obj/b.ddl") == ["missing-include"]
    assert rules(project.write({".gitignore": ""}), "a.ddl") == ["missing-include"]


@pytest.mark.parametrize("behind_link", [False, True], ids=["plain", "behind a link"])
def test_git_is_asked_about_all_absent_includes_at_once(project, monkeypatch, behind_link):
    files = {f"{n}/a.ddl": "include <.obj/d\xe9ps *.ddl>\ninclude <typo.ddl>" for n in range(5)}
    project.write({".gitignore": ".obj/", **files}).commit()
    if behind_link:
        project.link("link", "0").write({"b.ddl": "include <link/.obj/x.ddl>"})
    monkeypatch.setenv("GIT_TRACE", str(trace := project.folder / "trace"))
    assert project.places() == [f"{name}:2:missing-include" for name in files]
    assert behind_link or trace.read_text().count("check-ignore") == 1


def test_a_git_that_refuses_is_not_asked_about_each_absent_include(project, monkeypatch):
    (project.folder / ".git").mkdir()
    asked = []
    monkeypatch.setattr(git, "run_git", lambda *question: asked.append(question))
    paths = [str(project.folder / f"{n}" / folder / "x.ddl") for n in range(20) for folder in (".obj", "src")]
    project.write({".gitignore": ".obj/"})
    assert (ignored(str(project.folder), paths), len(asked)) == (set(paths[::2]), 2)


def errors(corpus, *arguments):
    return [finding for finding in corpus.findings(*arguments) if finding["severity"] == "error"]


def test_the_corpus_without_a_schema(corpus):
    (corpus.folder / "vtools/BookLab/src/BookLab.ddl").unlink()
    users = sorted(
        path.relative_to(corpus.folder).as_posix() for path in corpus.folder.rglob("*.booklab.ddl")
    )
    found = errors(corpus, *users)
    assert sorted(finding["path"] for finding in found) == users
    assert all("prelude=FILE" in finding["help"] for finding in found)


def test_the_corpus_with_a_renamed_struct(corpus):
    schema = "vtools/BookLab/src/BookLab.ddl"
    corpus.write({schema: corpus.read(schema).replace("struct Collapse", "struct Fold")})
    assert {finding["message"] for finding in errors(corpus, schema)} == {"cannot find a type `Collapse`"}


def test_the_corpus_with_an_emptied_schema(corpus):
    schema = "tools/vmake/src/vmake.ddl"
    paths = {finding["path"] for finding in errors(corpus.write({schema: ""}), schema)}
    assert {"tools/vmake/sample/default.vm.ddl", "Target/WIN32utf8/prep.vm.ddl"} <= paths


REGISTRY = Registry()
FOLDERS = st.sampled_from(["", "a", "a/src", "a/doc", "a/doc/x", "b", "b/src", "b/old/x"])
SCHEMA = "struct Box { int width; }; struct Pen { text name; }; struct Ink { int red; };"
USES = ["Box b = { .width = 1 };", 'Pen p = { "x" };', "Ink i = { 1 };"]
EDITS = [
    *(("Box", "Crate"), ("width", "wide"), ("text name;", ""), ("int red", "int[] red")),
    *((SCHEMA, ""), (SCHEMA, "struct Other {};"), ("int width;", "int width")),
]


@st.composite
def repositories(draw):
    """A true schema that has been edited, stale copies of it, and its users."""
    true = os.path.join(draw(FOLDERS), "types.ddl")
    old, new = draw(st.sampled_from(EDITS))
    head = draw(st.sampled_from(["", "//include <types.ddl>\n", "include <dev:/types.ddl>\n"]))
    # A copy under another name is an alternative only by the types that are left.
    names = ["types.ddl", "copy.ddl"] if old != SCHEMA else ["types.ddl"]
    stale = draw(st.lists(st.builds(os.path.join, FOLDERS, st.sampled_from(names)), min_size=1, max_size=3))
    users = {
        os.path.join(draw(FOLDERS), f"data{number}.ddl"): head + " ".join(uses)
        for number, uses in enumerate(
            draw(st.lists(st.lists(st.sampled_from(USES), min_size=1, unique=True), min_size=1, max_size=3))
        )
    }
    return true, {**dict.fromkeys(stale, SCHEMA), true: SCHEMA.replace(old, new)}, users, "dev:/" in head


def place(user, schema):
    """How far up a schema is from a user, and whether it then lies off to the side."""
    way = os.path.relpath(os.path.dirname(schema) or ".", os.path.dirname(user) or ".").split(os.sep)
    return way.count(".."), not set(way) <= {".", ".."}


@settings(max_examples=scaled(15))
@given(repositories())
def test_a_broken_user_is_reported_or_its_schema_is_ambiguous(repository):
    true, schemas, users, is_virtual = repository
    with tempfile.TemporaryDirectory() as scratch:
        top = Path(scratch).resolve()
        for name, text in {**schemas, **users, ".git/keep": ""}.items():
            (top / name).parent.mkdir(parents=True, exist_ok=True)
            (top / name).write_text(text)

        def findings(named, **stated):
            return check(
                Subject(Session(Options(Overrides(**stated)), [str(top / named)], registry=REGISTRY))
            ).findings

        truth = (
            {"include_map": (("dev:/", str((top / true).parent)),)}
            if is_virtual
            else {"preludes": (str(top / true),)}
        )
        for user in users:
            # By the rule, a copy that is above the user and nearer than the true schema is its own.
            is_settled = any(
                not place(user, copy)[1] and place(user, copy) < place(user, true) for copy in schemas
            )
            # So is the copy in its own project, if the true schema has a parallel project with users.
            for own, other in ("ab", "ba"):
                has_parallel = os.path.dirname(true) == f"{other}/src" and any(u[0] == other for u in users)
                is_settled |= (
                    has_parallel and user[0] == own and any(c.startswith(f"{own}/src") for c in schemas)
                )
            if is_settled or not findings(user, **truth):
                continue
            for named in ("", true, user):
                found = findings(named)
                ambiguous = [p.span for f in found if f.rule == "ambiguous-context" for p in (f, *f.related)]
                places = {span.source.path for span in [*ambiguous, *(finding.span for finding in found)]}
                assert {str(top / true), str(top / user)} & places, (named, user)
