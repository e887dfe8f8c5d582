// Asks before something is lost, or for some settings. The browser's own prompts would stall the link.

import { linkState } from "../state.js";
import { useLayoutEffect, useRef, useState } from "../vendor/hooks.js";
import { signal } from "../vendor/signals.js";
import { h, html } from "./html.js";
import { SegmentPicker } from "./segment-picker.js";

/** @typedef {{name: string, loop: boolean, fade: number, segments: string[]}} Reply */
/**
 * @typedef {object} Question
 * @property {symbol} key
 * @property {string} text
 * @property {string} yes
 * @property {Partial<Reply>} fields
 * @property {string[]} targets
 * @property {(reply: Reply | null) => void} resolve
 */

const asked = signal(/** @type {Question | null} */ (null));

/**
 * Gives null if the user declines.
 * @param {string} text
 * @param {string} yes The label of the button that agrees.
 * @param {Partial<Reply>} fields Those that the user may fill in, with their first values.
 * @param {string[]} targets What `segments` may be chosen from.
 * @returns {Promise<Reply | null>}
 */
export function ask(text, yes, fields = {}, targets = []) {
  return new Promise((resolve) => {
    asked.value = { key: Symbol(), text, yes, fields, targets, resolve };
  });
}

export function Dialog() {
  return asked.value && h(OpenDialog, asked.value);
}

/** @param {Omit<Question, "key">} props */
function OpenDialog({ text, yes, fields, targets, resolve }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  const name = useRef(/** @type {HTMLInputElement | null} */ (null));
  const loop = useRef(/** @type {HTMLInputElement | null} */ (null));
  const fade = useRef(/** @type {HTMLInputElement | null} */ (null));
  const [segments, setSegments] = useState(fields.segments ?? []);

  useLayoutEffect(() => {
    dialog.current?.showModal(); // which puts the focus on the first field, or else on Cancel
    name.current?.select();
  }, []);

  const isLocked = linkState.value === "locked"; // as when another tab signs out
  useLayoutEffect(() => {
    if (isLocked) dialog.current?.close();
  }, [isLocked]);

  function onClose() {
    const reply = {
      name: name.current?.value.trim() ?? "",
      loop: loop.current?.checked ?? false,
      fade: Number(fade.current?.value),
      segments,
    };
    resolve(dialog.current?.returnValue ? reply : null);
    if (asked.value?.resolve === resolve) asked.value = null;
  }

  const nameField = html`
    <input ref=${name} type="text" aria-label="Name" required defaultValue=${fields.name} />`;
  const loopField = html`
    <label class="tick">
      <input ref=${loop} type="checkbox" defaultChecked=${fields.loop} /> Play in a loop
    </label>`;
  const fadeField = html`
    <label class="field">
      Fade, seconds
      <input ref=${fade} type="number" min="0" max="86400" step="any" defaultValue=${fields.fade} />
    </label>`;
  const picker = { targets, chosen: segments, onChange: setSegments };
  return html`
    <dialog ref=${dialog} class="card" aria-labelledby="question-text" onClose=${onClose}>
      <form method="dialog" class="stack">
        <h2 id="question-text">${text}</h2>
        ${"name" in fields && nameField}
        ${"loop" in fields && loopField}
        ${"fade" in fields && fadeField}
        ${"segments" in fields && targets.length > 1 && h(SegmentPicker, picker)}
        <div class="actions">
          <button type="button" onClick=${() => dialog.current?.close()}>Cancel</button>
          <button class="primary" value="yes">${yes}</button>
        </div>
      </form>
    </dialog>`;
}
