// Where a value comes from: the chain of its origins, each with its place and its value.

import { breakable, folded, link, make, paged, shortened } from "./dom.js";
import { excerpt, placeName } from "./excerpts.js";
import { isAggregate, isLeftOut, page, valueAt } from "./model.js";
import { spotAt } from "./names.js";
import { addressOfSpot } from "./routes.js";

/** @import { Graph, LinkRow, OriginTree, Program } from "./types.js" */
/** @typedef {{row: LinkRow | null, steps: string}} Link `steps` lead on from the part that the row is about. */

const BRIEF = 80;
const MOST_OPEN = 6;
const PADDING = /^\[(\d+)\.\.\]$/;

/** @param {OriginTree | undefined} tree @param {string} step @returns {OriginTree | undefined} */
function branchAt(tree, step) {
  if (typeof tree !== "object") return undefined;
  if (tree[step] !== undefined || !step.startsWith("[")) return tree[step];
  const padding = Object.keys(tree).find((key) => Number(PADDING.exec(key)?.[1]) <= Number(step.slice(1, -1)));
  return padding === undefined ? undefined : tree[padding];
}

/** The tree at a path or a default's key, and the innermost link on the way. @param {Program} program @param {string} key */
function originAt({ origins, links }, key) {
  const [root, ...steps] = key.split(/(?=[.[])/);
  /** @type {OriginTree | undefined} */
  let tree = origins[root];
  /** @type {Link | undefined} */
  let found;
  for (let depth = 0; tree !== undefined; tree = branchAt(tree, steps[depth++])) {
    const number = typeof tree === "number" ? tree : tree[""];
    if (typeof number === "number") found = { row: links[number], steps: steps.slice(depth).join("") };
    if (depth === steps.length) break;
  }
  return { tree, found };
}

/** @param {string} key */
function isDefault(key) {
  return key.includes("@");
}

/** @param {Program} program @param {string} key */
function isOffThePage(program, key) {
  const value = valueAt(program, key);
  return !isDefault(key) && (value === undefined || isLeftOut(value));
}

/** The links back from a part, and the key at which they end. @param {Program} program @param {string} path */
function chainOf(program, path) {
  /** @type {Link[]} */
  const chain = [];
  const seen = new Set();
  let key = path;
  // Copies that failed may form a cycle.
  while (!seen.has(key) && !isOffThePage(program, key)) {
    seen.add(key);
    const { found } = originAt(program, key);
    if (found) chain.push(found);
    if (!found?.row?.[1]) break;
    key = found.row[1] + found.steps;
  }
  return { chain, end: key };
}

/** A value on one short line. @param {any} value @returns {string} */
function brief(value, depth = 0) {
  if (value === undefined) return "left out";
  if (typeof value === "string") return JSON.stringify(shortened(value, BRIEF));
  if (!isAggregate(value)) return value?.$ ?? value?.$ref?.replace("#", "&") ?? String(value);
  if (depth > 2) return "{…}";
  const parts = Object.values(value);
  const shown = parts.slice(0, 8).map((part) => brief(part, depth + 1));
  return shortened(`{${shown.join(", ")}${parts.length > 8 ? ", …" : ""}}`, BRIEF);
}

/** A part's name as a link, with its value. @param {Graph} graph @param {string} path */
function reference(graph, path, title = path.slice(1)) {
  const spot = spotAt(graph, path);
  const name = spot ? link(addressOfSpot(spot), "", ...breakable(title)) : title;
  return make("code", "", name, " = ", brief(valueAt(graph.program, path)));
}

/** Messages put code between backticks. @param {string} message */
export function withCode(message) {
  return message.split(/`([^`]+)`/).map((piece, index) => (index % 2 ? make("code", "", piece) : piece));
}

/** @param {Graph} graph @param {string} key @param {Link} link */
function linkRow(graph, key, { row, steps }) {
  if (!row) return make("div", "link muted", "The rest is left out of this page.");
  const [words, source, inputs, number, start, end] = row;
  const place = { source: page.sources[number], start, end };
  const isNamed = source !== "" && words.endsWith(source);
  const said = isNamed ? [words.slice(0, -source.length), reference(graph, source + steps)] : withCode(words);
  const where = [make("small", "", ...breakable(placeName(place.source, start)))];
  return make(
    "div",
    "link",
    make("p", "", ...said),
    folded(`${key} ${placeName(place.source, start)}`, "", where, () => excerpt(place, 1, 1), false),
    inputs.length > 0 && partRows(graph, `${key} reads`, inputs, (input) => ["reads ", reference(graph, input)], false),
  );
}

/** Parts that each open to their own chain. @param {Graph} graph @param {string} key @param {string[]} paths
 * @param {(path: string) => (string | Node)[]} summary @param {boolean} isOpen */
function partRows(graph, key, paths, summary, isOpen) {
  return paged(key, "parts", paths, (path) => {
    const inner = `${key} ${path}`;
    return folded(inner, "", summary(path), () => chainView(graph, inner, path, false), isOpen);
  });
}

/** The paths of the outermost parts in a list that are not written out in it. @param {OriginTree | undefined} tree
 * @param {Program} program @param {string} path @returns {string[]} */
function derivedParts(program, tree, path) {
  return Object.entries(typeof tree === "object" ? tree : {}).flatMap(([step, branch]) => {
    const inner = path + step.replace("..", "");
    const row = step && originAt(program, inner).found?.row;
    if (!step) return [];
    const isWritten = !row || (row[0].startsWith("written") && !row[2].length);
    return isWritten ? derivedParts(program, branch, inner) : [inner];
  });
}

/** @param {Graph} graph @param {string} key @param {string} path @param {boolean} isTop @returns {HTMLElement} */
function chainView(graph, key, path, isTop) {
  const { program } = graph;
  const { chain, end } = chainOf(program, path);
  const rows = paged(key, "links", chain, (one) => linkRow(graph, key, one));
  const box = make("div", "origin", rows);
  if (isOffThePage(program, end)) {
    box.append(make("div", "link muted", `${chain.length ? "The rest" : "It"} is left out of this page.`));
    return box;
  }
  // A long table that reads nothing is not traced, so a part of it may be written, padding or zeroed.
  const isTraced = Object.hasOwn(program.origins, path.split(/[.[]/)[0]);
  if (!chain.length) box.append(make("div", "link", `${isTraced ? "written in" : "given by"} its definition`));
  const parts = derivedParts(program, originAt(program, end).tree, end).map((part) => part.slice(end.length));
  const summary = (/** @type {string} */ part) => ["with ", reference(graph, part, part.slice(path.length))];
  // After a conversion the part's own fields may be others than its source's.
  const own = parts.map((steps) => path + steps).filter((part) => valueAt(program, part) !== undefined);
  if (own.length) box.append(partRows(graph, `${key} with`, own, summary, isTop && own.length <= MOST_OPEN));
  return box;
}

/** @param {Graph} graph @param {string} path */
export function originView(graph, path) {
  return chainView(graph, "origin", path, true);
}
