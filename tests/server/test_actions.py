"""Suppressions, pins and "fix all". The rules' own fixes are in test_diagnostics.py."""

import pytest

pytestmark = pytest.mark.asyncio

IGNORE = "ddllint: ignore[literal-overflow]"


async def test_a_suppression_silences_its_line_alone(editor):
    lines = {
        "uint8 a = 1000;  ": f"uint8 a = 1000; // {IGNORE}",
        "uint8 a = 1000; // why": f"uint8 a = 1000; /* {IGNORE} */ // why",
        "uint8 a = 1000; /* a\r\nb */": f"uint8 a = 1000; /* {IGNORE} */ /* a\r\nb */",
        'text t = "//"; uint8 a = 1000;': f'text t = "//"; uint8 a = 1000; // {IGNORE}',
        "uint8[] a = { 1,\r\n 1000, 2000\r\n};": f"uint8[] a = {{ 1,\r\n 1000, 2000 // {IGNORE}\r\n}};",
        "uint8 a = 01000; // ddllint: ignore[leading-zero] ok": (
            "uint8 a = 01000; // ddllint: ignore[leading-zero, literal-overflow] ok"
        ),
    }
    editor.open("a.ddl", "")
    for before, after in lines.items():
        editor.retype("a.ddl", f"{before}\r\nuint8 z = 3000;")
        own, _ = [action for action in await editor.actions("a.ddl") if action.title.startswith("Ignore")]
        editor.make(own.edit)
        assert editor.text("a.ddl") == f"{after}\r\nuint8 z = 3000;"
        assert [editor.covered("a.ddl", item.range) for item in await editor.diagnostics("a.ddl")] == ["3000"]


async def test_a_syntax_error_is_not_offered_a_suppression(editor):
    editor.open("a.ddl", 'text t = "open;\n')
    assert await editor.rules("a.ddl") == ["syntax-error"]
    assert await editor.actions("a.ddl") == await editor.fixes("a.ddl")


async def test_fix_all_does_what_the_command_does_to_that_file_alone(editor, project):
    text = "include <b.ddl>\r\nstruct S { int width; };\r\nint row[2] = {1,2,};\r\nS s = { .widht = 1 }\r\n"
    project.write({"a.ddl": text, "b.ddl": "int other[1] = {};"})
    editor.open("a.ddl")
    [action] = await editor.actions("a.ddl", only="source.fixAll")
    editor.make(action.edit)
    assert project.read("b.ddl") == "int other[1] = {};"
    project.run("check", "--fix", "a.ddl")
    assert text != editor.text("a.ddl") == project.read("a.ddl")
    assert "widht" in editor.text("a.ddl")
    assert await editor.actions("a.ddl", only="source") == []


async def test_fix_all_leaves_a_baselined_finding_alone(editor, project):
    project.write({"ddllint.toml": 'baseline = "b.json"', "a.ddl": "int a = 0x10;\n"})
    project.run("check", "--update-baseline")
    editor.open("a.ddl", "int b = 0x20;\nint a = 0x10;\n")
    [action] = await editor.actions("a.ddl", only="source.fixAll")
    editor.make(action.edit)
    assert editor.text("a.ddl") == "int b = 20h;\nint a = 0x10;\n"


ALTERNATIVES = {"app/S.ddl": "struct Link { int[] at; };", "old/x/S.ddl": "struct Link { int at; };"}
USE = "Link l = {0};\r\n"


async def pins(editor, name):
    assert "ambiguous-context" in await editor.rules(name)
    return {action.title: action.edit for action in await editor.actions(name) if "Pin" in action.title}


async def test_a_comment_pins_the_prelude_of_a_data_file(editor, project):
    project.write(ALTERNATIVES)
    editor.open("docs/a.ddl", USE)
    offered = await pins(editor, "docs/a.ddl")
    assert set(offered) == {"Pin the prelude `app/S.ddl`", "Pin the prelude `old/x/S.ddl`"}
    editor.make(offered["Pin the prelude `old/x/S.ddl`"])
    assert editor.text("docs/a.ddl") == f"// ddllint: prelude=../old/x/S.ddl\r\n{USE}"
    assert await editor.rules("docs/a.ddl") == []


@pytest.mark.parametrize(
    "config",
    [{}, {"ddllint.toml": "int-bits = 16"}, {"pyproject.toml": "[tool.ddllint]\r\n"}],
    ids=["no config", "ddllint.toml", "pyproject.toml with CRLF"],
)
async def test_the_config_pins_a_device_for_that_file_alone(editor, project, config):
    users = dict.fromkeys(["docs/a.ddl", "docs/b.ddl"], f"include <pretext:/S.ddl> {USE}")
    project.write({**ALTERNATIVES, **users, **config})
    editor.open("docs/a.ddl")
    editor.make((await pins(editor, "docs/a.ddl"))["Pin `pretext:/` to `old/x` in the config"])
    editor.saved("docs/a.ddl")
    await editor.comes_to("docs/a.ddl", [])
    assert "app/S.ddl:1:ambiguous-context" in project.places("docs/b.ddl")


async def test_from_the_schema_all_its_users_are_pinned(editor, project):
    project.write({**ALTERNATIVES, "docs/a.ddl": USE, "docs/b.ddl": USE, "docs/c.ddl": "int c = 1;"})
    editor.open("app/S.ddl")
    editor.make((await pins(editor, "app/S.ddl"))["Pin the prelude `old/x/S.ddl` in the config"])
    assert project.places() == []
    assert "*" not in project.read("ddllint.toml")
