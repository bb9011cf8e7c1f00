// The graphs of the page, and the questions that it asks them.

/** @import { Edge, Graph, GraphData, Literal, PageData, Program, ProgramData, Vertex } from "./types.js" */

/** @type {PageData | string} */
const packed = JSON.parse(document.getElementById("data")?.textContent ?? "");
export const page = typeof packed === "string" ? await inflated(packed) : packed;
export const programs = page.programs.map(loadProgram);
/** The kinds of edge that the address hides. */
export const hiddenKinds = new Set(page.hidden);
/** The graph that the picture shows. */
export const firstGraph = atLevel(programs[0], page.start.level);

/** Large data comes compressed. @param {string} base64 @returns {Promise<PageData>} */
function inflated(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

/** @param {ProgramData} data */
function loadProgram(data) {
  const findings = data.findings.map(([severity, rule, message, help, source, start, end]) => {
    return { severity, rule, message, help, place: { source: page.sources[source], start, end } };
  });
  /** @type {Program} */
  const program = { ...data, graphs: [], values: new Map(Object.entries(data.values)), findings };
  program.graphs = data.graphs.map((graph) => loadGraph(graph, program));
  return program;
}

/** @param {GraphData} data @param {Program} program */
function loadGraph(data, program) {
  /** @type {Graph} */
  const graph = {
    program,
    level: data.level,
    nodes: new Map(),
    edgeKinds: new Set(data.edgeTypes.map(([kind]) => kind)),
  };
  const nodes = data.nodes.map(([name, kind, label, type, caption, marks, at, source, start, end]) => {
    const place = { source: page.sources[source], start, end };
    /** @type {Vertex} */
    const node = {
      graph,
      name,
      kind,
      label,
      type,
      caption,
      marks,
      at,
      place,
      holder: null,
      out: [],
      in: [],
      findings: [],
    };
    graph.nodes.set(name, node);
    return node;
  });
  for (let at = 0; at < data.edges.length; at += 3) {
    const [kind, via, isWrong] = data.edgeTypes[data.edges[at + 2]];
    const edge = { source: nodes[data.edges[at]], target: nodes[data.edges[at + 1]], kind, via, isWrong };
    edge.source.out.push(edge);
    edge.target.in.push(edge);
    if (kind === "contains") edge.target.holder = edge.source;
  }
  // What is written in one file may lie in a scope of another. It is listed under its file too.
  for (const target of nodes) {
    const { source } = target.place;
    const file = target.holder?.place.source !== source && graph.nodes.get(source.path);
    if (file && file !== target && target.kind !== "unresolved") {
      file.out.push({ source: file, target, kind: "contains", via: [], isWrong: false });
    }
  }
  for (const [number, users, needs] of data.beyond) nodes[number].beyond = { users, needs };
  for (const [number, index] of data.findings) {
    const [node, finding] = [nodes[number], program.findings[index]];
    node.findings.push(finding);
    // A part of a value says more exactly where the finding is.
    if (!finding.node || node.kind === "value") finding.node = node;
  }
  return graph;
}

/** @param {Program} program @param {string | null} level */
export function atLevel(program, level) {
  return program.graphs.find((graph) => graph.level === level) ?? program.graphs[0];
}

/** The same node in the graph of values. @param {Vertex} node */
export function asValue(node) {
  return node.graph.program.graphs[1]?.nodes.get(node.name);
}

/** The node that a path like `#a.b[2]` lies in. @param {Graph} graph @param {string} path */
export function nodeAround(graph, path) {
  for (;;) {
    const found = graph.nodes.get(path);
    const shorter = path.replace(/(\.\w+|\[\d+\])$/, "");
    if (found || shorter === path) return found;
    path = shorter;
  }
}

/** Equal for a definition in each of the programs that share its file. @param {Vertex} node */
export function identityOf(node) {
  return `${node.place.source.path} ${node.name}`;
}

/** A folder stands for all its programs. @param {Program} program */
export function programsIn(program) {
  return program.graphs[0].level === "file" ? programs : [program];
}

/** @param {Vertex} node */
export function literalOf(node) {
  return node.kind === "constant" || node.kind === "value" ? valueAt(node.graph.program, node.name) : undefined;
}

/** @param {Program} program @param {string} path @returns {Literal | undefined} */
export function valueAt(program, path) {
  const [constant, ...steps] = path.split(/[.[\]]+/).filter(Boolean);
  /** @type {any} */
  let value = program.values.get(constant);
  for (const step of steps) if (value?.$ === undefined) value = value?.[step];
  return value;
}

/** Whether a literal is an array or a struct. @param {unknown} value */
export function isAggregate(value) {
  return value instanceof Object && !("$" in value) && !("$ref" in value);
}

/** @param {unknown} value */
export function isLeftOut(value) {
  return value instanceof Object && "$omitted" in value;
}

/** A text, number or address as text. Empty for any other literal. @param {any} value @returns {string} */
export function textOf(value) {
  if (typeof value === "string" || typeof value === "number") return String(value);
  return /^[-\d]/.test(value?.$ ?? "") ? value.$ : "";
}

/** For a file of a folder, where its definitions are: its own program, or one that includes it. @param {Vertex} file */
export function definitionsOf(file) {
  if (file.graph.level !== "file") return undefined;
  const others = programs.slice(1);
  const program =
    others.find(({ name }) => name === file.name) ??
    others.find(({ graphs }) => graphs[0].nodes.has(file.name));
  return program?.graphs[0];
}

/** A type needs its fields and a value its parts, but no file or scope its contents. @param {Edge} edge */
export function isDependency({ kind, target }) {
  return kind !== "contains" || target.kind === "field" || target.kind === "value";
}

/** As `isDependency`, for the kinds that are not hidden. @param {Edge} edge */
export function isNeed(edge) {
  return isDependency(edge) && !hiddenKinds.has(edge.kind);
}

/** The class that colours a node: "wrong" for an error, "warned" for other findings, or none. @param {Vertex} node */
export function troubleOf({ findings, kind, marks }) {
  const hasError = findings.some(({ severity }) => severity === "error");
  if (hasError || kind === "unresolved" || marks.includes("cycle")) return "wrong";
  return findings.length ? "warned" : "";
}

/** A shortest chain of needs, empty if there is none. From a node to itself it is a cycle.
 * @param {Vertex} from @param {Vertex} to */
export function shortestPath(from, to) {
  /** @type {Map<Vertex, Edge>} */
  const reachedBy = new Map();
  const pending = [from];
  for (const node of pending) {
    if (reachedBy.has(to)) break;
    for (const edge of node.out) {
      if (!isNeed(edge) || reachedBy.has(edge.target)) continue;
      reachedBy.set(edge.target, edge);
      pending.push(edge.target);
    }
  }
  const steps = [];
  for (let edge = reachedBy.get(to); edge; edge = reachedBy.get(edge.source)) {
    steps.push(edge);
    if (edge.source === from) break;
  }
  return steps.reverse();
}

/** @template T, K @param {Iterable<T>} items @param {(item: T) => K} keyOf */
export function groupBy(items, keyOf) {
  /** @type {Map<K, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}
