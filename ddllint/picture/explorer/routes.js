// The address after `#` says what is shown, so that links and the back button work.

import { atLevel, firstGraph, programs } from "./model.js";

/** @import { Graph, Route, Vertex } from "./types.js" */

const ROUTE_KEYS = /** @type {const} */ (["view", "node", "to", "bundle"]);

/** @returns {Route} */
export function currentRoute() {
  const query = new URLSearchParams(location.hash.slice(1));
  const program = programs.find(({ name }) => name === query.get("in")) ?? programs[0];
  /** @type {Route} */
  const route = { graph: atLevel(program, query.get("level") ?? defaultLevel(program.graphs[0])) };
  for (const key of ROUTE_KEYS) route[key] = query.get(key) ?? undefined;
  return route;
}

/** @param {Graph} graph */
function defaultLevel({ program }) {
  return program === programs[0] ? firstGraph.level : program.graphs[0].level;
}

/** @param {Route} route */
export function address(route) {
  const { program, level } = route.graph;
  const pairs = [
    ["in", program === programs[0] ? "" : program.name],
    ["level", level === defaultLevel(route.graph) ? "" : level],
    ...ROUTE_KEYS.map((key) => [key, route[key] ?? ""]),
  ];
  const query = new URLSearchParams(pairs.filter(([, value]) => value)).toString();
  return `#${query.replace(/%(5B|5D|2F|3A)/g, decodeURIComponent)}`;
}

/** @param {Vertex} node */
export function addressOf(node) {
  return address({ graph: node.graph, node: nameInAddress(node) });
}

/** @param {Vertex} node */
export function nameInAddress({ graph, name }) {
  return name.startsWith("#") && !graph.nodes.has(name.slice(1)) ? name.slice(1) : name;
}

/** The node that an address names, at whichever level has it. @param {Graph} graph @param {string} name */
export function nodeNamed(graph, name) {
  // An address has no form for a byte that is not UTF-8.
  const isMangled = (/** @type {Vertex} */ node) => node.name.replace(/\p{Cs}/gu, "\ufffd") === name;
  for (const { nodes } of [graph, ...graph.program.graphs]) {
    const found = nodes.get(name) ?? nodes.get(`#${name}`) ?? [...nodes.values()].find(isMangled);
    if (found) return found;
  }
  return undefined;
}

/** What the reader did to this view, kept for the way back to it. @param {string} key @returns {unknown} */
export function recalled(key) {
  return history.state?.[key];
}

/** @param {string} key @param {unknown} value */
export function remember(key, value) {
  history.replaceState({ ...history.state, [key]: value }, "");
}
