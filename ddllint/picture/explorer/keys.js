// The keys that work everywhere. Cards are links and bundles are `details`, so Tab and Enter need nothing.

import { byId } from "./dom.js";
import { address, currentRoute } from "./routes.js";

const DIRECTIONS = /** @type {Record<string, [number, number]>} */ ({
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
});

/** @param {KeyboardEvent} event */
export function onKey(event) {
  const { key, target } = event;
  if (event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return;
  const isTyping = target instanceof HTMLInputElement && target.type === "search";
  const inView = target instanceof HTMLElement && (target === document.body || byId("view").contains(target));
  if (isTyping && key === "Escape" && !target.value) byId("view").querySelector("a")?.focus();
  else if (isTyping && key !== "ArrowUp" && key !== "ArrowDown") return;
  else if (key === "/") byId("search").focus();
  else if (key === "Backspace") history.back();
  else if (key === "Escape") location.hash = address({ graph: currentRoute().graph });
  else if (key in DIRECTIONS && inView) nearest(target, ...DIRECTIONS[key])?.focus();
  else return;
  event.preventDefault();
}

/** The nearest stop in a direction. Up and down stay in one column of the focus view.
 * @param {HTMLElement} from @param {number} dx @param {number} dy */
function nearest(from, dx, dy) {
  const area = (dy && from.closest(".side, .middle")) || byId("view");
  const stops = [
    .../** @type {NodeListOf<HTMLElement>} */ (area.querySelectorAll("a, summary, button, input")),
  ];
  if (from === document.body) return stops[0];
  const origin = from.getBoundingClientRect();
  let [best, least] = [/** @type {HTMLElement | undefined} */ (undefined), Infinity];
  for (const stop of stops) {
    if (stop.closest("details:not([open]) > :not(summary)")) continue;
    const box = stop.getBoundingClientRect();
    const gaps = [
      box.left - origin.right,
      origin.left - box.right,
      box.top - origin.bottom,
      origin.top - box.bottom,
    ];
    const ahead = gaps[dx ? Number(dx < 0) : 2 + Number(dy < 0)];
    const aside = Math.max(0, ...(dx ? gaps.slice(2) : gaps.slice(0, 2)));
    // From a side, the way leads to the chosen node, however far down the side has been scrolled.
    const distance = dx && stop.matches("a.chosen") ? 0 : ahead + aside * 2;
    if (ahead > -1 && distance < least) [best, least] = [stop, distance];
  }
  return best;
}
