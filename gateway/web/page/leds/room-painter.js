// Paints LEDs where they stand in the room, as seen along one axis.

import { lensColour } from "./painter.js";

/** @import { Strip } from "../rig/rig.js" */

/** @typedef {{strip: Strip, led: number, point: number[]}} Spot An LED, in millimetres. */
/** @typedef {{least: number[], extent: number[]}} Box */

const MARGIN = 12;
const TALLEST = 340;
const [SMALLEST_DOT, LARGEST_DOT] = [2.5, 12];
const ROUND_UP_TO = 4000; // LEDs; squares are quicker to draw

/**
 * @param {Spot[]} spots
 * @returns {Box}
 */
export function boxOf(spots) {
  const ends = (/** @type {(a: number, b: number) => number} */ pick) =>
    spots.map(({ point }) => point).reduce((a, b) => a.map((each, axis) => pick(each, b[axis])));
  const least = ends(Math.min);
  return { least, extent: ends(Math.max).map((each, axis) => each - least[axis]) };
}

export class RoomPainter {
  #area;
  #context;
  #dots;
  #size;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Spot[]} spots
   * @param {{box: Box, axes: number[], width: number}} view `axes`: those that point right and up.
   */
  constructor(canvas, spots, { box: { least, extent }, axes: [right, up], width }) {
    const scale = Math.min(
      (width - 2 * MARGIN) / (extent[right] || 1),
      (TALLEST - 2 * MARGIN) / (extent[up] || 1),
    );
    const height = Math.ceil(extent[up] * scale) + 2 * MARGIN;
    const left = (width - extent[right] * scale) / 2;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    this.#context = canvas.getContext("2d");
    this.#context?.scale(devicePixelRatio, devicePixelRatio);
    this.#area = /** @type {const} */ ([width, height]);
    this.shape = { strips: [...new Set(spots.map(({ strip }) => strip))] };
    this.#dots = spots.map(({ strip, led, point }) => ({
      strip,
      led,
      x: left + (point[right] - least[right]) * scale,
      y: height - MARGIN - (point[up] - least[up]) * scale,
    }));
    this.#size = Math.min(Math.max(0.8 * spacingOf(spots) * scale, SMALLEST_DOT), LARGEST_DOT);
  }

  paint() {
    const [context, size] = [this.#context, this.#size];
    if (!context) return;
    context.clearRect(0, 0, ...this.#area);
    context.globalCompositeOperation = "lighten"; // so that a dark LED hides no lit one
    for (const { strip, led, x, y } of this.#dots) {
      context.fillStyle = `rgb(${lensColour(strip, led).lens.join(" ")})`;
      if (this.#dots.length > ROUND_UP_TO) {
        context.fillRect(x - size / 2, y - size / 2, size, size);
      } else {
        context.beginPath();
        context.arc(x, y, size / 2, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }
}

/**
 * The usual distance from one LED to the next.
 * @param {Spot[]} spots
 */
function spacingOf(spots) {
  const gaps = spots
    .slice(1)
    .map(({ point }, at) => Math.hypot(...point.map((each, axis) => each - spots[at].point[axis])))
    .filter(Boolean)
    .sort((a, b) => a - b);
  return gaps[gaps.length >> 1] ?? Infinity;
}
