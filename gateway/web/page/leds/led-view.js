// The live picture of some LEDs, with their row numbers, panels and the selected one's ring.

import { selection } from "../rig/selection.js";
import { h, html } from "../ui/html.js";
import { useLayoutEffect, useRef, useState } from "../vendor/hooks.js";
import { LAYERS, Painter } from "./painter.js";
import { picking, selectedCell } from "./picking.js";
import { paintWhileOnScreen } from "./preview.js";

/** @import { Grid, Shape } from "./shapes.js" */

const LABEL_HEIGHT = 12;
const DENSE_PITCH = 4; // below this, there is no room for a round dot

/** @param {{shape: Shape}} props */
export function LedView({ shape }) {
  const frame = useRef(/** @type {HTMLElement | null} */ (null));
  const width = useWidth(frame);
  const grid = width ? shape.fit(width) : null;
  usePainter(frame, shape, grid);
  const cell = selectedCell(shape);
  const on = grid && picking(shape, grid);

  return html`
    <div ref=${frame} class="leds ${shape.kind} ${holdsSelectedSegment(shape) ? "selected" : ""}">
      <div class=${grid && grid.pitch < DENSE_PITCH ? "grid dense" : "grid"}
        style=${grid && gridStyle(shape, grid)}
        tabindex="0" role="application" aria-label=${shape.label}
        onClick=${on?.onClick} onKeyDown=${on?.onKeyDown}
        onPointerMove=${on?.onPointerMove} onPointerLeave=${on?.onPointerLeave}>
        <div class="sockets"></div>
        ${LAYERS.map((name) => html`<canvas class=${name}></canvas>`)}
        ${shape.panels?.map((panel, at) => h(Outline, { panel, number: at + 1 }))}
        ${grid && cell !== null && h(Cursor, { cell, grid })}
        ${grid && h(RowLabels, { shape, grid })}
      </div>
    </div>`;
}

/** @param {Shape} shape */
function holdsSelectedSegment(shape) {
  const { strip, segment } = selection.value ?? {};
  return strip && segment && shape.cellOf(strip, strip.segmentAt.indexOf(segment)) !== null;
}

/**
 * The room inside an element: 0 until it has been shown, and unchanged while it is hidden.
 * @param {{current: HTMLElement | null}} element
 */
export function useWidth(element) {
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ contentRect }]) => {
      // A new size from inside the observer would make the browser report a loop.
      if (contentRect.width > 0) requestAnimationFrame(() => setWidth(contentRect.width));
    });
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, [element]);
  return width;
}

/**
 * @param {{current: HTMLElement | null}} frame
 * @param {Shape} shape
 * @param {Grid | null} grid
 */
function usePainter(frame, shape, grid) {
  const [painter, setPainter] = useState(/** @type {Painter | null} */ (null));
  const { columns = 0, rows = 0 } = grid ?? {};
  const segment = selection.value?.segment;

  useLayoutEffect(() => {
    if (!frame.current || !columns) return undefined;
    const made = new Painter(shape, { columns, rows }, frame.current.querySelectorAll("canvas"));
    setPainter(made);
    return paintWhileOnScreen(frame.current, made);
  }, [frame, shape, columns, rows]);

  useLayoutEffect(() => painter?.underline(segment), [painter, segment]);
}

/** @type {(shape: Shape, grid: Grid) => import("../ui/types.js").Style} */
const gridStyle = ({ cells }, { columns, rows, pitch, rowPitch }) => ({
  "--columns": columns,
  "--rows": rows,
  "--last-row": cells - (rows - 1) * columns,
  "--pitch": `${pitch}px`,
  "--row-pitch": `${rowPitch}px`,
});

/** @param {{cell: number, grid: Grid}} props */
function Cursor({ cell, grid: { columns } }) {
  const style = { "--column": cell % columns, "--row": Math.floor(cell / columns) };
  return html`<div class="cursor" style=${style}></div>`;
}

/**
 * A panel's edge, with its number, and a mark on the corner where the data enters.
 * @param {{panel: import("../api/types.js").Schema<"PanelEntry">, number: number}} props
 */
function Outline({ panel: { x, y, width, height, start }, number }) {
  const style = { "--x": x, "--y": y, "--width": width, "--height": height };
  return html`
    <div class="outline ${start}" style=${style} aria-hidden="true"><span>${number}</span></div>`;
}

/**
 * It leaves out a label that would touch the one above.
 * @param {{shape: Shape, grid: Grid}} props
 */
function RowLabels({ shape, grid }) {
  const labels = [];
  let freeFrom = 0;
  for (const [row, text] of shape.rowLabels?.(grid) ?? []) {
    if (row < freeFrom) continue;
    freeFrom = row + LABEL_HEIGHT / grid.rowPitch;
    labels.push(html`<span style=${{ "--row": row }}>${text}</span>`);
  }
  return html`<div class="numbers" aria-hidden="true">${labels}</div>`;
}
