// The card that draws the rig as it stands: from above, and from the front if it has height.

import { useWidth } from "../../leds/led-view.js";
import { paintWhileOnScreen } from "../../leds/preview.js";
import { boxOf, RoomPainter } from "../../leds/room-painter.js";
import { h, html } from "../../ui/html.js";
import { useLayoutEffect, useMemo, useRef } from "../../vendor/hooks.js";

/** @import { Box, Spot } from "../../leds/room-painter.js" */

const [X, Y, Z] = [0, 1, 2];

/** @param {{spots: Spot[], hidden: boolean}} props */
export function RoomCard({ spots, hidden }) {
  const box = useMemo(() => boxOf(spots), [spots]);
  const isSideOn = box.extent[X] === 0 && box.extent[Y] > 0;
  const front = { title: isSideOn ? "Side" : "Front", axes: [isSideOn ? Y : X, Z] };

  return html`
    <details class="card zone room" hidden=${hidden} open>
      <summary><h2>Room</h2></summary>
      <div class="views">
        ${h(RoomView, { spots, box, title: "Plan", axes: [X, Y] })}
        ${box.extent[Z] > 0 && h(RoomView, { spots, box, ...front })}
      </div>
    </details>`;
}

/** @param {{spots: Spot[], box: Box, title: string, axes: number[]}} props */
function RoomView({ spots, box, title, axes: [right, up] }) {
  const canvas = useRef(/** @type {HTMLCanvasElement | null} */ (null));
  const width = useWidth(canvas);
  useLayoutEffect(() => {
    if (!canvas.current || !width) return undefined;
    const painter = new RoomPainter(canvas.current, spots, { box, axes: [right, up], width });
    return paintWhileOnScreen(canvas.current, painter);
  }, [spots, box, right, up, width]);
  const size = [right, up].map((axis) => Math.round(box.extent[axis] / 10) / 100).join(" × ");

  return html`
    <figure>
      <figcaption>${title} · ${size} m</figcaption>
      <canvas ref=${canvas} role="img" aria-label="${title} view of the LEDs"></canvas>
    </figure>`;
}
