"""`--statistics`, `--show-suppressed`, `--cache-dir`, and options that cannot go together."""

import json

import pytest

MIXED = {"a.ddl": "int a = 010;\nint b = 020;\nint c = 0x10;\nuint8 d = 1000;\n"}


@pytest.fixture
def hiding(project):
    config = 'baseline = "b.json"\nper-file-ignores."c.ddl" = ["numbers"]'
    project.write({"ddllint.toml": config, "a.ddl": "uint8 a = 1000;\n"}).run("check", "--update-baseline")
    ignored = "int b = 010; // ddllint: ignore[leading-zero]"
    return project.write({"b.ddl": ignored, "c.ddl": ignored})


def test_statistics_count_findings_and_fixes_by_rule(project):
    result = project.write(MIXED).run("check", "--statistics")
    assert result.returncode == 1
    assert result.stdout.splitlines() == [
        "Findings  Safe fixes  Unsafe fixes  Rule",
        "       2           0             2  leading-zero",
        "       1           0             0  literal-overflow",
        "       1           1             0  syntax-error",
    ]
    rows = json.loads(project.run("check", "--statistics", "--output-format", "json").stdout)["statistics"]
    assert rows[0] == {"rule": "leading-zero", "count": 2, "fixable": 0, "unsafe_fixable": 2}


def test_statistics_go_beside_a_report_for_a_code_host(project):
    options = ["check", "--statistics", "--output-format", "gitlab"]
    assert "--output-file" in project.write(MIXED).run(*options).stderr
    assert project.run(*options, "--output-file", "out.json").stdout.startswith("Findings")
    assert len(json.loads(project.read("out.json"))) == 4


@pytest.mark.parametrize("format", ["text", "concise", "github", "gitlab"])
def test_what_is_hidden_is_shown_on_request_and_does_not_fail(hiding, format):
    plain, shown = (
        hiding.run("check", "--output-format", format, *more) for more in ([], ["--show-suppressed"])
    )
    is_for_people = format in ("text", "concise")
    listing = shown.stdout if is_for_people else shown.stderr
    assert (plain.returncode, shown.returncode) == (0, 0)
    assert (plain.stdout == shown.stdout) != is_for_people
    assert listing.count("(accepted by the baseline)") == listing.count("(suppressed by a comment)") == 1
    assert "no findings (1 more in the baseline, 1 more suppressed by comments)" in shown.stderr


def test_formats_for_programs_mark_what_is_hidden(hiding):
    def document(format, *more):
        return json.loads(hiding.run("check", "--show-suppressed", "--output-format", format, *more).stdout)

    assert document("json")["findings"] == []
    hidden = [(one["path"], one["by"]) for one in document("json")["suppressed"]]
    assert hidden == [("a.ddl", "baseline"), ("b.ddl", "comment")]
    marks = [result["suppressions"] for result in document("sarif")["runs"][0]["results"]]
    assert marks == [[{"kind": "external"}], [{"kind": "inSource"}]]
    rows = document("json", "--statistics")["statistics"]
    assert [(row["count"], row["suppressed"], row["baselined"]) for row in rows] == [(0, 1, 0), (0, 0, 1)]


def test_the_cache_can_be_kept_elsewhere_beside_other_files(project, tmp_path):
    others = {tmp_path / "flag" / f"{number}.json" for number in range(12)}
    (tmp_path / "flag").mkdir()
    for path in others:
        path.write_text("{}")
    env = {"DDLLINT_CACHE_DIR": str(tmp_path / "variable")}
    expected = project.write(MIXED).places("--no-cache", env=env)
    assert project.places("--cache-dir", "../flag", env=env) == expected
    assert not (tmp_path / "variable").exists()
    assert project.places(env=env) == project.places(env=env) == expected
    [own] = set((tmp_path / "flag").iterdir()) - others
    assert list(own.glob("*.json")) and list((tmp_path / "variable").glob("*/*.json"))
    assert all(path.exists() for path in others)
    assert not (project.folder / ".ddllint_cache").exists()
    assert project.places("--cache-dir", "a.ddl") == expected


@pytest.mark.parametrize(
    "options",
    [
        "--diff --prune-baseline",
        "--diff --statistics",
        "--prune-baseline --update-baseline",
        "--no-baseline --prune-baseline",
        "--add-ignores --fix",
    ],
)
def test_options_that_cannot_go_together(project, options):
    result = project.write(MIXED).run("check", *options.split())
    assert result.returncode == 2
    assert all(option in result.stderr for option in options.split())
    assert project.read("a.ddl") == MIXED["a.ddl"]


@pytest.mark.parametrize(
    "options", ["concise", "gitlab", "text --statistics", "gitlab --output-file o", "text"]
)
def test_the_schema_that_fits_is_named_once(project, options):
    project.write({"s.ddl": "struct A { int x; };", "lib/s.ddl": "struct A { int x; int y; };"})
    project.write(dict.fromkeys(["doc/a.ddl", "doc/b.ddl"], "A a = { 1, 2 };\nA b = { 1, 2 };"))
    command = ["check", "--output-format", *options.split()]
    result = project.run(*command)
    assert (result.stdout + result.stderr).count("doc/a.ddl and 1 other file fit lib/s.ddl: if that") == 1
    accepted = project.run(*command, "--baseline", "b.json", "--update-baseline")
    assert "lib/s.ddl" not in accepted.stderr
