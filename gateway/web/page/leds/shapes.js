// How the LEDs of a strip, a matrix or a zone are laid out in the cells of a grid.

/** @import { Schema } from "../api/types.js" */
/** @import { Led, Segment, Strip, Zone } from "../rig/rig.js" */

/** @typedef {{columns: number, rows: number, pitch: number, rowPitch: number}} Grid */
/**
 * @typedef {object} Shape Its cells count from 0, row by row.
 * @property {"wire" | "matrix" | "rows"} kind
 * @property {string} label
 * @property {number} cells
 * @property {Strip[]} strips
 * @property {(cell: number) => Strip | null} stripAt
 * @property {(cell: number) => number} ledAt
 * @property {(strip: Strip, led: number) => number | null} cellOf
 * @property {(width: number) => Grid} fit Takes the room that there is, in CSS pixels.
 * @property {(grid: Grid) => [row: number, text: string][]} [rowLabels]
 * @property {Schema<"PanelEntry">[]} [panels]
 */

const SINGLE_ROW_PITCH = 9;
const WIRE_HEIGHT = 230;
const MATRIX_HEIGHT = 420;
const LONGEST_ZONE_ROW = 60; // a longer line of pixels wraps

/** @type {(value: number, low: number, high: number) => number} */
export const wholeWithin = (value, low, high) => Math.max(low, Math.min(Math.floor(value), high));

/** @type {(shape: Shape, cell: number) => Led | null} */
export function ledIn(shape, cell) {
  const strip = cell >= 0 && cell < shape.cells && shape.stripAt(cell);
  return strip ? { strip, led: shape.ledAt(cell) } : null;
}

/** @type {(width: number, columns: number, rows: number) => Grid} */
function fitSquares(width, columns, rows) {
  const pitch = wholeWithin(Math.min(width / columns, MATRIX_HEIGHT / rows), 1, 19);
  return { columns, rows, pitch, rowPitch: pitch };
}

/**
 * A strip along its wire, wrapped in rows whose first numbers are easy to count on from.
 * @param {Strip} strip
 * @returns {Shape}
 */
export function wireShape(strip) {
  const { pixels } = strip;
  return {
    kind: "wire",
    label: `Pixels of strip ${strip.name}`,
    cells: pixels,
    strips: [strip],
    stripAt: () => strip,
    ledAt: (cell) => cell,
    cellOf: (other, led) => (other === strip ? led : null),
    rowLabels: ({ columns, rows }) =>
      Array.from({ length: rows }, (_, row) => [row, `${row * columns + 1}`]),
    fit(width) {
      const isOneRow = width / pixels >= SINGLE_ROW_PITCH;
      const side = isOneRow ? width / pixels : Math.sqrt((width * WIRE_HEIGHT) / pixels / 1.5);
      const least = wholeWithin(side, 4, isOneRow ? 24 : 14);
      const columns = isOneRow ? pixels : Math.max(10, 10 * Math.floor(width / least / 10));
      const pitch = wholeWithin(width / columns, least, 24);
      const rows = Math.ceil(pixels / columns);
      return { columns, rows, pitch, rowPitch: 2 * Math.round(pitch * 0.75) };
    },
  };
}

/**
 * @param {Segment} segment
 * @returns {Shape}
 */
export function matrixShape(segment) {
  return {
    kind: "matrix",
    label: `Pixels of matrix ${segment.name}`,
    cells: segment.pixels,
    strips: segment.strips,
    stripAt: (cell) => segment.stripAt[cell],
    ledAt: (cell) => segment.ledAt[cell],
    cellOf: (strip, led) => (strip.segmentAt[led] === segment ? strip.pixelAt[led] : null),
    panels: segment.panels,
    fit: (width) => fitSquares(width, segment.width, segment.height),
  };
}

/** @typedef {{column: number, row: number, width: number, height: number}} Box */

/**
 * The cells that each segment takes up.
 * @param {Segment[]} segments
 * @param {boolean} sideBySide
 */
function arrange(segments, sideBySide) {
  /** @type {Map<Segment | null, Box>} */
  const boxes = new Map();
  let [column, row] = [0, 0];
  for (const segment of segments) {
    const width = segment.height > 1 ? segment.width : Math.min(segment.width, LONGEST_ZONE_ROW);
    const height = Math.ceil(segment.pixels / width);
    boxes.set(segment, { column, row, width, height });
    if (sideBySide) column += width;
    else row += height;
  }
  return boxes;
}

/**
 * @param {Zone} zone
 * @param {string[] | null} labels One for each segment. Without them, these stand side by side.
 * @returns {Shape}
 */
export function zoneShape(zone, labels) {
  const boxOf = arrange(zone.here, !labels);
  const boxes = [...boxOf.values()];
  const columns = Math.max(...boxes.map(({ column, width }) => column + width));
  const rows = Math.max(...boxes.map(({ row, height }) => row + height));
  /** @type {(box: Box, pixel: number) => number} */
  const cellIn = ({ column, row, width }, pixel) =>
    (row + Math.floor(pixel / width)) * columns + column + (pixel % width);
  /** @type {(Strip | null)[]} */
  const stripAt = new Array(rows * columns).fill(null);
  const ledAt = new Int32Array(rows * columns);
  for (const [segment, box] of boxOf) {
    segment?.stripAt.forEach((strip, pixel) => {
      stripAt[cellIn(box, pixel)] = strip;
      ledAt[cellIn(box, pixel)] = segment.ledAt[pixel];
    });
  }
  return {
    kind: labels ? "rows" : "matrix",
    label: `Pixels of zone ${zone.name}`,
    cells: rows * columns,
    strips: [...new Set(zone.here.flatMap((segment) => segment.strips))],
    stripAt: (cell) => stripAt[cell],
    ledAt: (cell) => ledAt[cell],
    cellOf(strip, led) {
      const box = boxOf.get(strip.segmentAt[led]);
      return box ? cellIn(box, strip.pixelAt[led]) : null;
    },
    rowLabels: () => (labels ? boxes.map(({ row }, at) => [row, labels[at]]) : []),
    fit: (width) => fitSquares(width, columns, rows),
  };
}
