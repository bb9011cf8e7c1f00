"""The set-up of docs/editors.md, in a real Neovim."""

import json
import os
import re
import shutil
import subprocess
import sysconfig

import pytest

SESSION = """
local function ask(method, params)
  return select(2, next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)))).result
end
local function findings(count)
  assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end), "no findings came")
  return vim.diagnostic.get(0)
end
local function at(line, character)
  return { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = line, character = character } }
end

vim.cmd("edit a.ddl")
local found = findings(1)[1]
local seen = { marked = vim.fn.getline(2):sub(found.col + 1, found.end_col) }
seen.definition = ask("definition", at(1, 0))[1].uri:match("[^/]*$")
local place = at(1, 0)
local range = { start = place.position, ["end"] = at(2, 0).position }
local params = { textDocument = place.textDocument, range = range, context = { diagnostics = {} } }
local action = ask("codeAction", params)[1]
vim.lsp.util.apply_workspace_edit(action.edit, "utf-16")
findings(0)
seen.line = vim.fn.getline(2)
seen.hover = ask("hover", at(1, 5)).contents.value
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
"""


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("nvim") is None, reason="nvim is not installed")
def test_the_documented_set_up(project, repository, tmp_path):
    page = (repository / "docs/editors.md").read_text(encoding="utf-8")
    line = 'Box box = { .name = "Ящик 😀", .widht = 3 };'
    project.write(
        {
            "init.lua": re.search(r"```lua\n(.*?)```", page, re.DOTALL)[1],
            "session.lua": SESSION,
            "types.ddl": "struct Box { text name; int width; };\n",
            "a.ddl": f"// A box.\r\n{line}\r\n",
        }
    )
    homes = {f"XDG_{kind}_HOME": str(tmp_path / kind) for kind in ("CACHE", "CONFIG", "DATA", "STATE")}
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    result = subprocess.run(
        ["nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "+luafile session.lua", "+qall!"],
        cwd=project.folder,
        env={**os.environ, **homes, "PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=300,
        check=True,
    )
    assert (project.folder / "seen.json").exists(), result.stderr
    assert json.loads(project.read("seen.json")) == {
        "marked": "widht",
        "definition": "types.ddl",
        "line": line.replace("widht", "width"),
        "hover": '```ddl\n// A box.\nBox box = { .name = "Ящик 😀", .width = 3 }\n```',
    }
