// Shows what the address asks for.

import { card, fullName } from "./cards.js";
import { byId, make, paged, printable } from "./dom.js";
import { bundleView, focusView } from "./focus.js";
import { showFilters, showHeader } from "./header.js";
import { onKey } from "./keys.js";
import { bindingsView, cyclesView, findingsView, outlineView, pathView, sheet } from "./lists.js";
import { rememberPlace, restorePlace } from "./memory.js";
import { firstGraph, page, programs } from "./model.js";
import { lookUp } from "./names.js";
import { guidePanel, nodePanel } from "./panel.js";
import { setUpPicture, showPicture } from "./picture.js";
import { addressOf, addressOfSpot, currentRoute, readFilter, shown } from "./routes.js";
import { searchBox } from "./search.js";

/** @import { Graph, Route, Screen, Spot } from "./types.js" */

const PAGE_TITLE = document.title;
const LISTS = new Map([
  ["all", outlineView],
  ["findings", findingsView],
  ["cycles", cyclesView],
  ["bindings", bindingsView],
]);

let shownAddress = "";
let hasJustFollowed = false;

/** For a name that means several nodes, or none. @param {string} name @param {{spots: Spot[], problems: string[]}} found */
function choiceView(name, { spots, problems }) {
  if (!spots.length) {
    const reason = problems[0] ?? (page.isPart ? `This page has no node ${name}.` : `There is no node ${name}.`);
    return sheet("Not on this page", `${reason} Try the search.`);
  }
  const show = (/** @type {Spot} */ spot) => Object.assign(card(spot.node), { href: addressOfSpot(spot) });
  return sheet(`${name} could be`, "", paged("choices", "grid", spots, show));
}

/** @param {Route} route @param {Spot} spot @returns {Screen} */
function nodeScreen({ to }, spot) {
  const { node } = spot;
  const panel = nodePanel(spot);
  if (to === undefined) return { title: fullName(node), view: focusView(node), panel };
  const found = lookUp(node.graph, to);
  const view = found.spots.length === 1 ? pathView(node, found.spots[0].node) : choiceView(to, found);
  return { title: "Path", view, panel };
}

/** @param {Route} route @returns {Screen} */
function graphScreen(route) {
  const { graph, view } = route;
  const panel = guidePanel(graph);
  const bundle = page.picture?.cards.find(({ name }) => name === route.bundle);
  const members = (bundle?.members ?? []).flatMap((name) => firstGraph.nodes.get(name) ?? []);
  if (bundle && members.length) return { title: bundle.title, view: bundleView(bundle.title, members), panel };
  const missing = route.node ?? route.bundle;
  if (missing) return { title: "", view: choiceView(missing, lookUp(graph, missing)), panel };
  const list = LISTS.get(view ?? "") ?? (graph === firstGraph && page.picture ? null : outlineView);
  return { title: "", view: list?.(graph) ?? null, panel };
}

/** Every graph, those of the current program first. @param {Graph} graph */
function graphsToSearch(graph) {
  return [...new Set([graph, ...graph.program.graphs, ...programs.flatMap(({ graphs }) => graphs)])];
}

function render() {
  shownAddress = location.hash;
  readFilter();
  const route = currentRoute();
  const spots = route.node === undefined ? [] : lookUp(route.graph, route.node).spots;
  const spot = spots.length === 1 ? spots[0] : undefined;
  const graph = spot?.node.graph ?? route.graph;
  shown.program = graph.program;
  const { title, view, panel } = spot ? nodeScreen(route, spot) : graphScreen(route);
  document.title = title ? `${printable(title)} – ${PAGE_TITLE}` : PAGE_TITLE;
  showHeader(route, graph, spot?.node);
  const finder = searchBox("search", "Search names and texts ( / )", graphsToSearch(graph), addressOfSpot);
  byId("finder").replaceChildren(finder);
  byId("view").replaceChildren(view ?? "");
  byId("view").hidden = view === null;
  byId("overview").hidden = view !== null;
  byId("panel").replaceChildren(make("div", "", ...panel));
  if (view === null) showPicture();
}

/** After a step the keyboard is on the chosen node; after a step back, on the link that was taken. */
function arrive() {
  render();
  if (restorePlace()) return;
  const view = byId("view");
  const first = view.hidden ? byId("canvas") : (view.querySelector("a.chosen") ?? view.querySelector("a"));
  if (first instanceof HTMLElement) first.focus({ preventScroll: true });
}

/** Links are followed here because an editor's frame would take them for places to scroll to. @param {MouseEvent} event */
function onClick(event) {
  if (ignoresRepeat(event)) return;
  const anchor = event.target instanceof Element ? event.target.closest("a") : null;
  const href = anchor?.getAttribute("href");
  hasJustFollowed = false;
  if (!anchor || !href || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  anchor.dispatchEvent(new Event("leave", { bubbles: true }));
  rememberPlace(anchor);
  hasJustFollowed = true;
  if (href === shownAddress) history.replaceState(null, "");
  location.hash = href;
  arrive();
}

/** The second half of a double click would land on whatever the first has put under the pointer. @param {MouseEvent} event */
function ignoresRepeat(event) {
  if (event.detail < 2 || !hasJustFollowed) return false;
  event.preventDefault();
  event.stopPropagation();
  return true;
}

byId("omissions").append(...page.omissions.map((sentence) => make("p", "", sentence)));
showFilters(render);
setUpPicture();
history.scrollRestoration = "manual";
addEventListener("hashchange", () => location.hash !== shownAddress && arrive());
addEventListener("keydown", onKey);
addEventListener("click", onClick, true);
addEventListener("mousedown", ignoresRepeat, true);
const start = firstGraph.nodes.get(page.start.node ?? "");
if (start && !location.href.includes("#")) history.replaceState(null, "", addressOf(start));
arrive();
