// Shows what the address asks for.

import { fullName } from "./cards.js";
import { byId, make, printable } from "./dom.js";
import { bundleView, focusView } from "./focus.js";
import { showFilters, showHeader } from "./header.js";
import { onKey } from "./keys.js";
import { bindingsView, cyclesView, findingsView, outlineView, pathView, sheet } from "./lists.js";
import { firstGraph, page, programs } from "./model.js";
import { guidePanel, nodePanel } from "./panel.js";
import { setUpPicture, showPicture } from "./picture.js";
import { addressOf, currentRoute, nodeNamed, recalled, remember } from "./routes.js";
import { searchBox } from "./search.js";

/** @import { Graph, Route, Screen, Vertex } from "./types.js" */

const PAGE_TITLE = document.title;
const LISTS = new Map([
  ["all", outlineView],
  ["findings", findingsView],
  ["cycles", cyclesView],
  ["bindings", bindingsView],
]);

/** @param {Route} route @param {Vertex | undefined} node @returns {Screen} */
function screenOf(route, node) {
  const { graph, view } = route;
  const other = route.to === undefined ? undefined : nodeNamed(node?.graph ?? graph, route.to);
  const bundle = page.picture?.cards.find(({ name }) => name === route.bundle);
  const members = (bundle?.members ?? []).flatMap((name) => firstGraph.nodes.get(name) ?? []);
  if (node && other) return { title: "Path", view: pathView(node, other), panel: nodePanel(node) };
  if (node && !route.to) return { title: fullName(node), view: focusView(node), panel: nodePanel(node) };
  const panel = guidePanel(graph);
  if (bundle && members.length)
    return { title: bundle.title, view: bundleView(bundle.title, members), panel };
  const missing = (node ? route.to : route.node) ?? route.bundle;
  if (missing)
    return {
      title: "",
      view: sheet("Not on this page", `There is no node ${missing}. Try the search.`),
      panel,
    };
  const list = LISTS.get(view ?? "") ?? (graph === firstGraph && page.picture ? null : outlineView);
  return { title: "", view: list?.(graph) ?? null, panel };
}

function render() {
  const route = currentRoute();
  const node = route.node === undefined ? undefined : nodeNamed(route.graph, route.node);
  const { title, view, panel } = screenOf(route, node);
  document.title = title ? `${printable(title)} – ${PAGE_TITLE}` : PAGE_TITLE;
  showHeader(route, node?.graph ?? route.graph, node);
  byId("view").replaceChildren(view ?? "");
  byId("view").hidden = view === null;
  byId("overview").hidden = view !== null;
  byId("panel").replaceChildren(make("div", "", ...panel));
  byId("panel").scrollTop = 0;
  if (view === null) showPicture();
}

/** After a step the keyboard is on the chosen node; after a step back, on the link that was taken. */
function arrive() {
  render();
  const links = [...byId("view").querySelectorAll("a")];
  const taken = links.find((anchor) => anchor.getAttribute("href") === recalled("left by"));
  const first = byId("view").hidden
    ? byId("canvas")
    : (links.find((anchor) => anchor.matches(".chosen")) ?? links[0]);
  (taken ?? first)?.focus();
}

/** Links are followed here because an editor's frame would take them for places to scroll to. @param {MouseEvent} event */
function onClick(event) {
  const href = event.target instanceof Element && event.target.closest("a")?.getAttribute("href");
  if (!href || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  remember("left by", href);
  location.hash = href;
}

/** Every graph, those of the current program first. @returns {Graph[]} */
function graphsToSearch() {
  const { graph } = currentRoute();
  return [...new Set([graph, ...graph.program.graphs, ...programs.flatMap(({ graphs }) => graphs)])];
}

byId("finder").append(searchBox("search", "Search names and texts ( / )", graphsToSearch, addressOf));
showFilters(render);
setUpPicture();
addEventListener("hashchange", arrive);
addEventListener("keydown", onKey);
addEventListener("click", onClick, true);
const start = firstGraph.nodes.get(page.start.node ?? "");
if (start && !location.href.includes("#")) history.replaceState(null, "", addressOf(start));
arrive();
