// The control for a property that is one of some names: buttons for a few, and a menu for more.

import { labelOf } from "../../format.js";
import { h, html } from "../../ui/html.js";
import { useEdit } from "../../ui/use-edit.js";
import { Picker } from "./picker.js";

/** @typedef {import("../look.js").ControlProps<"choice">} Props */

const MOST_BUTTONS = 3;

/** @param {Props} props */
export function ChoiceControl(props) {
  if (props.property.sampled) return h(Picker, props);
  return h(props.property.choices.length > MOST_BUTTONS ? Menu : Buttons, props);
}

/** @param {Props} props */
function Buttons({ property: { name, title, description, choices }, look, mixed, set }) {
  const chosen = !mixed.includes(name) && look[name];
  const buttons = choices.map(
    (choice) => html`
      <button title=${choice.description} aria-pressed=${choice.name === chosen}
        onClick=${() => set({ [name]: choice.name })}>${labelOf(choice.name)}</button>`,
  );
  return html`
    <span id="${name}-title" class="label" title=${description}>${title}</span>
    <div id="look-${name}" class="one-of" role="group" aria-labelledby="${name}-title">
      ${buttons}
    </div>`;
}

/** @param {Props} props */
function Menu({ property: { name, title, description, choices }, look, mixed, set }) {
  const { shown, hold, release } = useEdit(mixed.includes(name) ? "" : look[name]);

  /** @param {import("../../ui/types.js").EventOn<HTMLSelectElement>} event */
  function onInput({ currentTarget: { value } }) {
    hold(value);
    set({ [name]: value });
  }

  const options = choices.map(
    (choice) => html`
      <option value=${choice.name} title=${choice.description}>${labelOf(choice.name)}</option>`,
  );
  return html`
    <label for="look-${name}" title=${description}>${title}</label>
    <select id="look-${name}" value=${shown} onInput=${onInput} onBlur=${release}>
      <option value="" hidden>Mixed</option>
      ${options}
    </select>`;
}
