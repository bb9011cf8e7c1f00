// The side panel: all about one node, or how to begin.

import { card, fullName, tinted } from "./cards.js";
import { breakable, counted, link, make, paged } from "./dom.js";
import { excerpt, placeName, textAt } from "./excerpts.js";
import { firstGraph, isLeftOut, isNeed, literalOf, page, troubleOf, valueAt } from "./model.js";
import { originView, withCode } from "./origins.js";
import { address, addressOf, nameInAddress } from "./routes.js";
import { searchBox } from "./search.js";
import { valueTree } from "./values.js";

/** @import { Finding, Graph, Spot, Vertex } from "./types.js" */

const SOURCE_LINES = 24;
const SUGGESTIONS = 3;
const MOST_WALKED = 100;
const LEVEL_WORDS = /** @type {Record<string, string>} */ ({
  file: "The files of the folder, and what each includes. From a file you can step into its definitions.",
  definition: "The definitions of the program. An arrow runs from one to what it needs.",
  value: "The data itself: constants, and the structs inside them that hold a pointer or are pointed to.",
});

/** @param {string} heading @param {Node[]} content */
function section(heading, ...content) {
  return make("section", "", make("h3", "", heading), ...content);
}

/** @param {Spot} spot */
export function nodePanel({ node, path }) {
  const { place, graph } = node;
  const isPart = path !== node.name;
  const value = isPart ? valueAt(graph.program, path) : literalOf(node);
  const where = node.kind === "file" ? "" : ` at ${placeName(place.source, node.at)}`;
  const supplied = node.marks.includes("supplied") ? ", supplied by the reading program" : "";
  const about = isPart ? ["part of ", link(addressOf(node), "", fullName(node))] : [node.kind];
  return [
    make("h2", "", ...breakable(isPart ? path.slice(1) : fullName(node))),
    make("p", "muted", ...about, ...breakable(where + supplied)),
    !isPart && pathBox(node),
    node.findings.length > 0 && section("Findings", paged("own findings", "findings", node.findings, findingBox)),
    !isPart && node.type && section("Type", make("code", "type", node.type)),
    value !== undefined && section("Value", valueTree(graph, path, value)),
    value !== undefined && !isLeftOut(value) && section("Origin", originView(graph, path)),
    sourceSection(node),
  ].filter((part) => part instanceof Node);
}

/** @param {Vertex} node */
function pathBox(node) {
  const { graph } = node;
  const toOther = (/** @type {Spot} */ { node: other }) => {
    // A part is only in the graph of values.
    const both = graph.nodes.has(other.name) ? graph : other.graph;
    return address({ graph: both, view: "path", node: nameInAddress(node), to: nameInAddress(other) });
  };
  const candidates = node.kind === "constant" ? graph.program.graphs : [graph];
  return searchBox("path-to", "Show the path to another node…", candidates, toOther, true);
}

/** @param {Vertex} node */
function sourceSection({ place, at, kind }) {
  const { source } = place;
  if (source.omitted === "all" || (source.omitted && kind !== "file" && !textAt(place).trim())) {
    return section("Source", make("p", "muted", "Its text is left out of this page."));
  }
  // Where only the name is known, the definition is likely to be in the lines that follow.
  const least = at === place.start && kind !== "value" && kind !== "unresolved" ? SOURCE_LINES : 1;
  const note = source.omitted && kind === "file" ? [make("p", "muted", "Some of its text is left out.")] : [];
  return source.text && section("Source", excerpt(place, least, SOURCE_LINES), ...note);
}

/** @param {Finding} finding */
export function findingBox({ severity, rule, message, help, place }) {
  return make(
    "div",
    `finding ${severity}`,
    make("p", "", make("b", "", `${severity}[${rule}]`), " ", ...withCode(message)),
    make("p", "muted", ...breakable(placeName(place.source, place.start))),
    place.end > 0 && excerpt(place, 1, 1),
    help && make("p", "", "help: ", ...withCode(help)),
  );
}

/** @param {Graph} graph */
export function guidePanel(graph) {
  const nodes = [...graph.nodes.values()];
  const picture = graph === firstGraph && page.picture;
  const swatch = (/** @type {string} */ kind) => tinted(make("span", "swatch", kind), page.nodeColors[kind]);
  const troubles = new Set(nodes.map(troubleOf));
  const values = graph.program.graphs[1];
  const parts =
    values && values !== graph ? [...values.nodes.values()].filter(({ kind }) => kind === "value") : [];
  return [
    make("h2", "", ...breakable(graph.program.name)),
    make("p", "muted", counted(nodes.length, "node")),
    make("p", "", LEVEL_WORDS[graph.level]),
    make("p", "", "Click a node, or search for one, to see what it needs and what needs it."),
    parts.length > 0 &&
      link(
        address({ graph: values }),
        "button",
        `Explore the ${counted(parts.length, "struct")} inside its values`,
      ),
    ...suggestions(nodes),
    picture &&
      section(
        "The picture",
        make(
          "p",
          "swatches",
          ...picture.nodeKinds.map(swatch),
          troubles.has("wrong") && make("span", "swatch wrong", "error or cycle"),
          troubles.has("warned") && make("span", "swatch warned", "warning"),
        ),
        ...picture.notes.map((note) => make("p", "muted", note)),
      ),
    section("Keys", keyTable()),
  ].filter((part) => part instanceof Node);
}

/** @param {Vertex[]} nodes */
function suggestions(nodes) {
  const own = nodes.filter(
    ({ marks, kind, graph }) => graph.level === "file" || (kind !== "file" && !marks.includes("supplied")),
  );
  const users = (/** @type {Vertex} */ node) =>
    node.in.filter((edge) => isNeed(edge) && edge.source !== node).length;
  const tops = best(
    own.filter((node) => !users(node)),
    (node) => node.out.length,
    MOST_WALKED,
  );
  const lists = {
    "Start at the top": best(tops, reach, SUGGESTIONS),
    "Needed most": best(
      own.filter(({ kind }) => kind !== "field"),
      (node) => users(node) - 1,
      SUGGESTIONS,
    ),
  };
  return Object.entries(lists).map(([heading, found]) => {
    return found.length > 0 && section(heading, make("div", "cards", ...found.map((node) => card(node))));
  });
}

/** @param {Vertex[]} nodes @param {(node: Vertex) => number} score @param {number} count */
function best(nodes, score, count) {
  const scored = nodes.map((node) => ({ node, points: score(node) })).filter(({ points }) => points > 0);
  return scored
    .sort((a, b) => b.points - a.points)
    .slice(0, count)
    .map(({ node }) => node);
}

/** How many nodes it needs, directly or not. @param {Vertex} start */
function reach(start) {
  const reached = new Set([start]);
  for (const node of reached) for (const edge of node.out) if (isNeed(edge)) reached.add(edge.target);
  return reached.size - 1;
}

function keyTable() {
  const keys = [
    ["/", "search"],
    ["← ↑ → ↓", "move between cards"],
    ["Enter", "go there, or open a bundle"],
    ["Backspace", "go back"],
    ["Esc", "overview"],
  ];
  return make(
    "dl",
    "keys",
    ...keys.flatMap(([key, effect]) => [make("dt", "", make("kbd", "", key)), make("dd", "", effect)]),
  );
}
