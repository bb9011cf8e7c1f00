// Runs the real ddllint, which must be on the PATH with its `server` extra.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const { Program } = require("../src/program");

const examples = path.resolve(__dirname, "../../../examples");

test("a path is taken from the workspace folder or the home folder", () => {
  const command = (setting) => new Program(setting, [], examples).command;
  assert.equal(command(" "), "ddllint");
  assert.equal(command(".venv/bin/ddllint"), path.join(examples, ".venv/bin/ddllint"));
  assert.equal(command("${workspaceFolder}/../ddllint"), path.join(examples, "../ddllint"));
  assert.equal(command('"my tools/ddllint"'), path.join(examples, "my tools/ddllint"));
  assert.equal(command("~/ddllint"), path.join(os.homedir(), "ddllint"));
});

test("the server can start", () => new Program("ddllint", [], examples).checkServer());

test("a program that is missing, or none at all", async () => {
  await assert.rejects(new Program("no-ddllint", [], examples).checkServer(), /not found as "no-ddllint"/);
  await assert.rejects(new Program("./menu", [], examples).checkServer(), /Check `ddllint.path`|not found/);
});

test("a wrong option", async () => {
  await assert.rejects(new Program("ddllint", ["--nope"], examples).checkServer(), /cannot start: .*--nope/);
});

test("the server extra is missing", async (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "ddllint-"));
  fs.writeFileSync(path.join(folder, "pygls.py"), "raise ImportError");
  process.env.PYTHONPATH = folder;
  context.after(() => {
    delete process.env.PYTHONPATH;
    fs.rmSync(folder, { recursive: true });
  });
  await assert.rejects(new Program("ddllint", [], examples).checkServer(), /cannot start: the server needs pygls/);
});

test("the graph of a saved file, of unsaved text with an error, and of no file", async () => {
  const program = new Program("ddllint", [], examples);
  const file = path.join(examples, "menu/menu.ddl");
  assert.match(await program.graph(file), /^<!doctype html>/i);
  assert.match(await program.graph(file, "int unsaved = 1/0;"), /unsaved/);
  await assert.rejects(program.graph(path.join(examples, "gone.ddl")), /cannot draw the graph: .*gone\.ddl/);
});
