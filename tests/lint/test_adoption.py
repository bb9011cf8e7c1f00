"""Selection, severities, suppressions and baselines."""

import json

import pytest
from titles import cases

from ddllint.plugin.testing import assert_findings, fixed

TWO = {"a.ddl": "uint8 a = 1000;\nint b = 0644;\nscope A { int a = 1; }\n"}


def test_the_reach_of_suppressions():
    assert_findings("""
        // ddllint: ignore-file[leading-zero]
        uint8 a = 1000 + 0644;  // ddllint: ignore[literal-overflow] the device wants this
        uint8 b = 1000;         // expect: literal-overflow
        // ddllint: ignore[numbers]
        // A whole definition, by family.
        uint8[] c = { 1000,
                      2000 };
        uint8[][] d = {
          // ddllint: ignore[literal-overflow]
          { 1000,
            2000 },
          { 3000 }              // expect: literal-overflow
          /* ddllint: ignore[literal-overflow] */
          , { 4000 }
        };
        // ddllint: ignore[literal-overflow]
        scope S { uint8 e = 1000; uint8 f = 1000; }
        // ddllint: ignore[literal-overflow]
        uint8 h = 1000; uint8[] i = { 1000,
                                      2000 };  // expect: literal-overflow
        text t = "// ddllint: ignore[literal-overflow]"; uint8 g = 1000;  // expect: literal-overflow
    """)


def test_only_names_of_rules_that_ran_are_unused():
    before = "int a = 1; // ddllint: ignore[leading-zero, shadowed-name, other/rule]\n"
    before += "// ddllint: ignore[leading-zero]\nint b = 1;\n"
    assert fixed(before) == "int a = 1; // ddllint: ignore[shadowed-name, other/rule]\nint b = 1;\n"
    assert fixed(before, files={"ddllint.toml": 'ignore = ["leading-zero"]'}) == before


UNUSED = "ddllint: ignore[leading-zero]"
BESIDE_A_SUPPRESSION = {
    "second comment": (f"// {UNUSED} // in metres", "// in metres"),
    "reason and second comment": (f"// {UNUSED} padded// in metres", "// in metres"),
    "second comment without a word": (f"// {UNUSED} // %", "// %"),
    "note without a word": (f"// % // {UNUSED}", "// %"),
    "second comment after a colon": (f"// {UNUSED} unit:// metres", "// metres"),
    "both sides": (f"// length // {UNUSED} // in metres", "// length // in metres"),
    "block in a line comment": (f"// {UNUSED} /* in metres */", "// /* in metres */"),
    "more lines": (f"/* {UNUSED}\n   in metres */", "/*\n   in metres */"),
    "second directive": (f"// {UNUSED} // ddllint: ignore[other/rule]", "// ddllint: ignore[other/rule]"),
    "address in the reason": (f"/* m */ // {UNUSED} see https://example.com/a", "/* m */"),
}


@pytest.mark.parametrize("name", BESIDE_A_SUPPRESSION)
def test_only_the_unused_suppression_and_its_reason_are_removed(name):
    before, after = BESIDE_A_SUPPRESSION[name]
    assert fixed(f"int a = 1; {before}\nint b = 1;") == f"int a = 1; {after}\nint b = 1;"


def test_an_error_may_hide_what_a_suppression_is_for():
    assert_findings("uint8 a = 1000 +; /* ddllint: ignore[literal-overflow] */ // expect: syntax-error")


@cases(
    "config",
    {"declared generated": 'generated = ["g.ddl"]', "its rule is ignored": 'ignore = ["missing-include"]'},
)
def test_so_may_an_absent_include(config):
    source = "include <g.ddl>\nuint8 b = N; // ddllint: ignore[narrowing-conversion]"
    assert_findings(source, files={"ddllint.toml": config})


def test_a_misspelt_suppression_is_pointed_out():
    assert_findings(
        'int a = 1; /* ddllint: ignore[leading-zeor] */ // expect: unused-suppression "`leading-zero`"'
    )


def test_a_suppression_that_one_root_needs_is_in_use(project):
    project.write({"one.ddl": "type T = uint8; include <p.ddl>", "two.ddl": "type T = int; include <p.ddl>"})
    project.write({"p.ddl": "T a = 1000; // ddllint: ignore[literal-overflow]"})
    assert project.places() == project.places("two.ddl") == []


@cases(
    ("config", "arguments", "lines"),
    {
        "by default": ("", [], [1, 2]),
        "select": ("", ["--select", "leading-zero"], [2]),
        "ignore": ("", ["--ignore", "numbers"], []),
        "ignore and extend": (
            "",
            ["--ignore", "numbers", "--extend-select", "leading-zero,shadowed-name"],
            [2, 3],
        ),
        "ignored in the config": ('ignore = ["leading-zero"]', [], [1]),
        "a flag outranks the config": ('ignore = ["leading-zero"]', ["--select", "numbers"], [1, 2]),
        "ignored for a file": (
            '[per-file-ignores]\n"a.*" = ["literal-overflow"]\n"b.*" = ["leading-zero"]',
            [],
            [2],
        ),
    },
)
def test_selection(project, config, arguments, lines):
    project.write({**TWO, "ddllint.toml": config})
    assert [finding["line"] for finding in project.findings(*arguments)] == lines


def test_severity_decides_the_status(project):
    project.write({**TWO, "ddllint.toml": '[severity]\nnumbers = "note"'})
    assert {finding["severity"] for finding in project.findings()} == {"note"}
    assert (project.run("check").returncode, project.run("check", "--fail-on", "note").returncode) == (0, 1)
    project.write({"ddllint.toml": 'fail-on = "error"'})
    assert project.run("check").returncode == 0


def test_a_baseline_survives_moved_lines_and_lets_new_findings_through(project):
    project.write({"src/a.ddl": "uint8[] a = { 1000 };\n", "ddllint.toml": 'baseline = "base.json"'})
    assert project.run("check", "--update-baseline").returncode == 0
    project.write({"src/a.ddl": "uint8 b = 1000;\r\n\r\n  uint8[] a = {\r\n 1000,\r\n 1000 };\r\n"})
    assert project.places(cwd="src") == ["a.ddl:1:literal-overflow", "a.ddl:5:literal-overflow"]


def test_a_baseline_holds_for_each_root_of_a_fragment(project):
    project.write(
        {
            "f.ddl": "uint8 b = 300;",
            "a.ddl": "scope A { include <f.ddl> }",
            "b.ddl": "scope B { include <f.ddl> }",
        }
    )
    project.run("check", "--baseline", "base.json", "--update-baseline")
    assert project.places("--baseline", "base.json", "b.ddl") == []


def test_a_baselined_cycle_survives_reordering(project):
    project.write({"a.ddl": "int a = b;\nint b = a;\n"}).run(
        "check", "--baseline", "b.json", "--update-baseline"
    )
    assert project.write({"a.ddl": "int b = a;\nint a = b;\n"}).places("--baseline", "b.json") == []


def test_updating_a_baseline_keeps_what_was_not_checked(project):
    project.write({"a.ddl": "uint8 a = 1000;", "b.ddl": "uint8 b = 1000;"})
    project.run("check", "--baseline", "base.json", "--update-baseline")
    project.write({"a.ddl": "uint8 a = 1;"})
    project.run("check", "a.ddl", "--baseline", "base.json", "--update-baseline")
    assert [entry["path"] for entry in json.loads(project.read("base.json"))["findings"]] == ["b.ddl"]


def test_a_stored_version_1_baseline_still_matches(project):
    entry = {
        "path": "a.ddl",
        "rule": "literal-overflow",
        "fingerprint": "07b0310868ad4f08812340f5ad4ea78d",
        "count": 1,
    }
    project.write({"a.ddl": "uint8 a = 1000;", "base.json": json.dumps({"version": 1, "findings": [entry]})})
    assert project.places("--baseline", "base.json") == []


@cases(
    "content",
    {
        "not JSON": "{",
        "a list": "[]",
        "a later version": '{"version": 99, "findings": []}',
        "a malformed entry": '{"version": 1, "findings": [1]}',
    },
)
def test_a_file_that_is_no_baseline_is_refused_and_kept(project, content):
    project.write({**TWO, "base.json": content})
    result = project.run("check", "--baseline", "base.json", "--update-baseline")
    assert (result.returncode, "base.json" in result.stderr, project.read("base.json")) == (2, True, content)


@cases(
    "config", {"its options": "[options.exemplar]\nlowest = 80", "its rule": 'ignore = ["exemplar/low-port"]'}
)
def test_a_config_may_be_for_a_plugin_that_is_absent(project, config):
    project.write({"a.ddl": "int a = 1;", "ddllint.toml": config})
    result = project.run("check")
    assert result.returncode == 2
    assert "may be missing" in result.stderr and "did you mean" not in result.stderr
    assert json.loads(project.run("eval", "a.ddl").stdout) == {"#a": 1}
