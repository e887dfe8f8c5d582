// The inspector's notes on what is showing, and on why a change might not. They come and go by
// themselves, so they have a box of a fixed height.

import { capital, isLive, some, whyDark } from "../format.js";
import { status } from "../state.js";
import { h, html } from "../ui/html.js";
import { Passing } from "./passing.js";

/** @typedef {import("../api/types.js").Schema<"SegmentStatus">} State */

/**
 * @param {object} props
 * @param {string} props.target
 * @param {State | null} [props.state] A strip has none.
 * @param {string[]} props.mixed In what a zone's members differ.
 * @param {import("../rig/layout.js").Property[]} props.properties
 */
export function Notes({ target, state, mixed, properties }) {
  const dark = status.value && whyDark(status.value);
  const titles = mixed.map((key) => properties.find(({ name }) => name === key)?.title ?? key);
  const differences = `Its segments differ in: ${some(titles).toLowerCase()}.`;
  const why = state && (isLive(state.owner) ? state.why : capital(state.why));
  return html`
    <div class="notes">
      ${dark && html`<p class="note">${dark}.</p>`}
      ${mixed.length > 0 && html`<p id="mixed" class="note">${differences}</p>`}
      ${state && h(Passing, { target, state })}
      <p id="chosen-why" class="why" hidden=${!why || mixed.includes("owner")}>${why}</p>
      <p id="look-covered" class="note">${state && whyCovered(state)}</p>
    </div>`;
}

/** @param {State} state */
function whyCovered({ owner, look }) {
  if (isLive(owner) || look.source === "live") return "To see the look, set the source to Look.";
  return owner === "clip" ? "To see the look, stop the clip." : "";
}
