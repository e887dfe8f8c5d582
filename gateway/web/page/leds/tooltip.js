// Tells of the LED under the mouse.

import { Facts } from "../ui/facts.js";
import { h, html } from "../ui/html.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import { signal } from "../vendor/signals.js";
import { pictureCount } from "./preview.js";

/** @typedef {import("../rig/rig.js").Led} Led */

const MARGIN = 16;

const pointed = signal(/** @type {(Led & {x: number, y: number}) | null} */ (null));

/** @type {(led: Led | null, pointer: MouseEvent) => void} */
export function showTooltip(led, { clientX, clientY }) {
  pointed.value = led && { ...led, x: clientX, y: clientY };
}

export function hideTooltip() {
  pointed.value = null;
}

export function Tooltip() {
  const box = useRef(/** @type {HTMLElement | null} */ (null));
  const at = pointed.value;

  useLayoutEffect(() => {
    if (!at || !box.current) return;
    const { offsetWidth, offsetHeight, style } = box.current;
    const left = Math.min(at.x + MARGIN, innerWidth - offsetWidth - MARGIN);
    const fitsBelow = at.y + offsetHeight + 2 * MARGIN < innerHeight;
    style.translate = `${left}px ${fitsBelow ? at.y + MARGIN : at.y - offsetHeight - MARGIN}px`;
  }, [at]);

  if (!at) return null;
  void pictureCount.value; // the levels change in place
  return html`
    <div ref=${box} id="tooltip" class="tooltip" aria-hidden="true">
      <strong>Pixel ${at.led + 1} of ${at.strip.name}</strong>
      ${h(Facts, { facts: at.strip.describe(at.led) })}
    </div>`;
}
