// Places in the sources, as `path:line:column` and as numbered lines.

import { make } from "./dom.js";
import { recalled, remember } from "./memory.js";

/** @import { Place, Source } from "./types.js" */

const LONGEST_LINE = 200;
const DEEPEST = 8;

/** @type {Map<Source, {lines: string[], starts: number[]}>} */
const linesOfSources = new Map();

/** @param {Source} source */
function linesOf(source) {
  let found = linesOfSources.get(source);
  if (!found) {
    const lines = source.text.split(/(?<=\n|\r(?!\n))/);
    let offset = 0;
    // Offsets count code points, which a string's own length does not.
    const starts = lines.map((line) => {
      const start = offset;
      offset += /[\ud800-\udbff]/.test(line) ? [...line].length : line.length;
      return start;
    });
    linesOfSources.set(source, (found = { lines, starts }));
  }
  return found;
}

/** The line, from 0, that an offset is in. @param {Source} source @param {number} offset */
function lineAt(source, offset) {
  const { starts } = linesOf(source);
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (starts[middle] <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** @param {Source} source @param {number} offset */
export function placeName(source, offset) {
  if (source.omitted === "all") return source.path;
  const line = lineAt(source, offset);
  return `${source.path}:${line + 1}:${offset - linesOf(source).starts[line] + 1}`;
}

/** @param {Place} place */
export function textAt({ source, start, end }) {
  const { lines, starts } = linesOf(source);
  const first = lineAt(source, start);
  const characters = [...lines.slice(first, lineAt(source, end) + 1).join("")];
  return characters.slice(start - starts[first], end - starts[first]).join("");
}

/** The lines from that of a place on. With `least` 1, what is around it is dimmed; else it is marked.
 * @param {Place} place @param {number} least lines to show @param {number} most lines, unless more are asked for
 * @returns {HTMLElement} */
export function excerpt(place, least, most) {
  const key = `${placeName(place.source, place.start)} lines`;
  const growth = most > 1 ? Number(recalled(key) ?? 1) : 1;
  const box = linesAt(place, least > 1 ? least * growth : 1, most * growth);
  box.querySelector("button")?.addEventListener("click", () => {
    remember(key, growth * 4);
    const longer = excerpt(place, least, most);
    box.replaceWith(longer);
    longer.querySelector("button")?.focus({ preventScroll: true });
  });
  return box;
}

/** @param {Place} place @param {number} least @param {number} most */
function linesAt(place, least, most) {
  const { lines } = linesOf(place.source);
  const first = lineAt(place.source, place.start);
  const last = lineAt(place.source, place.end);
  // The lines that are left out are blank, and take no room.
  const numbers = [];
  for (let line = first; line < lines.length && numbers.length <= Math.max(least, most); line++) {
    if (!place.source.omitted || lines[line].trim()) numbers.push(line);
  }
  const wanted = Math.min(numbers.length, Math.max(least, numbers.filter((line) => line <= last).length));
  const shown = numbers.slice(0, Math.min(wanted, most));
  // The panel is narrow, so each depth of indentation takes one step, however wide it is in the file.
  const indents = shown.filter((line) => lines[line].trim()).map((line) => indentOf(lines[line]));
  const depths = [...new Set(indents)].sort((a, b) => a - b);
  const rows = shown.map((line) => {
    const row = sourceRow(place, line);
    const depth = Math.min(DEEPEST, Math.max(0, depths.indexOf(indentOf(lines[line]))));
    row.style.setProperty("--depth", String(depth));
    return row;
  });
  const box = make("div", least === 1 && most > 1 ? "excerpt whole" : "excerpt", make("pre", "", ...rows));
  if (most > 1 && (wanted > most || (least > 1 && wanted < numbers.length))) {
    box.append(make("button", "more", "Show more lines"));
  }
  return box;
}

/** @param {string} line */
function indentOf(line) {
  return line.search(/[^ \t]|$/);
}

/** @param {Place} place @param {number} line */
function sourceRow({ source, start, end }, line) {
  const { lines, starts } = linesOf(source);
  const characters = [...lines[line].replace(/[\r\n]+$/, "")];
  const indent = indentOf(lines[line]);
  const [from, to] = [start, end].map((offset) => Math.max(indent, offset - starts[line]));
  const left = from - indent > LONGEST_LINE / 2 ? from - 20 : indent;
  const right = Math.min(Math.max(to, left + LONGEST_LINE), left + LONGEST_LINE * 10);
  const piece = (/** @type {number} */ a, /** @type {number} */ b) =>
    characters.slice(a, Math.min(b, right)).join("");
  const marked = piece(from, to) && make("mark", "", piece(from, to));
  const text = [
    left > indent && "…",
    piece(left, from),
    marked,
    piece(to, right),
    characters.length > right && "…",
  ];
  const row = make("div", "", make("span", "", ...text));
  row.dataset.line = String(line + 1);
  return row;
}
