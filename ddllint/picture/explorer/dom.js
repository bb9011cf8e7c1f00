// Makes elements. All text passes through here and becomes text nodes, so users' text is never markup.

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
 * @template T @param {string} classes @param {T[]} items @param {(item: T, index: number) => HTMLElement} show */
export function paged(classes, items, show) {
  const list = make("div", classes);
  /** @param {number} start */
  function extend(start) {
    const shown = items.slice(start, start + PAGE_LENGTH).map((item, index) => show(item, start + index));
    list.append(...shown);
    const left = items.length - start - PAGE_LENGTH;
    if (left > 0) {
      const more = list.appendChild(make("button", "more", `Show more (${figure(left)} left)`));
      more.onclick = () => {
        more.remove();
        const [first] = extend(start + PAGE_LENGTH);
        /** @type {HTMLElement} */ (first.querySelector("a, summary") ?? first).focus();
      };
    }
    return shown;
  }
  extend(0);
  return list;
}

/** A `details` element whose content is made when it first opens.
 * @param {string} classes @param {Child[]} summary @param {() => Node} content @param {boolean} isOpen */
export function folded(classes, summary, content, isOpen) {
  const details = make("details", classes, make("summary", "", ...summary));
  const fill = () => details.open && details.childNodes.length === 1 && details.append(content());
  details.open = isOpen;
  details.addEventListener("toggle", fill);
  fill();
  return details;
}
