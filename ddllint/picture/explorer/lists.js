// The views that are lists: the outline, findings, cycles, `?` bindings, and the path between two nodes.

import { card, cardsAndBundles, fullName, tinted } from "./cards.js";
import { counted, figure, make, paged } from "./dom.js";
import { edgeWords } from "./focus.js";
import { groupBy, hiddenKinds, identityOf, page, programsIn, shortestPath } from "./model.js";
import { findingBox } from "./panel.js";

/** @import { Child } from "./dom.js" */
/** @import { Edge, Graph, Program, Vertex } from "./types.js" */

const ROOM_IN_OUTLINE = 24;
const SEVERITIES = ["error", "warning", "note"];
const NONE = page.isPart ? "There are none in the part of the graph that this page holds." : "There are none.";

/** @param {string} heading @param {string} lead @param {Child[]} content */
export function sheet(heading, lead, ...content) {
  return make("div", "sheet", make("h2", "", heading), lead && make("p", "muted", lead), ...content);
}

/** Every node, by kind and type. @param {Graph} graph */
export function outlineView(graph) {
  const nodes = [...graph.nodes.values()];
  const isSupplied = (/** @type {Vertex} */ node) => node.marks.includes("supplied") && node.kind !== "file";
  const kinds = groupBy(nodes, (node) =>
    isSupplied(node) ? "From preludes and virtual includes" : node.kind,
  );
  const sections = [...kinds].sort(([, a], [, b]) => Number(isSupplied(a[0])) - Number(isSupplied(b[0])));
  const boxes = sections.map(([kind, members]) => {
    const heading = isSupplied(members[0]) ? kind : counted(members.length, HEADINGS[kind] ?? kind);
    const cards = cardsAndBundles(kind, members, card, ROOM_IN_OUTLINE);
    return make("section", "", make("h3", "", heading), make("div", "grid", ...cards));
  });
  return sheet("All nodes", nodes.length ? "A bundle opens on a click." : "There are none.", ...boxes);
}

const HEADINGS = /** @type {Record<string, string>} */ ({
  value: "inner struct",
  unresolved: "unresolved name",
});

/** @param {Graph} graph */
export function findingsView({ program }) {
  const rank = (/** @type {{severity: string}} */ { severity }) => SEVERITIES.indexOf(severity);
  const findings = [...program.findings].sort((a, b) => rank(a) - rank(b));
  const rows = paged("findings", "rows", findings, (finding) =>
    make("div", "row", finding.node && card(finding.node), findingBox(finding)),
  );
  return sheet("Findings", findings.length ? "" : NONE, rows);
}

/** The cycles that are errors, each once however many programs have it. @param {Program} subject */
export function cyclesOf(subject) {
  /** @type {Map<string, Edge[]>} */
  const distinct = new Map();
  for (const { cycles, graphs } of programsIn(subject)) {
    for (const cycle of cycles) {
      const edges = cycle.flatMap((name, index) => {
        const next = cycle[(index + 1) % cycle.length];
        return graphs[0].nodes.get(name)?.out.find((edge) => edge.target.name === next && edge.isWrong) ?? [];
      });
      const key = edges.map(({ source }) => identityOf(source)).sort().join("\n");
      if (!distinct.has(key)) distinct.set(key, edges);
    }
  }
  return [...distinct.values()];
}

/** @param {Graph} graph */
export function cyclesView({ program }) {
  const cycles = cyclesOf(program);
  const sentences = [
    cycles.length > 0 && "Each of these is an error.",
    page.isPart && "This page holds only a part of the graph, and lacks any cycle that leaves it.",
    !cycles.length && !page.isPart && "No cycle is an error.",
    !programsIn(program).every(({ isWhole }) => isWhole) && "Errors may hide cycles.",
    "Cycles of pointers and of calls are valid; to see one, ask for the path from a node to itself.",
  ];
  return sheet("Cycles", sentences.filter(Boolean).join(" "), paged("cycles", "rows", cycles, chain));
}

/** The `binds` edges, by the name that they bind. @param {Graph} graph */
export function bindingsOf({ program }) {
  const edges = programsIn(program)
    .flatMap(({ graphs }) => [...graphs[0].nodes.values()])
    .flatMap((node) => node.in.filter(({ kind }) => kind === "binds"));
  return groupBy(edges, ({ target }) => target.label.replace(/^\??/, "?"));
}

/** @param {Graph} graph */
export function bindingsView(graph) {
  const sections = [...bindingsOf(graph)].map(([name, edges]) => {
    const rows = paged(name, "rows", [...groupBy(edges, ({ target }) => identityOf(target))], ([key, uses]) => {
      const distinct = groupBy(uses, ({ source }) => identityOf(source)).values();
      const users = cardsAndBundles(key, [...distinct].map(([edge]) => edge.source), card, 4);
      const arrow = arrowOf({ ...uses[0], via: [...new Set(uses.flatMap(({ via }) => via))] });
      return make("div", "binding", make("div", "cards", ...users), arrow, card(uses[0].target));
    });
    return make("section", "", make("h3", "", name), rows);
  });
  const lead =
    "A ? name in a default is looked up where the default is used. Users are on the left, and what they found on the right.";
  return sheet("? bindings", sections.length ? lead : NONE, ...sections);
}

/** @param {Vertex} from @param {Vertex} to */
export function pathView(from, to) {
  const [one, other] = [fullName(from), fullName(to)];
  const forward = shortestPath(from, to);
  const steps = forward.length ? forward : shortestPath(to, from);
  const limits = [
    hiddenKinds.size > 0 && "Only the ticked kinds of edge are followed.",
    page.isPart && "This page holds only a part of the graph.",
  ];
  const caveat = limits.filter(Boolean).join(" ");
  if (!steps.length) {
    const none = from === to ? `${one} does not need itself` : `Neither of ${one} and ${other} needs the other`;
    const heading = caveat ? `No path between ${one} and ${other} is shown` : none;
    return sheet(heading, caveat, make("div", "grid", card(from), from !== to && card(to)));
  }
  const reverse = caveat ? `${other} needs ${one}` : `${one} does not need ${other}, but ${other} needs ${one}`;
  const heading = forward.length ? `${one} needs ${other}` : reverse;
  return sheet(heading, `A shortest path, of ${counted(steps.length, "step")}. ${caveat}`, chain(steps));
}

/** @param {Edge[]} edges */
function chain(edges) {
  const steps = paged(identityOf(edges[0].source), "steps", edges, (edge) => make("div", "", arrowOf(edge), card(edge.target)));
  return make("div", "chain", card(edges[0].source), steps);
}

/** @param {Edge} edge */
function arrowOf({ kind, via, isWrong }) {
  const fields =
    via.length > 4 ? `${via.slice(0, 3).join(", ")} and ${figure(via.length - 3)} more` : via.join(", ");
  return tinted(
    make("div", isWrong ? "arrow wrong" : "arrow", edgeWords("span", kind, fields)),
    page.edgeStyles[kind].color,
  );
}
