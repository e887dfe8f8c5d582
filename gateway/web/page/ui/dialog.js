// Asks before something is lost, or for a name. The browser's own prompts would stall the link.

import { linkState } from "../state.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import { signal } from "../vendor/signals.js";
import { h, html } from "./html.js";

/** @typedef {{name: string, loop: boolean}} Reply */
/**
 * @typedef {object} Question
 * @property {symbol} key
 * @property {string} text
 * @property {string} yes
 * @property {Partial<Reply>} fields
 * @property {(reply: Reply | null) => void} resolve
 */

const asked = signal(/** @type {Question | null} */ (null));

/**
 * Gives null if the user declines.
 * @param {string} text
 * @param {string} yes The label of the button that agrees.
 * @param {Partial<Reply>} fields Those that the user may fill in, with their first values.
 * @returns {Promise<Reply | null>}
 */
export function ask(text, yes, fields = {}) {
  return new Promise((resolve) => {
    asked.value = { key: Symbol(), text, yes, fields, resolve };
  });
}

export function Dialog() {
  return asked.value && h(OpenDialog, asked.value);
}

/** @param {Omit<Question, "key">} props */
function OpenDialog({ text, yes, fields, resolve }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const name = useRef(/** @type {HTMLInputElement | null} */ (null));
  const loop = useRef(/** @type {HTMLInputElement | null} */ (null));

  useLayoutEffect(() => {
    dialog.current?.showModal(); // which puts the focus on the name, or else on Cancel
    name.current?.select();
  }, []);

  const isLocked = linkState.value === "locked"; // as when another tab signs out
  useLayoutEffect(() => {
    if (isLocked) dialog.current?.close();
  }, [isLocked]);

  function onClose() {
    const reply = { name: name.current?.value.trim() ?? "", loop: loop.current?.checked ?? false };
    resolve(dialog.current?.returnValue ? reply : null);
    if (asked.value?.resolve === resolve) asked.value = null;
  }

  const nameField = html`
    <input ref=${name} type="text" aria-label="Name" required defaultValue=${fields.name} />`;
  const loopField = html`
    <label class="tick">
      <input ref=${loop} type="checkbox" defaultChecked=${fields.loop} /> Play in a loop
    </label>`;
  return html`
    <dialog ref=${dialog} class="card" aria-labelledby="question-text" onClose=${onClose}>
      <form method="dialog" class="stack">
        <h2 id="question-text">${text}</h2>
        ${"name" in fields && nameField}
        ${"loop" in fields && loopField}
        <div class="actions">
          <button type="button" onClick=${() => dialog.current?.close()}>Cancel</button>
          <button class="primary" value="yes">${yes}</button>
        </div>
      </form>
    </dialog>`;
}
