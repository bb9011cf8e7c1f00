// What a search finds: nodes by their names, texts anywhere in values, parts by their paths, and `?` names.

import { fullName, hint } from "./cards.js";
import { textAt } from "./excerpts.js";
import { groupBy, identityOf, isAggregate, textOf } from "./model.js";
import { partsNamed, spotAt } from "./names.js";

/** @import { Graph, Hit, Vertex } from "./types.js" */

const RANKS = { exact: 0, name: 1, label: 2, text: 3, start: 4, word: 5, inside: 6, scattered: 7 };

class Query {
  /** @param {string} input */
  constructor(input) {
    this.typed = input.trim().replace(/^[#&]+(?=.)/, "");
    this.text = this.typed.toLowerCase();
    this.words = this.text.split(/\s+/);
    this.whole = new RegExp(`(?<![a-z\\d])${this.text.replace(/\W/g, "\\$&")}(?![a-z\\d])`);
  }

  /** @param {string} lower */
  isIn(lower) {
    return this.words.every((word) => lower.includes(word));
  }

  /** @param {string} lower */
  rank(lower) {
    if (this.whole.test(lower)) return RANKS.word;
    return lower.includes(this.text) ? RANKS.inside : RANKS.scattered;
  }
}

/** Best first. Of the nodes of one name in a program, the first graph's counts. `problems` say why a path leads nowhere.
 * @param {Graph[]} graphs @param {string} input @param {boolean} nodesOnly */
export function search(graphs, input, nodesOnly) {
  const query = new Query(input);
  const firsts = [...groupBy(graphs, ({ program }) => program).values()].map(([graph]) => graph);
  const paths = firsts.map((graph) => partsNamed(graph, query.typed));
  /** @type {Hit[]} */
  const hits = [
    ...paths.flatMap(({ spots }) => spots.map((spot) => ({ ...spot, rank: RANKS.exact }))),
    ...firsts.flatMap((graph) => bindingHits(graph, query)),
    ...firsts.flatMap((graph) => valueHits(graph, query)),
  ];
  const withText = new Set(hits.map(({ node }) => identityOf(node)));
  for (const { nodes } of graphs) {
    for (const node of nodes.values()) {
      const rank = rankOfNode(node, query, withText);
      if (rank !== undefined) hits.push({ node, path: node.name, rank });
    }
  }
  hits.sort((a, b) => a.rank - b.rank || a.node.name.length - b.node.name.length);
  return { hits: distinctHits(hits, nodesOnly), problems: [...new Set(paths.flatMap(({ problems }) => problems))] };
}

/** Programs share their preludes and includes. @param {Hit[]} hits @param {boolean} nodesOnly */
function distinctHits(hits, nodesOnly) {
  /** @type {Map<string, Hit>} */
  const distinct = new Map();
  for (const hit of hits) {
    const key = nodesOnly ? identityOf(hit.node) : `${hit.node.place.source.path} ${hit.path}`;
    const known = distinct.get(key);
    if (!known) distinct.set(key, hit);
    else if (known.path === hit.path) known.text ??= hit.text;
  }
  return [...distinct.values()];
}

/** By its name, or else by its caption, unless the text itself is a hit. @param {Vertex} node @param {Query} query
 * @param {Set<string>} withText */
function rankOfNode(node, query, withText) {
  const [name, label] = [fullName(node).toLowerCase(), node.label.toLowerCase()];
  if (!query.isIn(name)) {
    const isHinted = query.isIn(`${name}\n${hint(node).toLowerCase()}`) && !withText.has(identityOf(node));
    return isHinted ? RANKS.scattered : undefined;
  }
  if (fullName(node) === query.typed) return RANKS.exact;
  if (name === query.text) return RANKS.name;
  if (label === query.text) return RANKS.label;
  return label.startsWith(query.text) ? RANKS.start : query.rank(name);
}

/** The texts that have all the words, and the numbers that equal them. A book keeps each word of a sentence in a text
 * of its own, so a node whose texts have the words between them is found too. @param {Graph} graph @param {Query} query */
function valueHits(graph, query) {
  /** @type {Hit[]} */
  const whole = [];
  /** @type {Hit[]} */
  const partial = [];
  eachScalar(graph, (value, path) => {
    const text = textOf(value);
    const lower = text.toLowerCase();
    const isMatch = typeof value === "number" ? lower === query.text : query.words.some((word) => lower.includes(word));
    const spot = isMatch && spotAt(graph, path());
    if (!spot) return;
    const rank = lower === query.text ? RANKS.text : query.rank(lower);
    (query.isIn(lower) ? whole : partial).push({ ...spot, rank, text });
  });
  const found = new Set(whole.map(({ node }) => node));
  for (const [node, hits] of groupBy(partial, ({ node }) => node)) {
    const text = hits.map((hit) => hit.text).join(" ");
    if (found.has(node) || !query.isIn(`${fullName(node)} ${text}`.toLowerCase())) continue;
    whole.push({ node, path: node.name, rank: query.rank(text.toLowerCase()), text });
  }
  return whole;
}

/** Most scalars are no hit, so a path is spelt only on demand.
 * @param {Graph} graph @param {(value: unknown, path: () => string) => void} visit */
function eachScalar({ program }, visit) {
  /** @type {(string | number)[]} */
  const steps = [];
  const path = () => steps.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("").slice(1);
  /** @param {any} value @param {string | number} step */
  function walk(value, step) {
    steps.push(step);
    if (Array.isArray(value)) value.forEach(walk);
    else if (isAggregate(value)) for (const key of Object.keys(value)) walk(value[key], key);
    else visit(value, path);
    steps.pop();
  }
  program.values.forEach(walk);
}

/** For `?Ink`: the constants that it binds to, and the fields whose defaults have it. @param {Graph} graph @param {Query} query
 * @returns {Hit[]} */
function bindingHits({ program }, { text }) {
  if (!/^\?\w*$/.test(text)) return [];
  return [...program.graphs[0].nodes.values()].flatMap((node) => {
    const late = `?${node.label}`;
    if (late.toLowerCase().startsWith(text) && node.in.some(({ kind }) => kind === "binds")) {
      const rank = late.toLowerCase() === text ? RANKS.name : RANKS.start;
      return { node, path: node.name, rank, text: `${late} binds to it` };
    }
    const written = node.kind === "field" ? textAt(node.place) : "";
    return written.toLowerCase().includes(text) ? { node, path: node.name, rank: RANKS.word, text: written } : [];
  });
}
