// Finds and runs the ddllint program. It knows nothing of VS Code.

const { execFile } = require("node:child_process");
const os = require("node:os");
const path = require("node:path");

// ddllint's status when it could not do what was asked. It then says why on standard error.
const FAILED = 2;

/** A failure whose message is for the user. */
class Trouble extends Error {}

class Program {
  /** `setting` is `ddllint.path`, and `folder` is where the program runs. */
  constructor(setting, options, folder) {
    const named = (setting.trim() || "ddllint")
      // Windows puts quotes around a path that it copies.
      .replace(/^"(.*)"$/, "$1")
      .replace("${workspaceFolder}", () => folder)
      .replace(/^~(?=[/\\])/, () => os.homedir());
    this.command = /[/\\]/.test(named) ? path.resolve(folder, named) : named;
    this.options = options;
    this.folder = folder;
  }

  /** A server with no input ends at once, unless it has something to say about why it cannot start. */
  async checkServer() {
    const { status, stdout, stderr } = await this.run(["server"], "");
    if (status >= FAILED || stdout || stderr.includes("Traceback")) {
      throw new Trouble(`ddllint cannot start: ${reason(stderr || stdout, status)}`);
    }
  }

  /** The graph page of a file. `text` stands in for what is saved. Errors in the file are part of the page. */
  async graph(file, text) {
    const source = text === undefined ? [file] : ["-", "--stdin-filename", file];
    const { status, stdout, stderr } = await this.run(["graph", ...source, "--output-format", "html"], text);
    if (!stdout) {
      throw new Trouble(`ddllint cannot draw the graph: ${reason(stderr, status)}`);
    }
    return stdout;
  }

  run(args, input) {
    const options = { cwd: this.folder, maxBuffer: Infinity, windowsHide: true };
    return new Promise((resolve, reject) => {
      const child = execFile(this.command, [...args, ...this.options], options, (error, stdout, stderr) => {
        if (error && typeof error.code !== "number") {
          reject(error);
        } else {
          resolve({ status: error ? error.code : 0, stdout, stderr });
        }
      });
      // It may end without reading, and its status then tells why.
      child.stdin.on("error", () => {}).end(input);
    }).catch((error) => {
      throw new Trouble(
        error.code === "ENOENT"
          ? `ddllint was not found as "${this.command}". Run \`pip install ".[server]"\` in its checkout, ` +
              "or set `ddllint.path`."
          : `ddllint cannot be run as "${this.command}" (${error.code ?? error.signal}). Check \`ddllint.path\`.`,
      );
    });
  }
}

/** The last line has the cause, after any usage text or notes. */
function reason(output, status) {
  const line = output.trim().split(/\r?\n/).at(-1);
  return line.replace(/^ddllint[\w ]*: error: /, "") || `it ended with status ${status}`;
}

module.exports = { Program, Trouble };
