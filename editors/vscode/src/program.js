// Finds and runs the ddllint program. It knows nothing of VS Code.

const { execFile } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

// ddllint's status when it could not do what was asked. It then says why on standard error.
const FAILED = 2;

/** A failure whose message is for the user. */
class Trouble extends Error {}

class Program {
  /** `setting` is `ddllint.path`. It and the paths in `options` may be relative to `folder`. */
  constructor(setting, options, folder) {
    this.name = (setting.trim() || "ddllint")
      // Windows puts quotes around a path that it copies.
      .replace(/^"(.*)"$/, "$1")
      .replace("${workspaceFolder}", () => folder)
      .replace(/^~(?=[/\\])/, () => os.homedir());
    this.command = /[/\\]/.test(this.name) ? path.resolve(folder, this.name) : findOnPath(this.name);
    this.options = withAbsolutePaths(options, folder);
    this.folder = folder;
  }

  /** A server with no input ends at once, unless it has something to say about why it cannot start. */
  async checkServer() {
    const { status, stdout, stderr } = await this.run(["server"], "");
    if (status >= FAILED || stdout || stderr.includes("Traceback")) {
      throw new Trouble(`ddllint cannot start: ${reason(stderr || stdout, status)}`);
    }
  }

  /**
   * The graph page of a file, on which its errors are shown too. `text` stands in for what is saved.
   * The program runs in `folder`, which outside a repository is also where it looks for a prelude.
   */
  async graph(file, text, folder = this.folder, language = undefined) {
    const source = text === undefined ? [file] : ["-", "--stdin-filename", file];
    // As in the server, `ddl` is only a default, which a config or another language's suffix overrides.
    if (language === "expl") {
      source.push("--language", language);
    }
    const args = ["graph", ...source, "--output-format", "html"];
    const { status, stdout, stderr } = await this.run(args, text, folder);
    if (!stdout) {
      throw new Trouble(`ddllint cannot draw the graph: ${reason(stderr, status)}`);
    }
    return stdout;
  }

  run(args, input, folder = this.folder) {
    const options = { cwd: folder, maxBuffer: Infinity, windowsHide: true };
    return new Promise((resolve, reject) => {
      if (!this.command) {
        throw Object.assign(new Error("not on the PATH"), { code: "ENOENT" });
      }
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
          ? `ddllint was not found as "${this.command ?? this.name}". Run \`pip install ".[server]"\` in its checkout, ` +
              "or set `ddllint.path`."
          : `ddllint cannot be run as "${this.command}" (${error.code ?? error.signal}). Check \`ddllint.path\`.`,
      );
    });
  }
}

/**
 * The full path of a program on the PATH. Given a bare name, Windows would look in the working folder first,
 * and so run a file from the workspace. Relative entries of the PATH are skipped for the same reason.
 */
function findOnPath(name, isWindows = process.platform === "win32", searchPath = process.env.PATH ?? "") {
  const names = isWindows && !/\.(exe|com)$/i.test(name) ? [`${name}.com`, `${name}.exe`] : [name];
  return searchPath
    .split(isWindows ? ";" : ":")
    .map((entry) => entry.replace(/^"(.*)"$/, "$1"))
    .filter((entry) => path.isAbsolute(entry))
    .flatMap((entry) => names.map((file) => path.join(entry, file)))
    .find(isProgram);
}

function isProgram(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The options, so that they mean the same files in whichever folder the program runs. */
function withAbsolutePaths(options, folder) {
  const takesPath = /^--(config|prelude|plugin|include-map)$/;
  const absolute = (option, value) => {
    const start = option === "--include-map" ? value.indexOf("=") + 1 : 0;
    return value.slice(0, start) + path.resolve(folder, value.slice(start));
  };
  return options.map((word, index) => {
    const [, option, value] = /^(--[\w-]+)=(.*)$/.exec(word) ?? [];
    if (takesPath.test(option)) {
      return `${option}=${absolute(option, value)}`;
    }
    return takesPath.test(options[index - 1]) ? absolute(options[index - 1], word) : word;
  });
}

/** The folder that the server takes for a file: the outermost of `folders` that has it, or else its own. */
function folderOf(file, folders) {
  const has = (folder) => {
    const relative = path.relative(folder, file);
    return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
  };
  return folders.filter(has).sort((one, other) => one.length - other.length)[0] ?? path.dirname(file);
}

/** The last line has the cause, after any usage text or notes. */
function reason(output, status) {
  const line = output.trim().split(/\r?\n/).at(-1);
  return line.replace(/^ddllint[\w ]*: error: /, "") || `it ended with status ${status}`;
}

module.exports = { Program, Trouble, findOnPath, folderOf };
