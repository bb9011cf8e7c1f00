"""`--add-ignores`."""

import json

import pytest
from sarif_samples import projects
from titles import cases

ZERO = "ddllint: ignore[leading-zero]"
BOTH = "ddllint: ignore[leading-zero, literal-overflow]"


@cases(
    ("before", "after"),
    {
        "trailing blanks": ("int a = 010;  \t", f"int a = 010; // {ZERO}"),
        "two rules on a line": (
            "uint8 a = 01000; int b = 010;\n",
            f"uint8 a = 01000; int b = 010; // {BOTH}\n",
        ),
        "before a comment": ("int a = 010; // why", f"int a = 010; /* {ZERO} */ // why"),
        "between block comments": (
            "/* a\n*/ int a = 010; /* b\n*/",
            f"/* a\n*/ int a = 010; /* {ZERO} */ /* b\n*/",
        ),
        "after a string like a comment": (
            'text t = "/*"; int a = 010;',
            f'text t = "/*"; int a = 010; // {ZERO}',
        ),
        "added to one on the line": (f"uint8 a = 01000; // {ZERO} old", f"uint8 a = 01000; // {BOTH} old"),
        "added to one above": (f"// {ZERO}\nuint8 a = 01000;", f"// {BOTH}\nuint8 a = 01000;"),
        "before an unknown directive": (
            "// ddllint: unknown\nint a = 1;",
            "/* ddllint: ignore[unknown-directive] */ // ddllint: unknown\nint a = 1;",
        ),
    },
)
def test_the_comments_that_are_written(project, before, after):
    values = project.write({"a.ddl": before}).run("eval", "a.ddl").stdout
    result = project.run("check", "--add-ignores")
    assert (result.returncode, project.read("a.ddl")) == (0, after)
    assert "Changed a.ddl: " in result.stderr
    assert project.run("eval", "a.ddl").stdout == values
    assert project.places() == []


@cases("line_end", {"LF": "\n", "CRLF": "\r\n", "CR": "\r"})
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1251", "utf-16", "utf-32"])
def test_encodings_and_line_ends_are_kept(project, encoding, line_end):
    text = 'text t = "Привет";\nint a = 010;{}\nint b = 1;\n'.replace("\n", line_end)
    project.write({"a.ddl": text.format("").encode(encoding)}).run("check", "--add-ignores")
    assert (project.folder / "a.ddl").read_bytes() == text.format(f" // {ZERO}").encode(encoding)


@cases(
    "text",
    {
        "an open string": 'int a = 010; text t = "open  \nint b = 1;',
        "a syntax error": "int a = 0x10;",
        "a comment above covers more": (
            "// ddllint: ignore[leading-zero, literal-overflow]\nint[] a = {\n010 };"
        ),
        "a missing prelude": "// ddllint: prelude=gone.ddl\nint a = 1;",
    },
)
def test_no_comment_is_written_where_it_would_change_a_meaning(project, text):
    result = project.write({"a.ddl": text}).run("check", "--add-ignores")
    assert (result.returncode, project.read("a.ddl")) == (1, text)


def test_only_what_is_shown_and_owned_gets_a_comment(project):
    files = {"old.ddl": "int a = 010;", "vendor.ddl": "int v = 1/0;"}
    project.write({**files, "ddllint.toml": 'baseline = "b.json"\nexclude = ["vendor.ddl"]'})
    project.run("check", "--update-baseline")
    project.write({"a.ddl": "include <vendor.ddl>\nint a = 010;", "unnamed.ddl": "int a = 010;"})
    assert (
        "Suppressed 1 finding in 1 file." in project.run("check", "--add-ignores", "a.ddl", "old.ddl").stderr
    )
    assert {name: project.read(name) for name in files} == files
    assert project.places() == ["unnamed.ddl:1:leading-zero", "vendor.ddl:1:division-by-zero"]


def test_a_preview_and_standard_input_change_no_file(project):
    result = project.write({"a.ddl": "int a = 010;\n"}).run("check", "--add-ignores", "--diff")
    assert (result.returncode, result.stdout.splitlines()[-1]) == (1, f"+int a = 010; // {ZERO}")
    piped = project.run("check", "--add-ignores", "-", "--stdin-filename", "a.ddl", stdin="int b = 020;")
    assert (piped.returncode, piped.stdout) == (0, f"int b = 020; // {ZERO}")
    assert project.read("a.ddl") == "int a = 010;\n"


def test_a_contract_on_the_line_still_holds(project):
    project.write({"s.ddl": "struct S {\nint a = 010; // ddllint: must[1..20]\n};"}).run(
        "check", "--add-ignores"
    )
    assert project.write({"d.ddl": "include <s.ddl>\nS s = { 30 };"}).places() == [
        "d.ddl:2:contract/violated"
    ]


def test_a_shift_is_accepted_by_a_comment(repo):
    repo.commit({"s.ddl": "struct S { text a; };", "d.ddl": 'include <s.ddl>\nS s = { "x" };'})
    repo.write({"s.ddl": "struct S { text b; text a; };"}).run("check", "--against", "HEAD", "--add-ignores")
    assert repo.read("d.ddl").startswith('include <s.ddl>\nS s = { "x" }; // ddllint: ignore[')
    assert repo.places("--against", "HEAD") == repo.places() == []


def test_a_finding_about_a_whole_file_gets_a_comment_at_the_top(project):
    plugin = """from ddllint.plugin import Rule, hookimpl
class Header(Rule):
    '''A file has no header.'''
    name = "team/header"
    def check(self, program):
        yield self.finding(program.source.span(0, 0), "there is no header")
@hookimpl
def ddllint_rules():
    return [Header]
"""
    project.write({"p.py": plugin, "a.ddl": "\r\nint a = 010;"})
    assert project.run("check", "--add-ignores", "--plugin", "p.py").returncode == 0
    assert project.read("a.ddl") == f"// ddllint: ignore-file[team/header]\r\n\r\nint a = 010; // {ZERO}"


@pytest.mark.slow
def test_the_example_of_every_rule_ends_clean_with_its_values(project):
    samples = {name: sample for name, sample in projects().items() if name != "awkward"}
    for name, (rule, files) in samples.items():
        project.write({f"{name}/.git/keep": "", **{f"{name}/{path}": data for path, data in files.items()}})
        options = ["--no-cache", "--extend-select", rule]
        values = project.run("eval", "main.ddl", cwd=name).stdout
        result = project.run("check", "--add-ignores", "--output-format", "json", *options, cwd=name)
        left = {one["rule"].rpartition("/")[2] for one in json.loads(result.stdout)["findings"]}
        unsuppressible = {"syntax-error", "file-encoding", "ambiguous-context", "unmatched-entry-point"}
        assert left <= {*unsuppressible, "unused-suppression"}, name
        assert project.run("eval", "main.ddl", cwd=name).stdout == values, name


def test_a_dead_or_misspelt_suppression_stays_reported(project):
    text = "int a = 1; // ddllint: ignore[leading-zero]\nuint8 b = 300; // ddllint: ignore[literal-overflwo]"
    assert project.write({"a.ddl": text}).run("check", "--add-ignores").returncode == 1
    assert project.read("a.ddl") == text.replace("overflwo", "overflwo, literal-overflow")
    assert project.places() == ["a.ddl:1:unused-suppression", "a.ddl:2:unused-suppression"]
