import pytest
from titles import cases


@cases(
    ("config", "words"),
    {
        "a misspelt key": ("exlude = []", "did you mean `exclude`"),
        "a misspelt rule": ('ignore = ["leading-zeor"]', "did you mean `leading-zero`"),
        "a misspelt rule with a severity": (
            '[severity]\nleading-zeor = "note"',
            "did you mean `leading-zero`",
        ),
        "an unknown severity": ('[severity]\nleading-zero = "fatal"', "error, warning, note"),
        "a misspelt key of a context": (
            '[[context]]\nfiles = ["*"]\npreludes = []',
            "did you mean `context.prelude`",
        ),
        "a context without files": ('[[context]]\nprelude = ["a.ddl"]', "needs `files`"),
        "a missing prelude": ('[[context]]\nfiles = ["*"]\nprelude = ["gone.ddl"]', "gone.ddl"),
        "single brackets": ("[context]\nfiles = []", "[[context]]"),
        "a string for a list": ('exclude = "db"', "list of strings"),
        "an impossible width": ("int-bits = 31", "8, 16, 32, 64"),
        "a number for a table": ("include-map = 1", "must be a table"),
        "not TOML": ("exclude = [", "not valid TOML"),
    },
)
def test_a_bad_config_names_its_fault(project, config, words):
    result = project.write({"ddllint.toml": config, "a.ddl": ""}).run("check")
    assert (result.returncode, result.stdout) == (2, "")
    assert "ddllint.toml" in result.stderr
    assert words in result.stderr


MISWRITTEN = {
    "misspelt table": ('[tool.ddlint]\nexclude = ["a.ddl"]', "`tool.ddlint`; did you mean `tool.ddllint`"),
    "another tool": ('exclude = ["a.ddl"]\n[tool.x]', "unknown key `tool.x`"),
    "tool is no table": ("tool = 1", "unknown key `tool`"),
    "key outside the table": ('exclude = ["a.ddl"]\n[tool.ddllint]', "`exclude` must be under"),
    "code page": ('exclude = ["Жук"]'.encode("cp1251"), "`exclude` has text that is not UTF-8"),
    "code page in a key": ('[per-file-ignores]\n"Жук" = []'.encode("cp1251"), "not UTF-8"),
    "escape in a pattern": (r'exclude = ["old\new.ddl"]', "single quotes"),
    "escape in a key": ('[per-file-ignores]\n"old\\tests" = []', "single quotes"),
    "escape in a path": (r'baseline = "ci\base.json"', "single quotes"),
    "escape in a prelude": ('[[context]]\nfiles = ["x"]\nprelude = ["a\\t.ddl"]', "single quotes"),
    "unknown escape": (r'exclude = ["old\data"]', "single quotes"),
    "escaped quote": ('exclude = ["old\\"]\n', "single quotes"),
    "no-break space": ("infer = true\nexclude\xa0= []", "line 2 has a no-break space"),
    "zero-width space": ("\u200bexclude = []", "zero width space"),
    "typographic quotes": ("exclude = [“a.ddl”]", "typographic quote"),
    "typographic closing quote": ('exclude = ["a.ddl”]', "typographic quote"),
    "typographic quotes in a code page": ("exclude = [“a.ddl”]".encode("cp1252"), "typographic quote"),
    "no-break space in a code page": ("exclude\xa0= []".encode("cp1251"), "no-break space"),
    "code fence": ("```toml\ninfer = true\n```", "Markdown"),
    "quoted number": ('int-bits = "16"', "without quotes"),
    "conflict": ("<<<<<<< HEAD\ninfer = true\n=======\n>>>>>>> b\n", "line 1 starts a merge conflict"),
    "UTF-16 appended": (b"infer = true\n" + "exclude = []".encode("utf-16-le"), "UTF-16"),
}


@pytest.mark.parametrize("name", MISWRITTEN)
def test_a_miswritten_config_is_refused_with_the_cause(project, name):
    config, words = MISWRITTEN[name]
    result = project.write({"ddllint.toml": config, "a.ddl": ""}).run("check")
    assert result.returncode == 2
    assert words in result.stderr


@pytest.mark.parametrize("table", ["tool.ddlint", "tool.ddl-lint", "tools.ddllint", "ddllint"])
def test_a_misnamed_table_in_pyproject_is_refused(project, table):
    result = project.write({"pyproject.toml": f"[{table}]\nexclude = []", "a.ddl": ""}).run("check")
    assert (result.returncode, f"`{table}`" in result.stderr) == (2, True)


def test_the_table_of_a_tool_with_a_similar_name_is_left_alone(project):
    assert project.write({"pyproject.toml": "[tool.dlint]\nexclude = []", "a.ddl": ""}).places() == []


EXCLUDE = '# «Жук»\nexclude = ["Жук.ddl"]\n'
SAVED = {
    **{name: EXCLUDE.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "code page in a comment": '# Жук\nexclude = ["*.ddl", "!a.ddl"]'.encode("cp1251"),
    "laid out as pyproject.toml": f"[tool.other]\n[tool.ddllint]\n{EXCLUDE}",
}


@pytest.mark.parametrize("name", SAVED)
def test_configs_as_people_save_them(project, name):
    assert project.write({"ddllint.toml": SAVED[name], "Жук.ddl": "?", "a.ddl": ""}).places() == []


def test_which_config_is_used(project):
    project.write({"sub/a.ddl": "uint8 a = 1000;", "pyproject.toml": '[tool.ddllint]\nignore = ["numbers"]'})
    project.write({"sub/pyproject.toml": "[tool.other]", "strict.toml": ""})
    assert project.places(cwd="sub") == []
    assert (
        project.places("--isolated")
        == project.places("--config", "strict.toml")
        == ["sub/a.ddl:1:literal-overflow"]
    )


def test_a_config_saved_on_windows(project):
    config = "\ufeff[[context]]\r\nfiles = [\"a.ddl\"]\r\nprelude = ['lib\\t.ddl']\r\n"
    project.write({"ddllint.toml": config, "a.ddl": "T a = 1;", "lib/t.ddl": "type T = int;"})
    assert project.places("--no-infer") == []


def test_the_order_of_preludes(project):
    project.write(
        {
            f"{name}.ddl": f'text From = "{name}"; type T = text;'
            for name in ("flag", "comment", "early", "late", "near")
        }
    )
    contexts = "".join(
        f'[[context]]\nfiles = ["a.ddl"]\nprelude = ["{name}.ddl"]\n' for name in ("early", "late")
    )
    project.write({"ddllint.toml": contexts, "a.ddl": "// ddllint: prelude=comment.ddl\nT a = From;"})
    assert '"flag"' in project.run("eval", "a.ddl", "a", "--prelude", "flag.ddl").stdout
    assert '"comment"' in project.run("eval", "a.ddl", "a").stdout
    project.write({"a.ddl": "//include <near.ddl>\nT a = From;"})
    assert '"late"' in project.run("eval", "a.ddl", "a").stdout
    assert '"near"' in project.run("eval", "a.ddl", "a", "--isolated").stdout


def test_a_context_may_match_its_own_prelude(project):
    config = '[[context]]\nfiles = ["*.ddl"]\nprelude = ["t.ddl"]\nint-bits = 64'
    project.write({"ddllint.toml": config, "t.ddl": "type T = int;", "a.ddl": "T a = 5000000000;"})
    assert project.places() == []


def test_a_generated_include_may_be_absent(project):
    project.write({"a.ddl": "include <.obj/deps.ddl>\nint a = made;\nint b = 1/0;"})
    assert project.places() == ["a.ddl:1:missing-include", "a.ddl:3:division-by-zero"]
    project.write({"ddllint.toml": 'generated = ["**/.obj/*.ddl"]'})
    assert project.places() == ["a.ddl:3:division-by-zero"]
    project.write({".obj/deps.ddl": ""})
    assert project.places() == ["a.ddl:2:unresolved-name", "a.ddl:3:division-by-zero"]
