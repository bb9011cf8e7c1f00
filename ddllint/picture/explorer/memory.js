// What the reader did to a view is kept in its history entry, for the way back to it.

const SCROLLERS = "html, #panel, .scroller, .sheet, .value, .excerpt pre, .members .cards, .results";

/** @param {string} key @returns {unknown} */
export function recalled(key) {
  return history.state?.[key];
}

/** @param {string} key @param {unknown} value */
export function remember(key, value) {
  history.replaceState({ ...history.state, [key]: value }, "");
}

/** @param {string | null} href */
function linksTo(href) {
  const links = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#view a, #panel a, #finder a"));
  return [...links].filter((anchor) => anchor.getAttribute("href") === href);
}

/** Notes how far everything is scrolled, and the link by which the view is left. @param {HTMLElement} anchor */
export function rememberPlace(anchor) {
  const href = anchor.getAttribute("href");
  const tops = [...document.querySelectorAll(SCROLLERS)].map(({ scrollTop }) => scrollTop);
  remember("place", { href, index: linksTo(href).indexOf(anchor), tops });
}

/** Scrolls as `rememberPlace` noted, or else to the top. @returns {boolean} whether a link has the keyboard again */
export function restorePlace() {
  const place = /** @type {{href: string, index: number, tops: number[]} | undefined} */ (recalled("place"));
  const taken = place && linksTo(place.href)[place.index];
  // The results of a search show only while the keyboard is in its box.
  taken?.closest(".search")?.querySelector("input")?.focus({ preventScroll: true });
  taken?.focus({ preventScroll: true });
  document.querySelectorAll(SCROLLERS).forEach((box, index) => (box.scrollTop = place?.tops[index] ?? 0));
  return taken !== undefined;
}
