// Makes elements. All text passes through here and becomes text nodes, so users' text is never markup.

import { recalled, remember } from "./memory.js";

/** @typedef {Node | string | false | null | undefined} Child */

const PAGE_LENGTH = 100;

/** Spells out control characters, direction marks and bytes that are not UTF-8. @param {string} text */
export function printable(text) {
  return text.replace(/(?![\t\n])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.codePointAt(0) ?? 0;
    const isByte = code < 0x80 || (code >= 0xdc80 && code <= 0xdcff);
    return isByte ? `\\x${(code & 0xff).toString(16).padStart(2, "0")}` : `\\u{${code.toString(16)}}`;
  });
}

/** @template {keyof HTMLElementTagNameMap} T @param {T} tag @param {string} classes @param {Child[]} children */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  for (const child of children)
    if (child) element.append(typeof child === "string" ? printable(child) : child);
  return element;
}

/** @param {string} href @param {string} classes @param {Child[]} children */
export function link(href, classes, ...children) {
  return Object.assign(make("a", classes, ...children), { href });
}

/** A name that wraps between its parts rather than in a word. @param {string} name */
export function breakable(name) {
  // The dots of a file's name are no place for a break.
  const breaks = name.includes("/") ? /(?<=[/_])/ : /(?<=[#_])|(?=[.[])/;
  return name.split(breaks).flatMap((piece, index) => (index ? [make("wbr", ""), piece] : piece));
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {number} count */
export function figure(count) {
  return count.toLocaleString("en");
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${figure(count)} ${noun}${count === 1 ? "" : /(s|x)$/.test(noun) ? "es" : "s"}`;
}

/** @param {string} text @param {number} length */
export function shortened(text, length) {
  return text.length <= length ? text : `${[...text.slice(0, length)].slice(0, -1).join("")}…`;
}

/** A list that is made a page at a time, so that its length costs nothing.
 * @template T @param {string} key distinguishes it from the other lists of the view
 * @param {string} classes @param {T[]} items @param {(item: T) => HTMLElement} show */
export function paged(key, classes, items, show) {
  const list = make("div", classes);
  /** @param {number} start @param {number} end */
  function extend(start, end) {
    const shown = items.slice(start, end).map((item) => list.appendChild(show(item)));
    if (end < items.length) {
      const more = list.appendChild(make("button", "more", `Show more (${figure(items.length - end)} left)`));
      more.onclick = () => {
        more.remove();
        remember(`${key} length`, end + PAGE_LENGTH);
        const [first] = extend(end, end + PAGE_LENGTH);
        /** @type {HTMLElement} */ (first.matches("a") ? first : (first.querySelector("a, summary") ?? first)).focus();
      };
    }
    return shown;
  }
  extend(0, Number(recalled(`${key} length`) ?? PAGE_LENGTH));
  return list;
}

/** A `details` element whose content is made when it first opens.
 * @param {string} key @param {string} classes @param {Child[]} summary @param {() => Node} content
 * @param {boolean} isOpen at first */
export function folded(key, classes, summary, content, isOpen) {
  const details = make("details", classes, make("summary", "", ...summary));
  const wasOpen = () => Boolean(recalled(`${key} open`) ?? isOpen);
  const fill = () => details.open && details.childNodes.length === 1 && details.append(content());
  details.open = wasOpen();
  details.addEventListener("toggle", () => {
    if (!details.isConnected || details.open === wasOpen()) return;
    remember(`${key} open`, details.open);
    fill();
    if (details.open) details.scrollIntoView({ block: "nearest" });
  });
  fill();
  return details;
}
