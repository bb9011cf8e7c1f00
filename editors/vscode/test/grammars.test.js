// The grammars, as VS Code reads them, against ddllint's own tokens. `python` must have ddllint installed.

const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

// The letter that tokens.py gives a character, by the first of these that one of its scopes starts with.
const LETTERS = [
  ["c", /^comment\./],
  ["s", /^string\./],
  ["0", /^constant\.numeric\./],
  ["t", /^support\.type\./],
  ["o", /^keyword\.operator\./],
  ["k", /^(keyword|storage|constant\.language|support\.function|variable\.language)\./],
  ["n", /^(variable|entity)\./],
];

const registry = new textmate.Registry({
  onigLib: oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => oniguruma),
  loadGrammar: async (scope) => require(`../syntaxes/${scope.replace("source.", "")}.tmLanguage.json`),
});

function letters(line, tokens) {
  const parts = tokens.map(({ startIndex, endIndex, scopes }) => {
    const [letter] = LETTERS.find(([, pattern]) => scopes.some((scope) => pattern.test(scope))) ?? ["."];
    return line.slice(startIndex, endIndex).replace(/\S/gu, letter);
  });
  return parts.join("");
}

for (const language of ["ddl", "expl"]) {
  test(`the ${language} grammar agrees with ddllint`, async (context) => {
    const grammar = await registry.loadGrammar(`source.${language}`);
    const script = path.join(__dirname, "tokens.py");
    const files = JSON.parse(execFileSync("python", [script, language], { maxBuffer: Infinity }));
    for (const [name, lines] of Object.entries(files)) {
      let state = textmate.INITIAL;
      for (const [number, [line, expected]] of lines.entries()) {
        const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
        const found = letters(line, tokens);
        assert.equal(found, expected, `${name}:${number + 1}\n${line}\n${found} (grammar)\n${expected} (ddllint)`);
        state = ruleStack;
      }
    }
    const seen = new Set(Object.values(files).flat().flatMap(([, expected]) => [...new Set(expected)]));
    assert.ok(LETTERS.every(([letter]) => seen.has(letter)));
    context.diagnostic(`${Object.keys(files).length} files`);
  });
}
