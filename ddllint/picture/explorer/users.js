// Who needs a node: in its own program and, on a folder's page, in all the others.

import { atLevel, hiddenKinds, identityOf, isDependency, programs } from "./model.js";

/** @import { Edge, Graph, Vertex } from "./types.js" */

/** @type {Map<Graph, Map<string, Vertex[]>>} */
const nodesByIdentity = new Map();

/** The nodes of a graph that come from the same text as one of another program. @param {Graph} graph @param {Vertex} node */
function twinsIn(graph, node) {
  if (!graph.nodes.has(node.place.source.path) && node.kind !== "scope") return [];
  let index = nodesByIdentity.get(graph);
  if (!index) {
    nodesByIdentity.set(graph, (index = new Map()));
    for (const other of graph.nodes.values()) {
      const key = twinKey(other);
      index.get(key)?.push(other) ?? index.set(key, [other]);
    }
  }
  return index.get(twinKey(node)) ?? [];
}

/** Each root may include a file in a scope of its own, so full names can differ. A file whose text is left out has
 * no places, and only the name is left to go by. @param {Vertex} node */
function twinKey(node) {
  const { place, kind, at, label } = node;
  return place.source.omitted === "all" ? identityOf(node) : `${place.source.path} ${kind} ${at} ${label}`;
}

/** A node, and the same definition in the other programs. @param {Vertex} node */
function withTwins(node) {
  if (node.kind === "unresolved") return [node];
  const others = programs.filter((program) => program !== node.graph.program);
  return [node, ...others.flatMap((program) => twinsIn(atLevel(program, node.graph.level), node))];
}

/** The edges into a node. The graph of values has no types, so those from types come from the other graph.
 * @param {Vertex} node */
function edgesInto({ graph, name, in: edges }) {
  const definition = graph.level === "value" ? graph.program.graphs[0].nodes.get(name) : undefined;
  const fromTypes = definition?.in.filter(({ source }) => !graph.nodes.has(source.name)) ?? [];
  return [...edges, ...fromTypes].filter(isDependency);
}

/** The edges from outside a node to what is in it. @param {Vertex} node */
function edgesIntoContents(node) {
  const inside = new Set([node]);
  for (const holder of inside) for (const edge of holder.out) if (edge.kind === "contains") inside.add(edge.target);
  const names = new Set([...inside].map(({ name }) => name));
  return [...inside].flatMap(edgesInto).filter(({ source }) => !names.has(source.name));
}

/** The edges from all that needs some nodes, also those of hidden kinds. A scope is needed for its contents, and so is
 * any other holder that nothing needs as a whole. @param {Vertex[]} nodes */
export function usersOf(nodes) {
  /** @type {Map<string, Edge>} */
  const distinct = new Map();
  for (const node of nodes) {
    const twins = withTwins(node);
    const direct = node.kind === "scope" ? [] : twins.flatMap(edgesInto);
    for (const edge of direct.length ? direct : twins.flatMap(edgesIntoContents)) {
      // A user in a shared file is in each program, and is listed once.
      const key = `${identityOf(edge.source)} ${edge.kind} ${edge.via}`;
      if (!distinct.has(key)) distinct.set(key, edge);
    }
  }
  return [...distinct.values()];
}

/** The edges that the filter lets through, and how many nodes it hides. @param {Edge[]} edges @param {"source" | "target"} end */
export function filtered(edges, end) {
  const shown = edges.filter(({ kind }) => !hiddenKinds.has(kind));
  const count = (/** @type {Edge[]} */ some) => new Set(some.map((edge) => identityOf(edge[end]))).size;
  return { shown, total: count(shown), hidden: count(edges) - count(shown) };
}
