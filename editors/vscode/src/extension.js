// Starts the language server, and offers the commands.

const os = require("node:os");
const path = require("node:path");
const { commands, window, workspace, ConfigurationTarget, ViewColumn } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { Program, Trouble, folderOf } = require("./program");

// The server is told each document's language, so its name does not matter.
const DOCUMENTS = [
  { language: "ddl", scheme: "file" },
  { language: "ddl", scheme: "untitled" },
  { language: "expl", scheme: "file" },
  { language: "expl", scheme: "untitled" },
];
const SQL = /^\s*(create|alter|drop)\s+(or\s+replace|table|view|index|schema|database|sequence)\s+[^\s=]/im;

let client;
let output;
// Starts and stops take their turns.
let turn = Promise.resolve();
let hasAskedAboutSql = false;

function activate(context) {
  output = window.createOutputChannel("ddllint");
  context.subscriptions.push(
    output,
    commands.registerCommand("ddllint.restart", restart),
    commands.registerCommand("ddllint.showGraph", (uri) => showGraph(uri).catch(tell)),
    commands.registerCommand("ddllint.treatAsSql", treatAsSql),
    workspace.onDidGrantWorkspaceTrust(restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("ddllint") && restart()),
    workspace.onDidOpenTextDocument(askIfSql),
  );
  workspace.textDocuments.forEach(askIfSql);
  restart();
}

function deactivate() {
  return turn.then(stop);
}

function program() {
  const settings = workspace.getConfiguration("ddllint");
  return new Program(settings.get("path"), settings.get("arguments"), folders()[0] ?? os.homedir());
}

function folders() {
  return (workspace.workspaceFolders ?? []).filter(({ uri }) => uri.scheme === "file").map(({ uri }) => uri.fsPath);
}

function restart() {
  turn = turn.then(stop).then(start).catch(tell);
  return turn;
}

async function start() {
  if (!workspace.isTrusted || !workspace.getConfiguration("ddllint").get("enable")) {
    return;
  }
  const found = program();
  await found.checkServer();
  const server = { command: found.command, args: ["server", ...found.options], options: { cwd: found.folder } };
  client = new LanguageClient("ddllint", server, { documentSelector: DOCUMENTS, outputChannel: output });
  await client.start();
}

async function stop() {
  const running = client;
  client = undefined;
  // A server that does not answer is ended all the same.
  await running?.dispose().catch(() => {});
}

function tell(error) {
  const message = error instanceof Trouble ? error.message : `ddllint: ${error.message}`;
  output.appendLine(message);
  window.showErrorMessage(message, "Open Settings").then((chosen) => {
    return chosen && commands.executeCommand("workbench.action.openSettings", "ddllint.");
  });
}

async function showGraph(uri) {
  const document = uri ? await workspace.openTextDocument(uri) : window.activeTextEditor?.document;
  if (!workspace.isTrusted || !document) {
    return;
  }
  const file = document.uri.fsPath;
  const isSaved = document.uri.scheme === "file" && !document.isDirty;
  const folder = document.uri.scheme === "file" ? folderOf(file, folders()) : undefined;
  const drawing = program().graph(file, isSaved ? undefined : document.getText(), folder, document.languageId);
  window.setStatusBarMessage("$(sync~spin) Drawing the graph", drawing);
  const html = await drawing;
  const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] };
  const title = `Graph of ${path.basename(file)}`;
  const panel = window.createWebviewPanel("ddllint.graph", title, ViewColumn.Active, options);
  // VS Code gives every page a margin, but this one fills its window.
  panel.webview.html = `${html}<style>body { padding: 0; }</style>`;
}

async function askIfSql(document) {
  if (hasAskedAboutSql || document.languageId !== "ddl" || !SQL.test(document.getText())) {
    return;
  }
  hasAskedAboutSql = true;
  const message = `${path.basename(document.fileName)} looks like SQL, but ddllint is for another language named DDL.`;
  if (await window.showInformationMessage(message, "Treat .ddl Files as SQL")) {
    await treatAsSql();
  }
}

/** For this workspace, or for the user where none is open. */
function treatAsSql() {
  const files = workspace.getConfiguration("files");
  const { workspaceValue, globalValue } = files.inspect("associations");
  const [target, known] = workspace.workspaceFolders
    ? [ConfigurationTarget.Workspace, workspaceValue]
    : [ConfigurationTarget.Global, globalValue];
  return files.update("associations", { ...known, "*.ddl": "sql" }, target);
}

module.exports = { activate, deactivate };
