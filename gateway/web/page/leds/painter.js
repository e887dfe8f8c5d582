// Paints LEDs. Each layer is a canvas with one dot for each LED, which strips.css enlarges and
// shapes, so a frame costs the browser a few bytes a pixel however large it appears.

/** @import { Segment, Strip } from "../rig/rig.js" */
/** @import { Grid, Shape } from "./shapes.js" */

/** @typedef {[red: number, green: number, blue: number, alpha: number]} Rgba */

export const LAYERS = ["glow", "lens", "core", "bars"];

// Drive levels are linear light, and a screen expects sRGB (IEC 61966-2-1).
const TO_SCREEN = Uint8Array.from({ length: 256 }, (_, level) => {
  const light = level / 255;
  return Math.round(255 * (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
});
const [UNLIT_RED, UNLIT_GREEN, UNLIT_BLUE] = [36, 39, 48];
/** @type {Rgba} A hole, or an LED on another node. */
const NO_LED = [6, 7, 10, 255];
/** @type {Rgba[]} */
const SEGMENT_TINTS = [
  [58, 65, 82, 255],
  [104, 114, 138, 255],
];
/** @type {Rgba} */
const SELECTED_TINT = [138, 180, 255, 255];

/**
 * An LED's light on the screen, and the colour of its lens, which is grey when it is dark.
 * @param {Strip} strip
 * @param {number} led
 */
export function lensColour(strip, led) {
  const red = TO_SCREEN[strip.light(led, 0)];
  const green = TO_SCREEN[strip.light(led, 1)];
  const blue = TO_SCREEN[strip.light(led, 2)];
  const peak = Math.max(red, green, blue);
  const rest = 1 - peak / 255;
  const lens = [red + UNLIT_RED * rest, green + UNLIT_GREEN * rest, blue + UNLIT_BLUE * rest];
  return { red, green, blue, peak, lens };
}

class Layer {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Pick<Grid, "columns" | "rows">} size
   */
  constructor(canvas, { columns, rows }) {
    canvas.width = columns;
    canvas.height = rows;
    this.canvas = canvas;
    this.image = new ImageData(columns, rows);
    this.dots = this.image.data;
  }

  /** @type {(cell: number, ...colour: Rgba) => void} */
  set(cell, red, green, blue, alpha) {
    this.dots[4 * cell] = red;
    this.dots[4 * cell + 1] = green;
    this.dots[4 * cell + 2] = blue;
    this.dots[4 * cell + 3] = alpha;
  }

  show() {
    this.canvas.getContext("2d")?.putImageData(this.image, 0, 0);
  }
}

export class Painter {
  #layers;

  /**
   * @param {Shape} shape
   * @param {Pick<Grid, "columns" | "rows">} size
   * @param {Iterable<HTMLCanvasElement>} canvases One for each of `LAYERS`.
   */
  constructor(shape, size, canvases) {
    this.shape = shape;
    this.#layers = Array.from(canvases, (canvas) => new Layer(canvas, size));
    this.paint();
  }

  paint() {
    const [glow, lens, core] = this.#layers;
    for (let cell = 0; cell < this.shape.cells; cell++) {
      const strip = this.shape.stripAt(cell);
      if (!strip) {
        lens.set(cell, ...NO_LED);
        continue;
      }
      const led = this.shape.ledAt(cell);
      const { red, green, blue, peak, lens: tint } = lensColour(strip, led);
      lens.set(cell, tint[0], tint[1], tint[2], strip.isAsleep(led) ? 0 : 255);
      glow.set(cell, red, green, blue, peak);
      core.set(cell, 255, 255, 255, peak ** 3 / 255 ** 2);
    }
    for (const layer of [glow, lens, core]) layer.show();
  }

  /**
   * Underlines the segments of a wire that has several.
   * @param {Segment | null | undefined} selected
   */
  underline(selected) {
    const [{ segmentAt }] = this.shape.strips;
    if (this.shape.kind !== "wire" || segmentAt.every((each) => each === segmentAt[0])) return;
    const [, , , bars] = this.#layers;
    let turn = 0;
    segmentAt.forEach((segment, led) => {
      if (!segment) return;
      if (led > 0 && segment !== segmentAt[led - 1]) turn ^= 1;
      bars.set(led, ...(segment === selected ? SELECTED_TINT : SEGMENT_TINTS[turn]));
    });
    bars.show();
  }
}
