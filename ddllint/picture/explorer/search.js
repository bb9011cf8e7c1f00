// A box that finds nodes by their names, captions and texts.

import { card, fullName, synopsis, wordsOf } from "./cards.js";
import { figure, make, paged } from "./dom.js";
import { nodeAround, programs } from "./model.js";

/** @import { Graph, Vertex } from "./types.js" */

/** Those that have every word, best first. Of the nodes of one name in a program, the first graph's counts.
 * @param {Graph[]} graphs @param {string} query */
function findNodes(graphs, query) {
  const typed = query.trim().replace(/^[#&]+/, "");
  const text = typed.toLowerCase();
  const words = text.split(/\s+/);
  const whole = new RegExp(`(?<![a-z\\d])${text.replace(/\W/g, "\\$&")}(?![a-z\\d])`);
  const seen = new Set();
  const found = [];
  for (const graph of graphs) {
    for (const node of graph.nodes.values()) {
      if (!words.every((word) => wordsOf(node).includes(word))) continue;
      // Programs share the nodes of their preludes and includes.
      const identity = `${node.place.source.path} ${node.name}`;
      if (seen.has(identity)) continue;
      seen.add(identity);
      const [name, label, about] = [fullName(node), node.label, synopsis(node)].map((each) => each.toLowerCase());
      const tests = [
        fullName(node) === typed,
        name === text,
        label === text,
        about === `"${text}"`,
        label.startsWith(text),
        whole.test(name) || whole.test(about),
        name.includes(text) || about.includes(text),
        true,
      ];
      found.push({ node, rank: tests.indexOf(true) });
    }
  }
  found.sort((a, b) => a.rank - b.rank || a.node.name.length - b.node.name.length);
  if (found.length) return found.map(({ node }) => node);
  // A path that has no node of its own.
  const around = graphs.flatMap((graph) => nodeAround(graph, `#${typed}`) ?? []);
  return around.sort((a, b) => b.name.length - a.name.length).slice(0, 1);
}

/** @param {string} id @param {string} prompt @param {() => Graph[]} graphs @param {(node: Vertex) => string} addressFor */
export function searchBox(id, prompt, graphs, addressFor) {
  const input = Object.assign(make("input", ""), {
    id,
    type: "search",
    placeholder: prompt,
    ariaLabel: prompt,
  });
  Object.assign(input, { autocomplete: "off", spellcheck: false });
  const results = Object.assign(make("div", "results"), { tabIndex: -1 });
  const box = make("div", "search", input, results);
  const show = (/** @type {Vertex} */ node) => {
    const found = Object.assign(card(node), { href: addressFor(node) });
    if (node.graph.program !== programs[0]) found.append(make("span", "synopsis", node.place.source.path));
    return found;
  };
  const clear = () => {
    input.value = "";
    results.replaceChildren();
  };
  input.oninput = () => {
    if (!input.value.trim()) return results.replaceChildren();
    const nodes = findNodes(graphs(), input.value);
    const count = Object.assign(
      make("p", "muted", nodes.length ? `${figure(nodes.length)} found` : "Nothing found"),
      { role: "status" },
    );
    results.replaceChildren(count, paged("cards", nodes, show));
  };
  results.onclick = (event) =>
    event.target instanceof Element && event.target.closest("a") && queueMicrotask(clear);
  box.onkeydown = (event) => {
    const stops = [input, .../** @type {NodeListOf<HTMLElement>} */ (results.querySelectorAll("a, button"))];
    const at = stops.indexOf(/** @type {HTMLElement} */ (event.target));
    if (event.key === "ArrowDown" || event.key === "ArrowUp")
      stops[at + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    else if (event.key === "Enter" && at === 0) stops[1]?.click();
    else if (event.key === "Escape" && input.value) [clear(), input.focus()];
    else return;
    event.preventDefault();
  };
  return box;
}
