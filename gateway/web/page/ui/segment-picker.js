// Chooses segments and zones. Their order is that in which they were ticked.

import { some } from "../format.js";
import { html } from "./html.js";

/**
 * @param {object} props
 * @param {string[]} props.targets The names on offer.
 * @param {string[]} props.chosen None stands for all.
 * @param {(chosen: string[]) => void} props.onChange
 */
export function SegmentPicker({ targets, chosen, onChange }) {
  const ticked = new Set(chosen);
  /** @param {string} name */
  const toggle = (name) =>
    onChange(ticked.has(name) ? chosen.filter((each) => each !== name) : [...chosen, name]);
  const ticks = [...new Set([...targets, ...chosen])].map(
    (name) => html`
      <label key=${name} class="tick">
        <input type="checkbox" checked=${ticked.has(name)} onChange=${() => toggle(name)} />
        ${name}
      </label>`,
  );
  return html`
    <fieldset class="segment-picker">
      <legend class="why">Segments: ${some(chosen) || "all"}</legend>
      <div>${ticks}</div>
    </fieldset>`;
}
