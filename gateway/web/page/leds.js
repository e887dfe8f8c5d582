// Draws LEDs. Each layer is a canvas with one dot for each LED, which strips.css enlarges and
// shapes, so a frame costs the browser a few bytes a pixel however large it appears.

import { element } from "./dom.js";

// Drive levels are linear light, and a screen expects sRGB (IEC 61966-2-1).
const TO_SCREEN = Uint8Array.from({ length: 256 }, (_, level) => {
  const light = level / 255;
  return Math.round(255 * (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
});
const UNLIT = [36, 39, 48];
const NO_LED = [6, 7, 10, 255]; // a hole, or an LED on another node
const SEGMENT_TINTS = [
  [58, 65, 82, 255],
  [104, 114, 138, 255],
];
const CHOSEN_TINT = [138, 180, 255, 255];

const SINGLE_ROW_PITCH = 9;
const WIRE_HEIGHT = 230;
const MATRIX_HEIGHT = 420;
const LABEL_HEIGHT = 12;

const clamp = (value, low, high) => Math.max(low, Math.min(Math.floor(value), high));

/** A strip along its wire, wrapped in rows whose first numbers are easy to count on from. */
export function wireShape(strip) {
  return {
    kind: "wire",
    label: `Pixels of strip ${strip.name}`,
    cells: strip.pixels,
    strips: [strip],
    stripAt: () => strip,
    ledAt: (cell) => cell,
    cellOf: (other, led) => (other === strip ? led : null),
    rowLabels: (columns, rows) =>
      Array.from({ length: rows }, (_, row) => [row, `${row * columns + 1}`]),
    fit(width) {
      const oneRow = width / strip.pixels >= SINGLE_ROW_PITCH;
      const side = oneRow
        ? width / strip.pixels
        : Math.sqrt((width * WIRE_HEIGHT) / strip.pixels / 1.5);
      const pitch = clamp(side, 4, oneRow ? 24 : 14);
      const columns = oneRow ? strip.pixels : Math.max(10, 10 * Math.floor(width / pitch / 10));
      const stretched = clamp(width / columns, pitch, 24);
      return { columns, pitch: stretched, rowPitch: 2 * Math.round(stretched * 0.75) };
    },
  };
}

export function matrixShape(segment) {
  return {
    kind: "matrix",
    label: `Pixels of matrix ${segment.name}`,
    cells: segment.pixels,
    strips: segment.strips,
    stripAt: (cell) => segment.stripAt[cell],
    ledAt: (cell) => segment.ledAt[cell],
    cellOf: (strip, led) => (strip.segmentAt[led] === segment ? strip.pixelAt[led] : null),
    panels: segment.outlines,
    fit: (width) => gridFit(width, segment.width, segment.height),
  };
}

export function gridFit(width, columns, rows) {
  const pitch = clamp(Math.min(width / columns, MATRIX_HEIGHT / rows), 1, 19);
  return { columns, pitch, rowPitch: pitch };
}

/** A panel's edge, with its number in the corner where the data enters. */
function outline(panel, at) {
  const node = element(`div.outline.${panel.start}`, element("span", `${at + 1}`));
  for (const name of ["x", "y", "width", "height"]) node.style.setProperty(`--${name}`, panel[name]);
  node.ariaHidden = true;
  return node;
}

class Layer {
  constructor(name) {
    this.canvas = element(`canvas.${name}`);
  }

  resize(columns, rows) {
    Object.assign(this.canvas, { width: columns, height: rows });
    this.image = new ImageData(columns, rows);
    this.dots = this.image.data;
  }

  set(cell, red, green, blue, alpha) {
    this.dots[4 * cell] = red;
    this.dots[4 * cell + 1] = green;
    this.dots[4 * cell + 2] = blue;
    this.dots[4 * cell + 3] = alpha;
  }

  show() {
    this.canvas.getContext("2d").putImageData(this.image, 0, 0);
  }
}

export class LedView {
  #layers = ["glow", "lens", "core", "bars"].map((name) => new Layer(name));
  #labels = element("div.numbers");
  #cursor = element("div.cursor");
  #geometry = null;
  #choice = {};

  constructor(shape) {
    this.shape = shape;
    const canvases = this.#layers.map((layer) => layer.canvas);
    this.grid = element(
      "div.grid",
      element("div.sockets"),
      ...canvases,
      ...(shape.panels ?? []).map(outline),
      this.#cursor,
      this.#labels,
    );
    Object.assign(this.grid, { tabIndex: 0, role: "application", ariaLabel: shape.label });
    this.#labels.ariaHidden = true;
    this.node = element(`div.leds.${shape.kind}`, this.grid);
  }

  get columns() {
    return this.#geometry.columns;
  }

  resize(width) {
    const { columns, pitch, rowPitch } = this.shape.fit(width);
    if (columns === this.#geometry?.columns && pitch === this.#geometry.pitch) return;
    const rows = Math.ceil(this.shape.cells / columns);
    const lastRow = this.shape.cells - (rows - 1) * columns;
    this.#geometry = { columns, rows, pitch, rowPitch };
    const style = {
      columns,
      rows,
      "last-row": lastRow,
      pitch: `${pitch}px`,
      "row-pitch": `${rowPitch}px`,
    };
    for (const [name, value] of Object.entries(style))
      this.grid.style.setProperty(`--${name}`, value);
    this.grid.classList.toggle("dense", pitch < 4);
    for (const layer of this.#layers) layer.resize(columns, rows);
    if (this.shape.rowLabels) this.#labelRows();
    this.paint();
    this.mark(this.#choice);
  }

  paint() {
    if (!this.#geometry) return;
    const [glow, lens, core] = this.#layers;
    for (let cell = 0; cell < this.shape.cells; cell++) {
      const strip = this.shape.stripAt(cell);
      if (!strip) {
        lens.set(cell, ...NO_LED);
        continue;
      }
      const led = this.shape.ledAt(cell);
      const red = TO_SCREEN[strip.light(led, 0)];
      const green = TO_SCREEN[strip.light(led, 1)];
      const blue = TO_SCREEN[strip.light(led, 2)];
      const peak = Math.max(red, green, blue);
      const rest = 1 - peak / 255;
      const opacity = strip.isAsleep(led) ? 0 : 255;
      lens.set(
        cell,
        red + UNLIT[0] * rest,
        green + UNLIT[1] * rest,
        blue + UNLIT[2] * rest,
        opacity,
      );
      glow.set(cell, red, green, blue, peak);
      core.set(cell, 255, 255, 255, peak ** 3 / 255 ** 2);
    }
    for (const layer of [glow, lens, core]) layer.show();
  }

  /** Rings the chosen pixel, and underlines the segments. */
  mark(choice) {
    this.#choice = choice;
    if (!this.#geometry) return;
    const cell = this.chosenCell();
    this.#cursor.hidden = cell === null;
    this.#cursor.style.setProperty("--column", cell % this.columns);
    this.#cursor.style.setProperty("--row", Math.floor(cell / this.columns));
    if (this.shape.kind === "wire") this.#underline(this.shape.strips[0], choice.segment);
  }

  chosenCell() {
    const { strip, led } = this.#choice;
    return Number.isInteger(led) ? this.shape.cellOf(strip, led) : null;
  }

  /** `{strip, led}`, or null where there is no LED. */
  ledIn(cell) {
    const strip = cell >= 0 && cell < this.shape.cells && this.shape.stripAt(cell);
    return strip ? { strip, led: this.shape.ledAt(cell) } : null;
  }

  /** The first LED from this cell on, in steps that pass over holes. */
  ledFrom(cell, step) {
    while (cell >= 0 && cell < this.shape.cells && !this.ledIn(cell)) cell += step;
    return this.ledIn(cell);
  }

  ledUnder({ clientX, clientY }) {
    if (!this.#geometry) return null;
    const { columns, rows, pitch, rowPitch } = this.#geometry;
    const box = this.grid.getBoundingClientRect();
    const column = clamp((clientX - box.left) / pitch, 0, columns - 1);
    return this.ledIn(clamp((clientY - box.top) / rowPitch, 0, rows - 1) * columns + column);
  }

  #underline(strip, chosen) {
    if (strip.segmentAt.every((segment) => segment === strip.segmentAt[0])) return;
    const bars = this.#layers.at(-1);
    let turn = 0;
    strip.segmentAt.forEach((segment, led) => {
      if (led > 0 && segment !== strip.segmentAt[led - 1] && segment) turn ^= 1;
      if (segment) bars.set(led, ...(segment === chosen ? CHOSEN_TINT : SEGMENT_TINTS[turn]));
    });
    bars.show();
  }

  /** Leaves out the labels that would touch the one above. */
  #labelRows() {
    const { columns, rows, rowPitch } = this.#geometry;
    this.#labels.replaceChildren();
    let freeFrom = 0;
    for (const [row, text] of this.shape.rowLabels(columns, rows)) {
      if (row < freeFrom) continue;
      freeFrom = row + LABEL_HEIGHT / rowPitch;
      const label = element("span", text);
      label.style.setProperty("--row", row);
      this.#labels.append(label);
    }
  }
}
