// What stands around every view: the tabs, the choice of level, and the kinds of edge.

import { tinted } from "./cards.js";
import { byId, figure, link, make } from "./dom.js";
import { bindingsOf, cyclesOf } from "./lists.js";
import { firstGraph, hiddenKinds, nodeAround, page, programs } from "./model.js";
import { address, addressOf, currentRoute } from "./routes.js";

/** @import { Graph, Route, Vertex } from "./types.js" */

const LEVEL_NAMES = /** @type {Record<string, string>} */ ({
  file: "Files",
  definition: "Definitions",
  value: "Values",
});

/** @param {string} href @param {string} text @param {boolean} isCurrent @param {number} [count] */
function tab(href, text, isCurrent, count) {
  const element = link(href, "", text, count !== undefined && make("small", "", figure(count)));
  if (isCurrent) element.ariaCurrent = "page";
  return element;
}

/** @param {Route} route @param {Graph} graph @param {Vertex | undefined} node */
export function showHeader(route, graph, node) {
  const { findings, graphs } = graph.program;
  const isStart = !route.view && !route.node && !route.bundle;
  const hasPicture = graph === firstGraph && page.picture !== null;
  const overview = tab(address({ graph: firstGraph }), "Overview", hasPicture && isStart);
  const list = (/** @type {string} */ view, /** @type {string} */ text, /** @type {number} */ count) => {
    return tab(
      address({ graph, view }),
      text,
      route.view === view || (view === "all" && isStart && !hasPicture),
      // A zero would also speak for what the page leaves out.
      count || !page.isPart ? count : undefined,
    );
  };
  const bindings = bindingsOf(graph).size;
  byId("tabs").replaceChildren(
    ...(page.picture ? [overview] : []),
    list("all", "All nodes", graph.nodes.size),
    list("findings", "Findings", findings.length),
    list("cycles", "Cycles", cyclesOf(graph.program).length),
    ...(bindings ? [list("bindings", "? bindings", bindings)] : []),
  );
  const hasErrors = findings.some(({ severity }) => severity === "error");
  byId("tabs").className = hasErrors ? "has-errors" : findings.length ? "has-findings" : "";
  const levels = graph.program === programs[0] ? graphs : [programs[0].graphs[0], ...graphs];
  const tabs = levels.map((other) => {
    const file = node?.place.source.path ?? graph.program.name;
    const same =
      other.program !== graph.program ? other.nodes.get(file) : node && nodeAround(other, node.name);
    return tab(same ? addressOf(same) : address({ graph: other }), LEVEL_NAMES[other.level], other === graph);
  });
  byId("levels").replaceChildren(...(tabs.length > 1 ? tabs : []));
  // A node's users may come from the other graphs, with their kinds of edge.
  const sources = node && graph.level !== "file" ? programs.flatMap((program) => program.graphs) : [graph];
  const kinds = new Set(sources.flatMap(({ edgeKinds }) => [...edgeKinds]));
  if (hasPicture && isStart) kinds.add("holds");
  for (const box of byId("filters").querySelectorAll("input")) {
    box.checked = !hiddenKinds.has(box.value);
    /** @type {HTMLElement} */ (box.parentElement).hidden = box.checked && !kinds.has(box.value);
  }
}

/** The legend of edges, which is also the filter. @param {() => void} refresh */
export function showFilters(refresh) {
  for (const [kind, { meaning, color, stroke }] of Object.entries(page.edgeStyles)) {
    if (kind === "contains") continue;
    const box = Object.assign(make("input", ""), { type: "checkbox", value: kind });
    box.onchange = () => {
      if (!hiddenKinds.delete(kind)) hiddenKinds.add(kind);
      history.replaceState(history.state, "", address(currentRoute()));
      refresh();
    };
    byId("filters").append(make("label", "", box, tinted(make("i", stroke), color), meaning));
  }
}
