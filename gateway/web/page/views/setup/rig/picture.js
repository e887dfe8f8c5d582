// A strip as a bar with its segments, whose bounds can be dragged.

import { span } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useLayoutEffect, useRef, useState } from "../../../vendor/hooks.js";
import { NumberField } from "../fields.js";

/** @import { EventOn } from "../../../ui/types.js" */

/** @typedef {{name: string, first: number, last: number, role?: "own" | "new"}} Run */
/**
 * @typedef {object} Bound
 * @property {string} label
 * @property {number} value A pixel, from 1.
 * @property {number} min
 * @property {number} max
 * @property {(value: number) => void} onChange
 */

/**
 * Every segment's pixels on a strip, in the order of the wire.
 * @type {(sheet: import("./answers.js").Sheet, strip: string) => Run[]}
 */
export const runsOn = (sheet, strip) =>
  sheet.segments
    .flatMap(({ name, spans }) =>
      spans
        .filter((each) => each.strip === strip)
        .map((each) => ({ name, first: each.first_pixel, last: each.last_pixel })),
    )
    .toSorted((a, b) => a.first - b.first);

/** The runs that no segment has. @type {(runs: Run[], pixels: number) => Run[]} */
export const gapsIn = (runs, pixels) =>
  [{ last: 0 }, ...runs]
    .map(({ last }, at) => ({
      name: "",
      first: last + 1,
      last: (runs[at]?.first ?? pixels + 1) - 1,
    }))
    .filter(({ first, last }) => first <= last);

/** @type {(bound: Bound, value: number) => number} */
function move({ min, max, onChange }, value) {
  const within = Math.max(min, Math.min(value, max));
  onChange(within);
  return within;
}

/**
 * The last bound's handle is below the bar, and any other's above, so that they never overlap.
 * @param {{pixels: number, runs: Run[], bounds?: Bound[]}} props
 */
export function StripPicture({ pixels, runs, bounds = [] }) {
  const dragged = useRef(-1);

  /** @param {PointerEvent & EventOn<HTMLElement>} event */
  function onPointer({ type, currentTarget: bar, clientX, pointerId }) {
    const { left, width } = bar.getBoundingClientRect();
    const pixel = Math.ceil(((clientX - left) / width) * pixels);
    if (type === "pointerdown") {
      // Of two bounds on one pixel, the one that can move that way.
      const distances = bounds.map(({ value }, at) => Math.abs(value + at / 2 - 0.25 - pixel));
      dragged.current = distances.indexOf(Math.min(...distances));
      bar.setPointerCapture(pointerId);
    }
    const bound = bounds[dragged.current];
    if (bound && bar.hasPointerCapture(pointerId)) move(bound, pixel);
  }

  /** @param {Bound} bound */
  function handle(bound) {
    /** @param {EventOn<HTMLInputElement>} event */
    const onInput = ({ currentTarget: input }) => {
      input.valueAsNumber = move(bound, input.valueAsNumber);
    };
    return html`
      <input type="range" min="1" max=${pixels} value=${bound.value}
        aria-label="${bound.label}, on the picture" onInput=${onInput} />`;
  }

  const pieces = runs.map(({ name, first, last, role }) => {
    const style = { "--before": (first - 1) / pixels, "--share": (last - first + 1) / pixels };
    return html`<span data-role=${role} data-name=${name} style=${style}
      title="${name} ${span(first, last)}"></span>`;
  });
  return html`
    <div class="strip-picture">
      ${bounds.slice(0, -1).map(handle)}
      <div class="strip-bar" onPointerDown=${onPointer} onPointerMove=${onPointer}>${pieces}</div>
      ${bounds.slice(-1).map(handle)}
    </div>
    ${bounds.map((bound) => h(Stepper, bound))}`;
}

/** A bound to the pixel, which a finger on the picture cannot give. @param {Bound} bound */
function Stepper(bound) {
  const { label, value, min, max } = bound;
  const [text, setText] = useState(`${value}`);
  useLayoutEffect(() => setText(`${value}`), [value]);
  /** Half a number may be out of range, and moves nothing. @param {string} typed */
  function onChange(typed) {
    setText(typed);
    if (/^\d+$/.test(typed) && Number(typed) >= min && Number(typed) <= max) move(bound, +typed);
  }
  return html`
    <div class="stepper">
      ${h(NumberField, { label, value: text, onChange, min, max, required: true })}
      <button type="button" aria-label="${label}: one less" onClick=${() => move(bound, value - 1)}>−</button>
      <button type="button" aria-label="${label}: one more" onClick=${() => move(bound, value + 1)}>+</button>
    </div>`;
}
