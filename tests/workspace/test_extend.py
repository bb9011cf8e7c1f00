"""Configs that extend others, and the schema that is made from the table of keys."""

import json
import tomllib

import jsonschema
import pytest
from titles import cases

from ddllint.base.errors import UsageError
from ddllint.workspace.config import Config, load_config
from ddllint.workspace.config_keys import KEYS, json_schema
from ddllint.workspace.config_types import field_of
from ddllint.workspace.files import Files

TWO_MISTAKES = "uint8 a = 1000;\nint b = 010;\n"
EXTEND = 'extend = "../ddllint.toml"\n'
OVERFLOW, ZERO = "sub/a.ddl:1:literal-overflow", "sub/a.ddl:2:leading-zero"


def test_each_path_is_relative_to_the_file_that_states_it(project):
    base = """exclude = ["../app/old/*.ddl", ".*"]
        include-map = { "base:/" = "lib" }
        per-file-ignores = { "../app/a.ddl" = ["leading-zero"] }
        context = [{ files = ["*.ddl"], prelude = ["lib/t.ddl"] }]"""
    own = "extend = '..\\conf\\base.toml'\ninclude-map = { 'own:/' = 'lib' }"
    project.write({"conf/base.toml": base, "conf/lib/t.ddl": "type T = uint8;", "conf/lib/b.ddl": ""})
    project.write({"app/ddllint.toml": own, "app/lib/o.ddl": "", "app/old/x.ddl": "broken"})
    project.write({"app/a.ddl": "include <base:/b.ddl> include <own:/o.ddl>\nT a = 1000;\nint b = 010;"})
    assert project.places("--no-infer", "app") == ["app/a.ddl:2:literal-overflow"]


@cases(
    ("pattern", "checked"),
    {"without a slash": ("*.gen.ddl", []), "with a slash": ("/*.gen.ddl", ["a.gen.ddl"])},
)
def test_an_inherited_pattern_without_a_slash_matches_anywhere(project, pattern, checked):
    project.write({"ddllint.toml": 'extend = "cfg/base.toml"', "cfg/base.toml": f'exclude = ["{pattern}"]'})
    project.write(dict.fromkeys(["a.gen.ddl", "cfg/a.gen.ddl"], "int a = 010;"))
    assert [one["path"] for one in project.findings()] == checked


@cases(
    ("base", "own", "expected"),
    {
        "ignore": ('ignore = ["leading-zero"]', "", [OVERFLOW]),
        "ignore adds up": ('ignore = ["leading-zero"]', 'ignore = ["literal-overflow"]', []),
        "extend-select outranks ignore": (
            'ignore = ["leading-zero"]',
            'extend-select = ["leading-zero"]',
            [OVERFLOW, ZERO],
        ),
        "select outranks ignore": ('ignore = ["leading-zero"]', 'select = ["numbers"]', [OVERFLOW, ZERO]),
        "select": ('select = ["leading-zero"]', "", [ZERO]),
        "exclude": ('exclude = ["sub/a.ddl"]', "", []),
        "exclude is replaced": ('exclude = ["sub/a.ddl"]', "exclude = []", [OVERFLOW, ZERO]),
        "per-file-ignores is replaced": (
            'per-file-ignores."sub/*" = ["numbers"]',
            'per-file-ignores."*" = ["leading-zero"]',
            [OVERFLOW],
        ),
    },
)
def test_what_is_inherited(project, base, own, expected):
    project.write({"ddllint.toml": base, "sub/ddllint.toml": EXTEND + own, "sub/a.ddl": TWO_MISTAKES})
    assert project.places() == project.places("sub/a.ddl") == expected


def test_tables_are_merged_along_a_chain_and_later_contexts_win(project):
    top = """[tool.ddllint]
        severity.leading-zero = "note"
        context = [{ files = ["b.ddl", "c.ddl"], int-bits = 8 }]"""
    own = EXTEND + 'severity.literal-overflow = "error"\ncontext = [{ files = ["c.ddl"], int-bits = 16 }]'
    project.write({"pyproject.toml": top, "ddllint.toml": 'extend = "pyproject.toml"'})
    project.write({"sub/ddllint.toml": own, "sub/a.ddl": "int a = 010;"})
    project.write({"sub/b.ddl": "int b = 1000;", "sub/c.ddl": "int c = 1000;"})
    found = [(one["path"], one["severity"]) for one in project.findings()]
    assert found == [("sub/a.ddl", "note"), ("sub/b.ddl", "error")]


@cases(
    ("base", "own", "expected"),
    {
        "a family over a rule": ('literal-overflow = "note"', 'numbers = "error"', ["error", "error"]),
        "a rule over a family": ('numbers = "note"', 'literal-overflow = "error"', ["error", "note"]),
        "ALL over both": ('numbers = "error"\nleading-zero = "error"', 'ALL = "note"', ["note", "note"]),
        "within one config the rule wins": (
            "",
            'literal-overflow = "note"\nnumbers = "error"',
            ["note", "error"],
        ),
    },
)
def test_the_severity_of_an_extending_config_wins(project, base, own, expected):
    project.write({"ddllint.toml": f"[severity]\n{base}", "sub/ddllint.toml": f"{EXTEND}[severity]\n{own}"})
    assert [one["severity"] for one in project.write({"sub/a.ddl": TWO_MISTAKES}).findings()] == expected


def test_an_inherited_baseline_is_shared_and_can_be_dropped(project):
    project.write(
        {"ddllint.toml": 'baseline = "b.json"', "sub/ddllint.toml": EXTEND, "sub/a.ddl": TWO_MISTAKES}
    )
    assert project.run("check", "--update-baseline", cwd="sub").returncode == 0
    assert "sub/a.ddl" in project.read("b.json")
    project.write({"sub/ddllint.toml": EXTEND + 'baseline = ""'})
    assert project.places("--config", "sub/ddllint.toml") == [OVERFLOW, ZERO]


@cases(
    ("base", "words"),
    {
        "a missing file": (
            'extend = "gone.toml"',
            "cannot read gone.toml, which base.toml extends: there is no such file",
        ),
        "a loop": ('extend = "ddllint.toml"', "a loop: ddllint.toml -> base.toml -> ddllint.toml"),
        "a loop by another path": (
            'extend = "./x/../base.toml"',
            "a loop: ddllint.toml -> base.toml -> base.toml",
        ),
        "a folder": ('extend = "."', "which base.toml extends"),
        "a NUL": ('extend = "a\\u0000/b"', "in `extend` has the control character"),
        "a list": ('extend = ["a.toml"]', "base.toml: `extend` must be a path"),
        "no table": ("[tool.other]", "it extends base.toml, which has no [tool.ddllint] table"),
        "an unknown key": ("exlude = []", "base.toml: unknown key `exlude`"),
        "an unknown rule": ('ignore = ["nope-nope"]', "base.toml: unknown rule"),
        "an unknown rule with a severity": ('severity.nope-nope = "note"', "base.toml: unknown rule"),
        "a missing prelude": (
            'context = [{ files = ["*"], prelude = ["gone.ddl"] }]',
            "base.toml: cannot read the prelude",
        ),
    },
)
def test_an_error_names_the_file_that_has_it(project, base, words):
    result = project.write({"ddllint.toml": 'extend = "base.toml"', "base.toml": base, "a.ddl": ""}).run(
        "check"
    )
    assert result.returncode == 2
    assert words in result.stderr


def test_an_inherited_entry_point_is_judged_where_it_is_stated(project):
    project.write({"ddllint.toml": '\nentry-points = ["Top", "Gone"]', "sub/ddllint.toml": EXTEND})
    project.write({"top.ddl": "int Top = 1;", "sub/a.ddl": "int a = 1;"})
    assert project.places("sub") == []
    assert [(one["path"], one["line"]) for one in project.findings()] == [("ddllint.toml", 2)]


def test_the_cache_sees_a_change_to_an_extended_file(project):
    project.write({"ddllint.toml": 'extend = "base.toml"', "base.toml": "", "sub/a.ddl": TWO_MISTAKES})
    assert project.places() == [OVERFLOW, ZERO]
    assert project.write({"base.toml": 'ignore = ["leading-zero"]'}).places() == [OVERFLOW]


def _pinned(prelude):
    return f'context = [{{ files = ["d.ddl"], prelude = ["{prelude}"] }}]'


SCHEMAS = {"conf/1.ddl": "struct S { text a; };", "conf/2.ddl": "struct S { text b; text a; };"}
USER = {"app/ddllint.toml": 'extend = "../conf/base.toml"', "app/d.ddl": 'S s = { "x" };'}


def test_an_earlier_revision_has_its_own_extended_file(repo):
    repo.commit({**SCHEMAS, **USER, "conf/base.toml": _pinned("1.ddl")})
    repo.write({"conf/base.toml": _pinned("2.ddl")})
    assert "app/d.ddl:#s.a" in repo.paths()
    assert [place.partition(":")[0] for place in repo.places("--against", "HEAD")] == ["app/d.ddl"]


@cases("earlier", {"it was missing": {}, "it was broken": {"conf/base.toml": "exlude = []"}})
def test_the_commit_that_repairs_an_extended_file_passes(repo, earlier):
    repo.commit({**SCHEMAS, **USER, **earlier}).write({"conf/base.toml": _pinned("1.ddl")})
    assert repo.places("--against", "HEAD") == []


def test_a_valid_extended_file_is_kept_when_the_earlier_config_was_invalid(repo):
    repo.commit({**SCHEMAS, **USER, "conf/base.toml": _pinned("1.ddl"), "app/ddllint.toml": "exlude = []"})
    assert "app/d.ddl:#s.a" in repo.write({**USER, "conf/base.toml": _pinned("2.ddl")}).paths()


@pytest.mark.parametrize("pattern", ["!core/**", "!core", "!core/", "!/core/*.ddl"])
def test_a_negated_pattern_ignores_rules_in_the_other_files(project, pattern):
    project.write(dict.fromkeys(["core/a.ddl", "demo/b.ddl", "c.ddl"], "int a = 010;"))
    project.write({"ddllint.toml": f'per-file-ignores."{pattern}" = ["numbers"]'})
    assert project.places() == ["core/a.ddl:1:leading-zero"]


def test_every_key_has_its_field_and_its_row_in_the_manual(repository):
    manual = (repository / "docs/configuration.md").read_text(encoding="utf-8")
    assert {field_of(name, KEYS) for name in KEYS} - {"extend"} <= set(Config._fields)
    assert [name for name in KEYS if f"`{name}`" not in manual and f"[{name}]" not in manual] == []


def test_the_extension_offers_the_current_schema(project, repository):
    folder = repository / "editors/vscode"
    manifest = json.loads((folder / "package.json").read_bytes())
    [offer] = manifest["contributes"]["tomlValidation"]
    printed = json.loads(project.run("explain", "--config-schema").stdout)
    jsonschema.Draft7Validator.check_schema(printed)
    assert json.loads((folder / offer["url"]).read_bytes()) == printed
    assert offer["url"].removeprefix("./") in manifest["files"]


VALUES = ["true", "16", "-1", '"note"', "[]", '["ALL"]', "[1]", "{}", '{ ALL = "note" }', '{ ALL = ["ALL"] }']
VALUES += ["{ ALL = {} }", "[{}]", '[{ files = ["*"] }]', '[{ files = ["*"], other = 1 }]']


@pytest.mark.parametrize("key", [*KEYS, "unknown"])
def test_the_schema_accepts_what_the_reader_does(project, key):
    validator = jsonschema.Draft7Validator(json_schema())
    for text in (f"{key} = {value}" for value in VALUES):
        project.write({"ddllint.toml": text, "note": ""})
        try:
            is_read = bool(load_config(str(project.folder / "ddllint.toml"), Files()))
        except UsageError:
            is_read = False
        assert is_read == validator.is_valid(tomllib.loads(text)), text
