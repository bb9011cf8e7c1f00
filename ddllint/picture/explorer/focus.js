// The focus view: a node or a bundle in the middle, what needs it on the left and what it needs on the right.

import { card, cardsAndBundles, synopsis, innerCards, filterableCards, tinted } from "./cards.js";
import { counted, figure, link, make } from "./dom.js";
import { asValue, definitionsOf, groupBy, hiddenKinds, isNeed, page } from "./model.js";
import { address, addressOf } from "./routes.js";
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
  const inward = nodes.flatMap((node) => node.in).filter(isNeed);
  const outward = nodes.flatMap((node) => node.out).filter(({ kind }) => !hiddenKinds.has(kind));
  const onlyHolds = outward.length > 0 && outward.every((edge) => !isNeed(edge));
  const element = make(
    "div",
    "stage",
    side("users", "Needed by", "Nothing needs it.", inward, "source"),
    make("section", "middle", hub),
    side("needs", onlyHolds ? "Contains" : "Needs", "It needs nothing.", outward, "target"),
  );
  drawWires(element);
  return element;
}

/** @param {string} id @param {string} heading @param {string} ifEmpty @param {Edge[]} edges @param {"source" | "target"} end */
function side(id, heading, ifEmpty, edges, end) {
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
  const total = new Set(edges.map((edge) => edge[end])).size;
  const title = make("h2", "", heading, total > 0 && make("small", "", figure(total)));
  const content = make("div", "groups", ...boxes, !total && make("p", "muted", ifEmpty));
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
