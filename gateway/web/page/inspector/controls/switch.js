// The control for a property that is on or off.

import { html } from "../../ui/html.js";
import { useEdit } from "../../ui/use-edit.js";

/** @param {import("../look.js").ControlProps<"switch">} props */
export function SwitchControl({ property: { name, title, description }, look, mixed, set }) {
  const { shown, hold, release } = useEdit(look[name]);

  /** @param {import("../../ui/types.js").EventOn<HTMLInputElement>} event */
  function onInput({ currentTarget: { checked } }) {
    hold(checked);
    set({ [name]: checked });
  }

  return html`
    <label class="switch" title=${description}>
      ${title}
      <input id="look-${name}" type="checkbox" role="switch" checked=${shown}
        indeterminate=${mixed.includes(name)}        onInput=${onInput} onBlur=${release} />
    </label>`;
}
