"use strict";
// Users' text reaches the page only through textContent.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const nodes = new Map(data.nodes.map((node) => [node.id, node]));
const canvas = byId("canvas");
const svg = canvas.querySelector("svg");
const panel = byId("panel");
const search = byId("search");
const hiddenKinds = new Set();
const LISTED = 200;
let selected = null;

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

// Pan and zoom. `view` is the point of the drawing in the middle of the canvas, and pixels per unit.

const { width: fullWidth, height: fullHeight } = svg.viewBox.baseVal;
const view = { x: 0, y: 0, scale: 1 };

function showView() {
  const width = canvas.clientWidth / view.scale;
  const height = canvas.clientHeight / view.scale;
  svg.setAttribute("viewBox", `${view.x - width / 2} ${view.y - height / 2} ${width} ${height}`);
}

function fit() {
  const scale = Math.min(canvas.clientWidth / fullWidth, canvas.clientHeight / fullHeight, 1.6);
  Object.assign(view, { x: fullWidth / 2, y: fullHeight / 2, scale });
  showView();
}

function fromMiddle(x, y) {
  const box = canvas.getBoundingClientRect();
  return [x - box.left - box.width / 2, y - box.top - box.height / 2];
}

function zoom(factor, [dx, dy] = [0, 0]) {
  const scale = Math.min(8, Math.max(0.02, view.scale * factor));
  view.x += dx / view.scale - dx / scale;
  view.y += dy / view.scale - dy / scale;
  view.scale = scale;
  showView();
}

function centre(id) {
  const box = byId(id).getBoundingClientRect();
  const [dx, dy] = fromMiddle(box.left + box.width / 2, box.top + box.height / 2);
  view.x += dx / view.scale;
  view.y += dy / view.scale;
  view.scale = Math.max(view.scale, 1);
  showView();
}

let drag = null;
canvas.addEventListener("pointerdown", (event) => {
  if (event.button !== 0) return;
  drag = { x: event.clientX, y: event.clientY, from: { ...view }, node: event.target.closest(".node") };
  canvas.setPointerCapture(event.pointerId);
});
canvas.addEventListener("pointermove", (event) => {
  if (!drag) return;
  const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
  drag.moved ||= Math.hypot(dx, dy) > 4;
  if (!drag.moved) return;
  view.x = drag.from.x - dx / view.scale;
  view.y = drag.from.y - dy / view.scale;
  showView();
});
canvas.addEventListener("pointerup", () => {
  if (drag && !drag.moved) select(drag.node?.id ?? null);
  drag = null;
});
canvas.addEventListener("pointercancel", () => (drag = null));
canvas.addEventListener("wheel", (event) => {
  event.preventDefault();
  const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
  zoom(Math.exp(-pixels / 500), fromMiddle(event.clientX, event.clientY));
}, { passive: false });
byId("zoom-in").onclick = () => zoom(1.3);
byId("zoom-out").onclick = () => zoom(1 / 1.3);
byId("fit").onclick = fit;
window.addEventListener("resize", showView);

// Selection and search

/** The nodes and edges reached from a node along the edges that are shown. */
function reach(start, from, to) {
  const reached = { nodes: new Set(), edges: new Set() };
  const pending = new Set([start]);
  for (const id of pending) {
    for (const edge of data.edges) {
      if (edge[from] !== id || hiddenKinds.has(edge.kind)) continue;
      reached.edges.add(edge.id);
      if (edge[to] !== start) reached.nodes.add(edge[to]);
      pending.add(edge[to]);
    }
  }
  return reached;
}

/** The nodes whose name, or the name of something folded into them, has the text searched for. */
function matches() {
  const text = search.value.trim().toLowerCase();
  const has = (name) => name.toLowerCase().includes(text);
  const isExact = ({ name }) => `#${name}`.toLowerCase().endsWith(`#${text}`);
  const found = text ? data.nodes.filter((node) => has(node.name) || node.members.some(has)) : [];
  return found.sort((a, b) => isExact(b) - isExact(a)).map((node) => node.id);
}

function select(id) {
  selected = id;
  search.value = "";
  refresh();
}

function goTo(id) {
  select(id);
  centre(id);
}

function refresh() {
  const needs = reach(selected, "source", "target");
  const affects = reach(selected, "target", "source");
  const found = matches();
  const isSearching = search.value.trim() !== "";
  const isNarrowed = isSearching || selected !== null;
  for (const { id } of data.nodes) {
    const marks = {
      selected: id === selected,
      needed: needs.nodes.has(id),
      affected: affects.nodes.has(id),
      match: found.includes(id),
    };
    marks.dim = isNarrowed && !Object.values(marks).includes(true);
    for (const [mark, isOn] of Object.entries(marks)) byId(id).classList.toggle(mark, isOn);
  }
  for (const { id, kind } of data.edges) {
    byId(id)?.classList.toggle("hidden", hiddenKinds.has(kind));
    byId(id)?.classList.toggle("dim", isNarrowed && !needs.edges.has(id) && !affects.edges.has(id));
  }
  panel.replaceChildren();
  if (selected !== null) describe(nodes.get(selected), needs, affects);
  else if (isSearching) list("Matches", found);
  else introduce();
}

search.addEventListener("input", () => {
  selected = null;
  refresh();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") select(null);
  else if (event.target === search) {
    if (event.key === "Enter" && matches().length) goTo(matches()[0]);
  } else if (event.key === "/") {
    event.preventDefault();
    search.focus();
  }
});

// The panel

function list(heading, ids, className = "") {
  add(panel, "h3", `${heading} (${ids.length})`, className);
  for (const id of ids) add(panel, "button", nodes.get(id).name).onclick = () => goTo(id);
}

function introduce() {
  add(panel, "p", "An arrow runs from a node to what it needs.");
  add(panel, "p", "Click a node to see what it needs and what needs it. Drag to pan, and scroll to zoom.");
  const red = data.nodes.filter((node) => node.findings.length).map((node) => node.id);
  if (red.length) list("With findings or on a cycle", red);
}

function describe(node, needs, affects) {
  add(panel, "h2", node.name);
  add(panel, "p", node.place ? `${node.kind} at ${node.place}` : node.kind, "muted");
  for (const finding of node.findings) add(panel, "p", finding, "finding");
  const more = node.members.length > LISTED ? [`and ${node.members.length - LISTED} more`] : [];
  const members = [...node.members.slice(0, LISTED), ...more].join("\n");
  const blocks = { Type: node.type, Value: node.value, Source: node.source, "Stands for": members };
  for (const [heading, text] of Object.entries(blocks)) {
    if (!text) continue;
    add(panel, "h3", heading);
    add(panel, "pre", text);
  }
  list("Needs", [...needs.nodes], "needed");
  list("Needed by", [...affects.nodes], "affected");
}

// The legend, whose edge kinds are also the filters

for (const note of data.notes) add(byId("notes"), "div", note);
for (const { kind, fill, line, dashed } of data.nodeKinds) {
  const style = { background: fill, borderColor: line, borderStyle: dashed ? "dashed" : "solid" };
  Object.assign(add(byId("legend"), "span", kind).style, style);
}
for (const { kind, meaning, color, stroke } of data.edgeKinds) {
  const label = add(byId("filters"), "label");
  const box = Object.assign(add(label, "input"), { type: "checkbox", checked: true, value: kind });
  add(label, "i").style.borderTop = `${stroke === "bold" ? "3px solid" : `2px ${stroke}`} ${color}`;
  label.append(meaning);
  box.onchange = () => {
    if (box.checked) hiddenKinds.delete(kind);
    else hiddenKinds.add(kind);
    refresh();
  };
}
// Graphviz's tooltips are its own names for things.
for (const title of svg.querySelectorAll("title")) {
  const node = nodes.get(title.parentNode.id);
  if (node) title.textContent = node.name;
  else title.remove();
}
refresh();
fit();
