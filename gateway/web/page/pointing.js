// Picking a pixel, by mouse, finger or keys.

import { command } from "./api.js";
import { byId, definitions, element } from "./dom.js";

const MARGIN = 16;

export function identify({ strip, led }) {
  command("pattern", { pattern: "identify", strip: strip.name, pixel: led + 1 });
}

export function makePickable(view, choose) {
  const pick = (found, options) => {
    if (found) choose({ ...found, segment: found.strip.segmentAt[found.led] }, options);
  };
  view.grid.onclick = (event) => pick(view.ledUnder(event), { reveal: view.grid });
  view.grid.onpointerleave = () => showTooltip(null);
  view.grid.onpointermove = (event) => {
    if (event.pointerType === "mouse") showTooltip(view.ledUnder(event), event);
  };
  view.grid.onkeydown = (event) => {
    const cell = view.chosenCell();
    const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -view.columns, ArrowDown: view.columns };
    const step = steps[event.key];
    if (step && cell !== null) pick(view.ledFrom(cell + step, step));
    else if (step || event.key === "Home") pick(view.ledFrom(0, 1));
    else if (event.key === "End") pick(view.ledFrom(view.shape.cells - 1, -1));
    else if (event.key === "Enter" && cell !== null) identify(view.ledIn(cell));
    else return;
    event.preventDefault();
  };
}

function showTooltip(found, pointer) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !found;
  if (!found) return;
  tooltip.replaceChildren(
    element("strong", `Pixel ${found.led + 1} of ${found.strip.name}`),
    element("dl.facts", ...definitions(found.strip.describe(found.led))),
  );
  const left = Math.min(pointer.clientX + MARGIN, innerWidth - tooltip.offsetWidth - MARGIN);
  const fitsBelow = pointer.clientY + tooltip.offsetHeight + 2 * MARGIN < innerHeight;
  const top = fitsBelow
    ? pointer.clientY + MARGIN
    : pointer.clientY - tooltip.offsetHeight - MARGIN;
  tooltip.style.translate = `${left}px ${top}px`;
}
