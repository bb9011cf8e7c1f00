// A node as a card, and many nodes as cards and bundles.

import { breakable, figure, folded, link, make, paged, printable, shortened } from "./dom.js";
import { recalled, remember } from "./memory.js";
import { groupBy, isAggregate, literalOf, page, textOf, troubleOf } from "./model.js";
import { addressOf, shown } from "./routes.js";

/** @import { Edge, Vertex } from "./types.js" */

const MOST_LOOSE = 12;
const SMALLEST_BUNDLE = 5;
const MOST_SHORTCUTS = 3;
const MOST_EDGES_FOR_A_HINT = 8;
const NEUTRAL = "#8c959f";

/** @template {HTMLElement | SVGElement} T @param {T} element @param {string | undefined} color */
export function tinted(element, color) {
  element.style.setProperty("--tint", color ?? NEUTRAL);
  return element;
}

/** The name that distinguishes a node from all others. @param {Vertex} node */
export function fullName(node) {
  return node.kind === "unresolved" ? node.label : node.name.replace(/^#/, "");
}

/** The caption, or the value if that is a number or text. @param {Vertex} node */
export function synopsis(node) {
  const value = node.caption || literalOf(node);
  return typeof value === "string" ? `"${value}"` : textOf(value);
}

/** As `synopsis`, but data with no text of its own is known by where one of its few pointers leads.
 * @param {Vertex} node */
export function hint(node) {
  const own = synopsis(node);
  if (own || node.out.length > MOST_EDGES_FOR_A_HINT) return own;
  for (const { kind, via, target } of node.out) {
    if (kind !== "points-to" || target === node) continue;
    const passesOn = target.out.length === 1 && target.out[0].kind === "points-to";
    const onward = synopsis(target) || (passesOn && synopsis(target.out[0].target));
    if (onward) return `${via[0] ?? ""} → ${onward}`.trim();
  }
  return "";
}

/** @type {WeakMap<Vertex, string>} */
const wordsOfNodes = new WeakMap();

/** The text that a filter matches: the name, and all the texts in the value. @param {Vertex} node */
function wordsOf(node) {
  let words = wordsOfNodes.get(node);
  if (words === undefined) {
    /** @type {unknown[]} */
    const parts = [literalOf(node)];
    for (const part of parts) if (isAggregate(part)) for (const inner of Object.values(Object(part))) parts.push(inner);
    const texts = parts.filter((part) => typeof part === "string");
    words = [fullName(node), hint(node), ...texts].join("\n").toLowerCase();
    wordsOfNodes.set(node, words);
  }
  return words;
}

/** @param {Vertex} node */
function sortOf(node) {
  if (node.kind === "unresolved") return node.marks.includes("out_of_bounds") ? "out of bounds" : "not found";
  if (node.kind === "constant" || node.kind === "value") return node.type || node.kind;
  if (node.kind === "file") return node.name.slice(0, -node.label.length) || "file";
  return node.type ? `${node.kind}: ${node.type}` : node.kind;
}

/** Whether a node is in another program than the one that is shown. A file's path says enough. @param {Vertex} node */
function isElsewhere(node) {
  return node.graph.program !== shown.program && node.kind !== "file";
}

/** @param {Vertex} node @param {string} [title] */
export function card(node, title = node.kind === "file" ? node.label : fullName(node), about = hint(node)) {
  const rules = [...new Set(node.findings.map(({ rule }) => rule))];
  const problems = rules.join(", ") || (node.marks.includes("cycle") && "on a cycle");
  const element = link(
    addressOf(node),
    `card ${troubleOf(node)}`,
    make("b", "", ...breakable(title)),
    make("small", "", ...breakable(sortOf(node))),
    about && make("span", "synopsis", shortened(about, 200)),
    problems && make("span", "problems", problems),
    isElsewhere(node) && make("small", "root", "in ", ...breakable(node.graph.program.name)),
  );
  element.dataset.name = node.name;
  element.title = printable(fullName(node));
  return tinted(element, page.nodeColors[node.kind]);
}

/** How to show nodes inside their holder. Parts that are all nothing but a few pointers offer those.
 * @param {Vertex[]} nodes @returns {(node: Vertex) => HTMLElement} */
export function innerCards(nodes) {
  if (nodes[0].kind !== "value") return (node) => card(node, node.label);
  const step = (/** @type {Vertex} */ node) => node.name.slice(node.holder?.name.length).replace(/^\./, "");
  if (!nodes.every((node) => shortcutsOf(node).length)) return (node) => card(node, step(node));
  return (node) =>
    make("div", "joint", card(node, step(node), synopsis(node)), ...shortcutsOf(node).map(shortcut));
}

/** @param {Vertex} node */
function shortcutsOf(node) {
  const pointers =
    node.kind === "value" && node.in.length === 1 ? node.out.filter(({ kind }) => kind === "points-to") : [];
  return pointers.length <= MOST_SHORTCUTS ? pointers : [];
}

/** @param {Edge} edge */
function shortcut({ target, via, isWrong }) {
  const words = [
    make("small", "", `${via.join(", ")} → `),
    fullName(target),
    " ",
    make("small", "", hint(target).replace(/^\w+ →/, "→")),
  ];
  return link(addressOf(target), isWrong ? "shortcut wrong" : "shortcut", ...words);
}

/** Cards while they are few. Beyond that, those of one type become a bundle; what is wrong stays in sight.
 * @param {string} key distinguishes this place from others in the view
 * @param {Vertex[]} nodes @param {(node: Vertex) => HTMLElement} show */
export function cardsAndBundles(key, nodes, show = card, room = MOST_LOOSE) {
  if (nodes.length <= room) return nodes.map((node) => show(node));
  const spared = new Set(nodes.filter(troubleOf).slice(0, SMALLEST_BUNDLE));
  const isTyped = (/** @type {Vertex} */ { kind }) => kind === "constant" || kind === "value";
  const categories = groupBy(
    nodes.filter((node) => !spared.has(node)),
    (node) => (isTyped(node) && node.type) || node.kind,
  );
  const large = [...categories].filter(([, members]) => members.length >= SMALLEST_BUNDLE);
  const rest = [...categories.values()].filter((members) => members.length < SMALLEST_BUNDLE).flat();
  if (rest.length > room) large.push([large.length ? "other" : "node", rest.splice(0)]);
  const bundles = large.map(([category, members]) => bundle(`${key} ${category}`, category, members, show));
  return [...[...spared].map((node) => show(node)), ...bundles, ...rest.map((node) => show(node))];
}

/** @param {string} key @param {string} category @param {Vertex[]} nodes @param {(node: Vertex) => HTMLElement} show */
function bundle(key, category, nodes, show) {
  const examples = nodes
    .slice(0, 4)
    .map((node) => (node.kind === "value" && hint(node).replace(/^\w* ?→ /, "")) || node.label)
    .join(", ");
  const wrong = nodes.filter(troubleOf).length;
  const summary = [
    make("b", "", `${figure(nodes.length)} × ${category}`),
    make("span", "synopsis", `${shortened(examples, 200)}, …`),
    wrong > 0 && make("span", "problems", `${figure(wrong)} with a problem`),
  ];
  const details = folded(key, "bundle", summary, () => filterableCards(key, nodes, show), false);
  return tinted(details, page.nodeColors[nodes[0].kind]);
}

/** All the cards, under a box that narrows them down.
 * @param {string} key @param {Vertex[]} nodes @param {(node: Vertex) => HTMLElement} show */
export function filterableCards(key, nodes, show = card) {
  const input = Object.assign(make("input", ""), {
    type: "search",
    placeholder: "Filter",
    ariaLabel: "Filter",
  });
  input.value = String(recalled(`${key} filter`) ?? "");
  const matching = () => {
    const text = input.value.trim().toLowerCase();
    const has = (/** @type {Vertex} */ node) => wordsOf(node).includes(text);
    const found = nodes.filter((node) => has(node) || shortcutsOf(node).some(({ target }) => has(target)));
    return found.length
      ? paged(`${key} ${text}`, "cards", found, (node) => show(node))
      : make("p", "muted", "None of these matches.");
  };
  const box = make("div", "filterable", nodes.length > MOST_LOOSE && input, matching());
  input.oninput = () => box.lastChild?.replaceWith(matching());
  input.onchange = () => input.isConnected && remember(`${key} filter`, input.value);
  return box;
}
