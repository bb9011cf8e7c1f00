// A box that searches the page, and the list of its hits.

import { card, fullName, hint } from "./cards.js";
import { figure, make, paged, shortened } from "./dom.js";
import { search } from "./matching.js";
import { recalled, remember } from "./memory.js";
import { page, textOf, valueAt } from "./model.js";

/** @import { Graph, Hit, Spot } from "./types.js" */

const BEFORE_MATCH = 30;
const AFTER_MATCH = 90;

/** The stretch of a text around the query, or around the first of its words. @param {string} text @param {string} query */
function snippet(text, query) {
  const typed = query.trim();
  const patterns = [typed, ...typed.split(/\s+/)].map((word) => new RegExp(word.replace(/\W/g, "\\$&"), "i"));
  const match = patterns.map((pattern) => pattern.exec(text)).find(Boolean);
  if (!match) return make("span", "snippet", shortened(text, AFTER_MATCH));
  const before = [...text.slice(0, match.index)];
  return make(
    "span",
    "snippet",
    before.length > BEFORE_MATCH && "…",
    before.slice(-BEFORE_MATCH).join(""),
    make("mark", "", match[0]),
    shortened(text.slice(match.index + match[0].length), AFTER_MATCH),
  );
}

/** @param {Hit} hit @param {string} query */
function hitCard({ node, path, text }, query) {
  const isPart = path !== node.name;
  const shown = text ?? (isPart ? textOf(valueAt(node.graph.program, path)) : "");
  const title = isPart ? path.slice(1) : node.kind === "file" ? node.label : fullName(node);
  const element = card(node, title, shown || isPart ? "" : hint(node));
  // The card is that of the node around the part, whose type is another.
  if (isPart) element.querySelector("small")?.remove();
  if (shown) element.append(snippet(shown, query));
  return element;
}

/** @param {number} count @param {string[]} problems */
function outcome(count, problems) {
  if (count) return `${figure(count)} found`;
  if (problems.length) return problems.slice(0, 3).join(" ");
  return page.omissions.length ? `Nothing found on this page. ${page.omissions.join(" ")}` : "Nothing found";
}

/** @param {string} id @param {string} prompt @param {Graph[]} graphs @param {(spot: Spot) => string} addressFor */
export function searchBox(id, prompt, graphs, addressFor, nodesOnly = false) {
  const input = Object.assign(make("input", ""), { id, type: "search", placeholder: prompt, ariaLabel: prompt });
  Object.assign(input, { autocomplete: "off", spellcheck: false, value: recalled(id) ?? "" });
  const results = Object.assign(make("div", "results"), { tabIndex: -1 });
  const box = make("div", "search", input, results);
  const refresh = () => {
    const query = input.value;
    if (!query.trim()) return results.replaceChildren();
    const { hits, problems } = search(graphs, query, nodesOnly);
    const status = make("p", "muted", outcome(hits.length, problems));
    status.setAttribute("role", "status");
    const show = (/** @type {Hit} */ hit) => Object.assign(hitCard(hit, query), { href: addressFor(hit) });
    results.replaceChildren(status, paged(`${id} ${query}`, "cards", hits, show));
  };
  input.oninput = refresh;
  box.addEventListener("leave", () => remember(id, input.value));
  box.onkeydown = (event) => {
    const stops = [input, .../** @type {NodeListOf<HTMLElement>} */ (results.querySelectorAll("a, button"))];
    const at = stops.indexOf(/** @type {HTMLElement} */ (event.target));
    if (event.key === "ArrowDown" || event.key === "ArrowUp")
      stops[at + (event.key === "ArrowDown" ? 1 : -1)]?.focus();
    else if (event.key === "Enter" && at === 0) stops[1]?.click();
    else if (event.key === "Escape" && input.value) {
      input.value = "";
      remember(id, "");
      refresh();
      input.focus();
    } else return;
    event.preventDefault();
  };
  refresh();
  return box;
}
