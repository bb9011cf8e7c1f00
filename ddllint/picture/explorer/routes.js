// The address after `#` says what is shown, so that links and the back button work.

import { atLevel, firstGraph, hiddenKinds, page, programs } from "./model.js";

/** @import { Graph, Route, Spot, Vertex } from "./types.js" */

const ROUTE_KEYS = /** @type {const} */ (["view", "node", "to", "bundle"]);

/** The program of the current view. */
export const shown = { program: programs[0] };

/** @returns {Route} */
export function currentRoute() {
  const query = new URLSearchParams(location.hash.slice(1));
  const program = programs.find(({ name }) => name === query.get("in")) ?? programs[0];
  /** @type {Route} */
  const route = { graph: atLevel(program, query.get("level") ?? defaultLevel(program.graphs[0])) };
  for (const key of ROUTE_KEYS) route[key] = query.get(key) ?? undefined;
  return route;
}

/** Hides the kinds of edge that the address says. */
export function readFilter() {
  const kinds = new URLSearchParams(location.hash.slice(1)).get("hide")?.split(",") ?? page.hidden;
  hiddenKinds.clear();
  for (const kind of kinds) if (Object.hasOwn(page.edgeStyles, kind) && kind !== "contains") hiddenKinds.add(kind);
}

/** Empty while the filter is as the page starts. */
function filterInAddress() {
  const kinds = [...hiddenKinds].sort().join(",");
  return kinds === page.hidden.join(",") ? "" : kinds || "none";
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
    ["hide", filterInAddress()],
  ];
  const query = new URLSearchParams(pairs.filter(([, value]) => value)).toString();
  return `#${query.replace(/%(5B|5D|2C|2F|3A)/g, decodeURIComponent)}`;
}

/** @param {Vertex} node */
export function addressOf(node) {
  return address({ graph: node.graph, node: nameInAddress(node) });
}

/** @param {Spot} spot */
export function addressOfSpot({ node, path }) {
  return path === node.name ? addressOf(node) : address({ graph: node.graph, node: path.slice(1) });
}

/** @param {Vertex} node */
export function nameInAddress({ graph, name }) {
  return name.startsWith("#") && !graph.nodes.has(name.slice(1)) ? name.slice(1) : name;
}
