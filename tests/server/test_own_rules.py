"""The example of docs/own-rules.md, in an editor that loads its plugin and in one that does not."""

import json
import shlex

import pytest
from lsprotocol import types as lsp
from markdown_it import MarkdownIt


@pytest.fixture
def blocks(repository):
    """The page's fenced blocks, by what follows their language, or else by the language."""
    tokens = MarkdownIt().parse((repository / "docs/own-rules.md").read_text(encoding="utf-8"))
    return {token.info.split()[-1]: token.content for token in tokens if token.type == "fence"}


def test_the_command_prints_what_the_page_shows(project, blocks):
    command, shown = blocks.pop("console").split("\n", 1)
    assert project.write(blocks).run(*shlex.split(command)[2:]).stdout == shown
    assert project.run("check").returncode == 2


@pytest.mark.slow
@pytest.mark.asyncio
async def test_the_rule_runs_with_the_setting_of_vs_code(unstarted, project, blocks):
    """The extension appends the setting to `ddllint server`, and starts that in the workspace folder."""
    project.write(blocks)
    arguments = json.loads(blocks[".vscode/settings.json"])["ddllint.arguments"]
    editor = await unstarted.start(*arguments, cwd=".", new_process=True)
    editor.open("servers.ddl")
    (found,) = await editor.diagnostics("servers.ddl")
    assert (found.code, found.severity) == ("house/local-host", lsp.DiagnosticSeverity.Error)
    assert (editor.covered("servers.ddl", found.range), editor.messages) == ('"localhost"', [])
    editor.edit("servers.ddl", "localhost", "example.com")
    assert await editor.rules("servers.ddl") == []


EVERY_KEY = """
extend-select = ["house"]
ignore = ["house/other", "literal-overflow"]
per-file-ignores = { "old.ddl" = ["house/old"] }
languages = { notes = ["*.notes"] }
options.house = { level = 1 }
"""


@pytest.mark.asyncio
async def test_without_the_plugin_there_is_one_warning_and_the_rest_holds(editor, project, blocks):
    project.write({**blocks, "ddllint.toml": EVERY_KEY + blocks["ddllint.toml"]})
    for name in ("servers.ddl", "other.ddl"):
        editor.open(name, "uint8 a = 300; int b = 1 / 0;")
        assert await editor.rules(name) == ["division-by-zero"]
    (shown,) = editor.client.messages
    assert shown.type == lsp.MessageType.Warning
    assert all(words in shown.message for words in ("`house/local-host`", "`notes`", "--plugin FILE"))
