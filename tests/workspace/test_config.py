import pytest


@pytest.mark.parametrize(
    ("config", "words"),
    [
        ("exlude = []", "did you mean `exclude`"),
        ('ignore = ["leading-zeor"]', "did you mean `leading-zero`"),
        ('[severity]\nleading-zeor = "note"', "did you mean `leading-zero`"),
        ('[severity]\nleading-zero = "fatal"', "error, warning, note"),
        ('[[context]]\nfiles = ["*"]\npreludes = []', "did you mean `context.prelude`"),
        ('[[context]]\nprelude = ["a.ddl"]', "needs `files`"),
        ('[[context]]\nfiles = ["*"]\nprelude = ["gone.ddl"]', "gone.ddl"),
        ("[context]\nfiles = []", "[[context]]"),
        ('exclude = "db"', "list of strings"),
        ("int-bits = 31", "8, 16, 32, 64"),
        ("include-map = 1", "must be a table"),
        ("exclude = [", "not valid TOML"),
    ],
)
def test_a_bad_config_names_its_fault(project, config, words):
    result = project.write({"ddllint.toml": config, "a.ddl": ""}).run("check")
    assert (result.returncode, result.stdout) == (2, "")
    assert "ddllint.toml" in result.stderr
    assert words in result.stderr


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
