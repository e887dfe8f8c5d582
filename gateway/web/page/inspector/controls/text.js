// The control for a text. It is sent on Enter or on leaving, so that no one sees half a message.

import { html } from "../../ui/html.js";
import { useEdit } from "../../ui/use-edit.js";
import { useState } from "../../vendor/hooks.js";

/** @typedef {import("../../ui/types.js").EventOn<HTMLInputElement>} InputEvent */

/** @param {import("../look.js").ControlProps<"text">} props */
export function TextControl({ property: { name, title, description, longest }, look, set }) {
  const { shown, hold } = useEdit(look[name]);
  const [draft, setDraft] = useState(/** @type {string | null} */ (null));

  /** @param {InputEvent} event */
  function onChange({ currentTarget: { value } }) {
    hold(value);
    setDraft(null);
    set({ [name]: value });
  }

  return html`
    <label for="look-${name}" title=${description}>${title}</label>
    <input id="look-${name}" type="text" maxlength=${longest} enterkeyhint="send" autocomplete="off"
      value=${draft ?? shown} onChange=${onChange} onBlur=${() => setDraft(null)}
      onInput=${(/** @type {InputEvent} */ event) => setDraft(event.currentTarget.value)} />`;
}
