// The overview that Graphviz drew: it pans and zooms, and its nodes and bundles are links.

import { byId, printable } from "./dom.js";
import { firstGraph, groupBy, hiddenKinds, page } from "./model.js";
import { address, addressOf } from "./routes.js";

/** @import { Picture } from "./types.js" */

const canvas = byId("canvas");
const drawing = canvas.querySelector("svg");
const [fullWidth, fullHeight] = [drawing?.viewBox.baseVal.width ?? 0, drawing?.viewBox.baseVal.height ?? 0];
/** The point of the drawing that is in the middle of the canvas, and pixels per unit. */
const camera = { x: 0, y: 0, scale: 0 };
const ZOOM_STEP = 1.3;
const PAN_STEP = 80;
// The smallest labels have 10 units.
const READABLE = 1.15;

export function showPicture() {
  for (const { id, kind } of page.picture?.arrows ?? []) {
    document.getElementById(id)?.classList.toggle("hidden", hiddenKinds.has(kind));
  }
  // Addresses carry the filter, which may have changed.
  for (const { id, name } of page.picture?.cards ?? []) {
    const node = firstGraph.nodes.get(name);
    byId(id).parentElement?.setAttribute("href", node ? addressOf(node) : address({ graph: firstGraph, bundle: name }));
  }
  if (!camera.scale && page.picture) aimCamera(page.picture);
  moveCamera(0, 0);
}

/** A picture that would be too small to read starts at its focus, or at the card with the most arrows.
 * @param {Picture} picture */
function aimCamera({ cards, arrows }) {
  fitPicture();
  if (camera.scale >= READABLE || !cards.length) return;
  const ends = groupBy(arrows.flatMap(({ source, target }) => [source, target]), (id) => id);
  const weight = (/** @type {{id: string}} */ { id }) => ends.get(id)?.length ?? 0;
  const busiest = cards.reduce((best, card) => (weight(card) > weight(best) ? card : best));
  const box = byId((cards.find(({ name }) => name === page.start.node) ?? busiest).id).getBoundingClientRect();
  const [dx, dy] = fromMiddle(box.left + box.width / 2, box.top + box.height / 2);
  moveCamera(dx, dy);
  camera.scale = READABLE;
  camera.x = withinPicture(camera.x, canvas.clientWidth / READABLE, fullWidth);
  camera.y = withinPicture(camera.y, canvas.clientHeight / READABLE, fullHeight);
}

/** The middle of a window, moved so that it shows no more than it must beyond the picture's ends.
 * @param {number} middle @param {number} window @param {number} full */
function withinPicture(middle, window, full) {
  return window >= full ? full / 2 : Math.min(full - window / 2, Math.max(window / 2, middle));
}

function fitPicture() {
  const scale = Math.min(canvas.clientWidth / fullWidth, canvas.clientHeight / fullHeight, 1.6);
  Object.assign(camera, { x: fullWidth / 2, y: fullHeight / 2, scale });
  moveCamera(0, 0);
}

/** @param {number} dx @param {number} dy in pixels */
function moveCamera(dx, dy) {
  if (!canvas.clientWidth || !camera.scale) return;
  camera.x += dx / camera.scale;
  camera.y += dy / camera.scale;
  const [width, height] = [canvas.clientWidth / camera.scale, canvas.clientHeight / camera.scale];
  drawing?.setAttribute("viewBox", `${camera.x - width / 2} ${camera.y - height / 2} ${width} ${height}`);
}

/** @param {number} x @param {number} y */
function fromMiddle(x, y) {
  const box = canvas.getBoundingClientRect();
  return [x - box.left - box.width / 2, y - box.top - box.height / 2];
}

/** @param {number} factor @param {number[]} about the point that stays, from the middle */
function zoom(factor, [dx, dy] = [0, 0]) {
  moveCamera(dx, dy);
  camera.scale = Math.min(8, Math.max(0.02, camera.scale * factor));
  moveCamera(-dx, -dy);
}

/** @param {Picture} picture */
function linkCards({ cards, arrows }) {
  // Graphviz's tooltips are its own names for things.
  for (const title of canvas.querySelectorAll("title")) title.remove();
  for (const { id, name, title, members } of cards) {
    const anchor = document.createElementNS("http://www.w3.org/2000/svg", "a");
    anchor.setAttribute("aria-label", members ? title : printable(name));
    byId(id).replaceWith((anchor.append(byId(id).cloneNode(true)), anchor));
    const touching = arrows.filter(({ source, target }) => source === id || target === id);
    const light = (/** @type {boolean} */ isOn) => () => {
      canvas.classList.toggle("narrowed", isOn);
      for (const arrow of touching) document.getElementById(arrow.id)?.classList.toggle("lit", isOn);
    };
    for (const type of ["pointerenter", "focus"]) anchor.addEventListener(type, light(true));
    for (const type of ["pointerleave", "blur", "click"]) anchor.addEventListener(type, light(false));
    anchor.addEventListener("focus", () => anchor.matches(":focus-visible") && bringIntoSight(anchor));
  }
}

/** @param {Element} element */
function bringIntoSight(element) {
  const box = element.getBoundingClientRect();
  const [dx, dy] = fromMiddle(box.left + box.width / 2, box.top + box.height / 2);
  if (Math.abs(dx) > canvas.clientWidth * 0.45 || Math.abs(dy) > canvas.clientHeight * 0.45)
    moveCamera(dx, dy);
}

function followPointer() {
  /** @type {{x: number, y: number, isDrag: boolean} | null} */
  let last = null;
  canvas.ondragstart = () => false;
  canvas.onpointerdown = ({ button, clientX, clientY }) => {
    last = button === 0 ? { x: clientX, y: clientY, isDrag: false } : null;
  };
  canvas.onpointermove = ({ buttons, clientX, clientY, pointerId }) => {
    if (!last || !buttons || (!last.isDrag && Math.hypot(clientX - last.x, clientY - last.y) < 5)) return;
    // Capturing also keeps the end of a drag from being a click on a node.
    canvas.setPointerCapture(pointerId);
    moveCamera(last.x - clientX, last.y - clientY);
    last = { x: clientX, y: clientY, isDrag: true };
  };
  canvas.onpointerup = () => (last = null);
  canvas.onwheel = (event) => {
    event.preventDefault();
    zoom(
      Math.exp((-event.deltaY * (event.deltaMode ? 30 : 1)) / 500),
      fromMiddle(event.clientX, event.clientY),
    );
  };
}

function followKeys() {
  /** @type {Record<string, () => void>} */
  const actions = {
    ArrowLeft: () => moveCamera(-PAN_STEP, 0),
    ArrowRight: () => moveCamera(PAN_STEP, 0),
    ArrowUp: () => moveCamera(0, -PAN_STEP),
    ArrowDown: () => moveCamera(0, PAN_STEP),
    "+": (byId("zoom-in").onclick = () => zoom(ZOOM_STEP)),
    "-": (byId("zoom-out").onclick = () => zoom(1 / ZOOM_STEP)),
    0: (byId("fit").onclick = fitPicture),
  };
  canvas.onkeydown = (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey || !actions[event.key]) return;
    event.preventDefault();
    actions[event.key]();
  };
}

export function setUpPicture() {
  if (!page.picture) return;
  linkCards(page.picture);
  followPointer();
  followKeys();
  addEventListener("resize", () => moveCamera(0, 0));
}
