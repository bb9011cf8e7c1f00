// Runs the real ddllint, which must be on the PATH with its `server` extra.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { test } = require("node:test");
const { Program, findOnPath, folderOf } = require("../src/program");

const examples = path.resolve(__dirname, "../../../examples");

test("a path is taken from the workspace folder or the home folder", () => {
  const command = (setting) => new Program(setting, [], examples).command;
  assert.equal(command(" "), findOnPath("ddllint"));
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

function folderWith(context, files) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "ddllint-")));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text, { mode: 0o755 });
  }
  return folder;
}

test("a bare name is looked for on the PATH, and never in the working folder", (context) => {
  const folder = folderWith(context, { "ddllint.exe": "", "bin/ddllint.exe": "", "shims/ddllint.cmd": "" });
  const before = process.cwd();
  process.chdir(folder);
  try {
    const [bin, shims] = ["bin", "shims"].map((name) => path.join(folder, name));
    assert.equal(findOnPath("ddllint", true, `;.;${shims};"${bin}"`), path.join(bin, "ddllint.exe"));
    assert.equal(findOnPath("ddllint.exe", true, bin), path.join(bin, "ddllint.exe"));
    assert.equal(findOnPath("ddllint", true, `;.;bin;${shims}`), undefined);
  } finally {
    process.chdir(before);
  }
});

test("the graph of a file in a second folder has its prelude, and options still mean the first", async (context) => {
  const top = folderWith(context, {
    "one/rules.py": "",
    "two/schema/s.ddl": "struct Box { int width = 4321; };",
    "two/data/d.ddl": "Box box = {};",
  });
  const [one, two, file] = ["one", "two", "two/data/d.ddl"].map((name) => path.join(top, name));
  assert.equal(folderOf(file, [one, path.join(two, "data"), two]), two);
  assert.equal(folderOf(file, [one]), path.dirname(file));
  const program = new Program("ddllint", ["--plugin", "rules.py"], one);
  assert.doesNotMatch(await program.graph(file), /4321/);
  assert.match(await program.graph(file, undefined, two), /4321/);
});

test("the paths in options become absolute", () => {
  const options = ["--config=a.toml", "--include-map", "lib:/=src", "--int-bits", "16"];
  const [config, source] = ["a.toml", "src"].map((name) => path.join(examples, name));
  const expected = [`--config=${config}`, "--include-map", `lib:/=${source}`, "--int-bits", "16"];
  assert.deepEqual(new Program("ddllint", options, examples).options, expected);
});
