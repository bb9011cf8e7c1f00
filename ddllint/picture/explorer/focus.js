// The focus view: a node or a bundle in the middle, what needs it on the left and what it needs on the right.

import { card, cardsAndBundles, synopsis, innerCards, filterableCards, tinted } from "./cards.js";
import { counted, figure, link, make } from "./dom.js";
import { asValue, definitionsOf, groupBy, hiddenKinds, isDependency, page, programs } from "./model.js";
import { address, addressOf } from "./routes.js";
import { filtered, usersOf } from "./users.js";
import { drawWires } from "./wires.js";

/** @import { Edge, Vertex } from "./types.js" */

// With more cards than this on one side, even a short group is bundled, so that all groups stay in sight.
const CROWDED = 20;
const ROOM_IN_A_CROWD = 4;

/** @param {Vertex} node */
export function focusView(node) {
  const holders = [];
  for (let holder = node.holder; holder && holders.length < 8; holder = holder.holder)
    holders.unshift(holder);
  const trail = make("div", "trail", ...holders.map((holder) => link(addressOf(holder), "", holder.label)));
  const chosen = card(node, node.label, synopsis(node));
  chosen.classList.add("chosen");
  return stage([node], make("div", "hub", holders.length > 0 && trail, chosen, wayInto(node)));
}

/** @param {string} title @param {Vertex[]} nodes */
export function bundleView(title, nodes) {
  const box = make("div", "chosen members", make("b", "", title), filterableCards("members", nodes));
  return stage(nodes, tinted(make("div", "hub", box), page.nodeColors[nodes[0].kind]));
}

/** The step from a file to its definitions, or from a constant to its value. @param {Vertex} node */
function wayInto(node) {
  const graph = definitionsOf(node);
  if (graph) {
    const file = graph.nodes.get(node.name);
    return link(file ? addressOf(file) : address({ graph }), "button", "Step into its definitions");
  }
  const value = node.kind === "constant" && asValue(node);
  if (!value || value === node) return null;
  const parts = [value];
  for (const part of parts)
    for (const edge of part.out) if (edge.kind === "contains") parts.push(edge.target);
  const targets = new Set(node.out.map(({ target }) => target.name));
  if (value.out.every(({ target }) => targets.has(target.name))) return null;
  const size = parts.length > 1 && make("small", "", ` (${counted(parts.length - 1, "part")})`);
  return link(addressOf(value), "button", "Step into its value", size);
}

/** @param {Vertex[]} nodes @param {HTMLElement} hub */
function stage(nodes, hub) {
  const outward = nodes.flatMap((node) => node.out);
  const onlyHolds = outward.length > 0 && !outward.some(isDependency);
  const element = make(
    "div",
    "stage",
    side("users", "Needed by", nodes, usersOf(nodes)),
    make("section", "middle", hub),
    side("needs", onlyHolds ? "Contains" : "Needs", nodes, outward),
  );
  drawWires(element);
  return element;
}

/** What to say of a side that has no edge, hidden or not. It claims no more than the page knows.
 * @param {"users" | "needs"} id @param {Vertex} node */
function nothingOn(id, { graph }) {
  const searched = id === "users" ? programs : [graph.program];
  const doubt = searched.every(({ isWhole }) => isWhole) ? "" : " Errors may hide some.";
  if (page.isPart) return "None in the part of the graph that this page holds.";
  if (id === "needs") return (graph.level === "value" ? "It needs no other value." : "It needs nothing.") + doubt;
  const where = programs[0].graphs[0].level === "file" ? "the programs on this page" : "this program";
  return `No user in ${where}.${doubt}`;
}

/** @param {"users" | "needs"} id @param {string} heading @param {Vertex[]} nodes @param {Edge[]} all */
function side(id, heading, nodes, all) {
  const end = id === "users" ? "source" : "target";
  const { shown: edges, total, hidden } = filtered(all, end);
  const pairs = edges.flatMap((edge) => fieldsOf(edge).map((field) => ({ edge, field })));
  const order = [...new Set(["points-to", "contains", "binds", "reads", ...edges.map(({ kind }) => kind)])];
  const rank = (/** @type {Edge} */ { kind }) => (kind === "has-type" ? order.length : order.indexOf(kind));
  pairs.sort((a, b) => rank(a.edge) - rank(b.edge));
  const groups = [...groupBy(pairs, ({ edge, field }) => `${edge.kind} ${field}`)];
  const room = groups.length > 3 && pairs.length > CROWDED ? ROOM_IN_A_CROWD : undefined;
  const boxes = groups.map(([key, members]) => {
    return group(
      `${id} ${key}`,
      members.map(({ edge }) => edge),
      members[0].field,
      end,
      room,
    );
  });
  const beyond = nodes.reduce((sum, node) => sum + (node.beyond?.[id] ?? 0), 0);
  const notes = [
    hidden > 0 && `${figure(hidden)} hidden by the filter of edges.`,
    beyond > 0 && `${figure(beyond)} left out of this page.`,
    !all.length && !beyond && nothingOn(id, nodes[0]),
  ];
  const title = make("h2", "", heading, total > 0 && make("small", "", figure(total)));
  const content = make("div", "groups", ...boxes, ...notes.map((note) => note && make("p", "muted", note)));
  return Object.assign(make("section", "side", title, make("div", "scroller", content)), { id });
}

/** The fields under which an edge is listed. @param {Edge} edge */
function fieldsOf({ source, target, kind, via, isWrong }) {
  // The card of a field names it already.
  if (!via.length || source.kind === "field" || target.kind === "field") return [""];
  // A `binds` edge has a read or a pointer beside it, which says less.
  const isImplied = (kind === "reads" || kind === "points-to") && !isWrong && !hiddenKinds.has("binds");
  const fewer = source.out.length < target.in.length ? source.out : target.in;
  const binds = isImplied
    ? fewer.find((edge) => edge.kind === "binds" && edge.source === source && edge.target === target)
    : undefined;
  const fields = via.filter((field) => !binds?.via.includes(field));
  return source === target ? [fields.join(", ")] : fields;
}

/** @param {string} key @param {Edge[]} edges @param {string} field @param {"source" | "target"} end @param {number} [room] */
function group(key, edges, field, end, room) {
  const { kind } = edges[0];
  const nodes = [...new Set(edges.map((edge) => edge[end]))];
  const show = kind === "contains" && end === "target" ? innerCards(nodes) : card;
  const box = make(
    "section",
    "group",
    edgeWords("h3", kind, field, end === "source"),
    ...cardsAndBundles(key, nodes, show, room),
  );
  box.classList.toggle(
    "wrong",
    edges.some((edge) => edge.isWrong),
  );
  Object.assign(box.dataset, { kind, field, stroke: page.edgeStyles[kind].stroke });
  return tinted(box, page.edgeStyles[kind].color);
}

/** Over a list of users, a bare "extends" would read as if the chosen node extended them.
 * @param {"h3" | "span"} tag @param {string} kind @param {string} field */
export function edgeWords(tag, kind, field, isOverUsers = false) {
  const { meaning } = page.edgeStyles[kind];
  const withObject = meaning.startsWith("has ") ? meaning.replace("has", "has it as") : `${meaning} it`;
  return make(
    tag,
    "edge-words",
    isOverUsers ? withObject : meaning,
    field && " · via ",
    field && make("code", "", field),
  );
}
