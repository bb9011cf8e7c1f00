// A value as a tree, with its pointers as links.

import { hint } from "./cards.js";
import { counted, folded, link, make, paged, shortened } from "./dom.js";
import { atLevel, isAggregate, isLeftOut } from "./model.js";
import { spotAt } from "./names.js";
import { addressOf, addressOfSpot } from "./routes.js";

/** @import { Graph } from "./types.js" */

// A part that takes at most this many rows is open at first.
const OPEN_ROWS = 32;
// A longer text is whole only where it is the part that is shown.
const LONGEST_TEXT = 2000;

/** @param {Graph} graph @param {string} path @param {unknown} value */
export function valueTree(graph, path, value) {
  return make("div", "value", isLeaf(value) ? leaf(graph, value, Infinity) : branches(graph, path, value));
}

/** @param {any} value */
function isLeaf(value) {
  return !isAggregate(value) || !Object.keys(value).length;
}

/** @param {object} value */
function isShort(value) {
  const rows = [value];
  for (const row of rows) {
    if (!isLeaf(row)) rows.push(...Object.values(row).slice(0, OPEN_ROWS));
    if (rows.length > OPEN_ROWS) return false;
  }
  return true;
}

/** @param {Graph} graph @param {any} value */
function leaf(graph, value, length = LONGEST_TEXT) {
  if (typeof value === "string")
    return make("span", "text", `"${shortened(value, length).replaceAll("\n", "\\n")}"`);
  if (value === null || typeof value === "number")
    return make("span", value === null ? "muted" : "", String(value));
  if (!("$ref" in value)) return make("span", "$" in value && !isLeftOut(value) ? "" : "muted", value.$ ?? "{}");
  const values = atLevel(graph.program, "value");
  const target = values.nodes.get(`unresolved:${value.$ref}`) ?? spotAt(graph, value.$ref)?.node;
  const words = `&${value.$ref.slice(1)}`;
  if (!target) return make("span", "", words);
  const pointer = link(addressOf(target), target.kind === "unresolved" ? "wrong" : "", words);
  return make("span", "", pointer, " ", make("span", "muted", shortened(hint(target), 40)));
}

/** @param {Graph} graph @param {string} path @param {any} value @returns {HTMLElement} */
function branches(graph, path, value) {
  return paged(path, "branches", Object.entries(value), ([key, part]) => {
    const step = Array.isArray(value) ? `[${key}]` : `.${key}`;
    const node = atLevel(graph.program, "value").nodes.get(path + step);
    const spot = spotAt(graph, path + step);
    const name = spot ? link(addressOfSpot(spot), "key", step) : make("span", "key", step);
    if (isLeaf(part)) return make("div", "", name, " = ", leaf(graph, part));
    const width = Object.keys(part).length;
    const note =
      (node && shortened(hint(node), 40)) || counted(width, Array.isArray(part) ? "element" : "field");
    const content = () => branches(graph, path + step, part);
    return folded(path + step, "", [name, " ", make("span", "muted", note)], content, isShort(part));
  });
}
