// Picks an LED in a grid, by mouse, finger or keys.

import { command } from "../api/commands.js";
import { inspect } from "../inspector/opening.js";
import { ofLed, select, selection } from "../rig/selection.js";
import { ledIn, wholeWithin } from "./shapes.js";
import { hideTooltip, showTooltip } from "./tooltip.js";

/** @import { Led } from "../rig/rig.js" */
/** @import { Grid, Shape } from "./shapes.js" */

/** @typedef {PointerEvent & {currentTarget: HTMLElement}} Pointing */

/** @param {Led} led */
export function identify({ strip, led }) {
  command("/api/pattern", { pattern: "identify", strip: strip.name, pixel: led + 1 });
}

/**
 * Null unless the selected LED is in this shape.
 * @param {Shape} shape
 */
export function selectedCell(shape) {
  const selected = selection.value;
  return selected?.led === undefined ? null : shape.cellOf(selected.strip, selected.led);
}

/**
 * The event handlers for a grid's element.
 * @param {Shape} shape
 * @param {Grid} grid
 */
export function picking(shape, { columns, rows, pitch, rowPitch }) {
  /** @type {Record<string, number | undefined>} */
  const steps = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns };

  /** @param {Pointing} event */
  function ledUnder({ clientX, clientY, currentTarget }) {
    const box = currentTarget.getBoundingClientRect();
    const column = wholeWithin((clientX - box.left) / pitch, 0, columns - 1);
    const row = wholeWithin((clientY - box.top) / rowPitch, 0, rows - 1);
    return ledIn(shape, row * columns + column);
  }

  /** @type {(start: number, step: number) => void} Steps over holes, to the first LED. */
  function selectFrom(start, step) {
    let cell = start;
    while (cell >= 0 && cell < shape.cells && !ledIn(shape, cell)) cell += step;
    const led = ledIn(shape, cell);
    if (led) select(ofLed(led));
  }

  return {
    /** @param {Pointing} event */
    onClick(event) {
      const led = ledUnder(event);
      if (led) inspect(ofLed(led), event, { takesFocus: false });
    },
    /** @param {Pointing} event */
    onPointerMove(event) {
      if (event.pointerType === "mouse") showTooltip(ledUnder(event), event);
    },
    onPointerLeave: hideTooltip,
    /** @param {KeyboardEvent} event */
    onKeyDown(event) {
      const cell = selectedCell(shape);
      const led = cell === null ? null : ledIn(shape, cell);
      const step = steps[event.key];
      if (step && cell !== null) selectFrom(cell + step, step);
      else if (step || event.key === "Home") selectFrom(0, 1);
      else if (event.key === "End") selectFrom(shape.cells - 1, -1);
      else if (event.key === "Enter" && led) identify(led);
      else return;
      event.preventDefault();
    },
  };
}
