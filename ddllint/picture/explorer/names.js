// Finds the nodes and the parts of values that a name means, as the command line does.

import { atLevel, identityOf, isAggregate, isLeftOut, nodeAround, programs } from "./model.js";

/** @import { Graph, Program, Spot, Vertex } from "./types.js" */

const PATH = /^([#\w]+)((?:\.\w+|->\w+|\[\d+\])+)$/;

/** The nodes of one program that a name means. It may lack its outer scopes, its struct or its folders.
 * @param {Graph} graph @param {string} name @returns {Vertex[]} */
function nodesNamed(graph, name) {
  const graphs = [graph, ...graph.program.graphs];
  for (const { nodes } of graphs) {
    const found = nodes.get(name) ?? nodes.get(`#${name}`);
    if (found) return [found];
  }
  /** @type {((node: Vertex) => boolean)[]} */
  const tests = [
    // An address has no form for a byte that is not UTF-8.
    (node) => node.name.replace(/\p{Cs}/gu, "\ufffd") === name,
    (node) => node.kind !== "unresolved" && node.name.endsWith(`#${name}`),
    (node) => node.name === `unresolved:${name}`,
    (node) => node.kind === "file" && node.name.endsWith(`/${name}`),
    (node) => node.kind !== "file" && node.kind !== "value" && node.name.endsWith(`.${name}`),
  ];
  for (const test of tests) {
    for (const { nodes } of graphs) {
      const found = [...nodes.values()].filter(test);
      if (found.length) return found;
    }
  }
  return [];
}

/** The node that shows a part of a value. @param {Graph} graph @param {string} path @returns {Spot | undefined} */
export function spotAt(graph, path) {
  const inner = nodeAround(atLevel(graph.program, "value"), path);
  const node = inner && (graph.nodes.get(inner.name) ?? inner);
  return node && { node, path };
}

/** Follows steps like `.a[2]->b` from a constant. @param {Program} program @param {string} root @param {string} steps
 * @returns {{path: string, problem?: string}} */
function follow(program, root, steps) {
  let path = root;
  /** @type {any} */
  let value = program.values.get(root);
  for (const [, mark, key] of steps.matchAll(/(\.|->|\[)(\w+)/g)) {
    if (mark === "->" && !isLeftOut(value)) {
      if (!value?.$ref) return { path, problem: `${path.slice(1)} points to nothing.` };
      const target = /** @type {string} */ (value.$ref);
      const cut = target.search(/[.[]|$/);
      if (!program.values.has(target.slice(0, cut))) return { path, problem: `${target.slice(1)} is left out.` };
      const rest = steps.slice(steps.indexOf("->")).replace("->", ".");
      return follow(program, target.slice(0, cut), target.slice(cut) + rest);
    }
    const step = mark === "[" ? `[${key}]` : `.${key}`;
    if (isLeftOut(value)) return { path, problem: `The value of ${path.slice(1)} is left out.` };
    if (!isAggregate(value) || Array.isArray(value) !== (mark === "[") || !Object.hasOwn(value, key)) {
      const size = Array.isArray(value) ? `: its length is ${value.length}` : "";
      return { path, problem: `${path.slice(1)} has no part ${step}${size}.` };
    }
    [path, value] = [path + step, value[key]];
  }
  return { path };
}

/** What a path like `a.b[2]` means in one program, and why it means nothing. @param {Graph} graph @param {string} text */
export function partsNamed(graph, text) {
  const [, root, steps] = PATH.exec(text) ?? [];
  const { program } = graph;
  const constants = root ? nodesNamed(program.graphs[0], root).filter(({ name }) => program.values.has(name)) : [];
  const results = constants.map(({ name }) => follow(program, name, steps));
  return {
    spots: results.flatMap(({ path, problem }) => (problem ? [] : (spotAt(graph, path) ?? []))),
    problems: results.flatMap(({ problem }) => problem ?? []),
  };
}

/** What an address names: in the graph's program or, on a folder's page, in any.
 * @param {Graph} graph @param {string} name @returns {{spots: Spot[], problems: string[]}} */
export function lookUp(graph, name) {
  const nodes = nodesNamed(graph, name);
  if (nodes.length) return { spots: nodes.map((node) => ({ node, path: node.name })), problems: [] };
  if (graph.level !== "file") return partsNamed(graph, name);
  const found = programs.slice(1).map(({ graphs }) => lookUp(graphs[0], name));
  const distinct = new Map();
  for (const spot of found.flatMap(({ spots }) => spots)) {
    if (!distinct.has(identityOf(spot.node))) distinct.set(identityOf(spot.node), spot);
  }
  return { spots: [...distinct.values()], problems: found.flatMap(({ problems }) => problems) };
}
