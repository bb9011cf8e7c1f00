// The arrows of the focus view: one between the middle and each group.

const SVG = "http://www.w3.org/2000/svg";
const HEAD = 8;

/** Draws them, and again whenever something moves. @param {HTMLElement} stage */
export function drawWires(stage) {
  const sheet = stage.appendChild(document.createElementNS(SVG, "svg"));
  sheet.setAttribute("aria-hidden", "true");
  const draw = () => sheet.replaceChildren(...wires(stage, "users"), ...wires(stage, "needs"));
  const observer = new ResizeObserver(() => (stage.isConnected ? draw() : observer.disconnect()));
  for (const element of [stage, ...stage.querySelectorAll(".group, .hub")]) observer.observe(element);
  stage.addEventListener("scroll", draw, true);
}

/** @param {HTMLElement} stage @param {"users" | "needs"} side */
function wires(stage, side) {
  const boxOf = (/** @type {string} */ selector) =>
    /** @type {Element} */ (stage.querySelector(selector)).getBoundingClientRect();
  const [origin, hub, window] = [
    stage.getBoundingClientRect(),
    boxOf(".chosen"),
    boxOf(`#${side} .scroller`),
  ];
  const groups = [.../** @type {NodeListOf<HTMLElement>} */ (stage.querySelectorAll(`#${side} .group`))];
  const spacing = Math.min(12, (hub.height - 16) / groups.length);
  return groups.flatMap((group, index) => {
    const box = group.getBoundingClientRect();
    const [top, bottom] = [Math.max(box.top, window.top), Math.min(box.bottom, window.bottom)];
    if (top >= bottom) return [];
    const groupY = (top + bottom) / 2 - origin.top;
    const hubY = hub.top + hub.height / 2 + (index - (groups.length - 1) / 2) * spacing - origin.top;
    return side === "users"
      ? wire(group, box.right - origin.left, groupY, hub.left - origin.left, hubY)
      : wire(group, hub.right - origin.left, hubY, box.left - origin.left, groupY);
  });
}

/** @param {HTMLElement} group @param {number} x1 @param {number} y1 @param {number} x2 @param {number} y2 */
function wire(group, x1, y1, x2, y2) {
  const [end, bend] = [x2 - HEAD, (x1 + x2 - HEAD) / 2];
  const shapes = {
    [`line ${group.dataset.stroke}`]: `M${x1} ${y1}C${bend} ${y1} ${bend} ${y2} ${end} ${y2}`,
    head: `M${x2} ${y2}l${-HEAD} -4.5v9z`,
  };
  return Object.entries(shapes).map(([classes, shape]) => {
    const path = document.createElementNS(SVG, "path");
    path.setAttribute("d", shape);
    path.setAttribute("class", group.classList.contains("wrong") ? `${classes} wrong` : classes);
    path.style.cssText = group.style.cssText;
    return path;
  });
}
