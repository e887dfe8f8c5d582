// Asks before something is lost, or for some settings. The browser's own prompts would stall the link.

import { linkState } from "../state.js";
import { useLayoutEffect, useRef, useState } from "../vendor/hooks.js";
import { signal } from "../vendor/signals.js";
import { h, html } from "./html.js";
import { SegmentPicker } from "./segment-picker.js";

/**
 * @typedef {object} Reply
 * @property {string} name
 * @property {boolean} loop
 * @property {boolean} wire
 * @property {number} fade
 * @property {string} player
 * @property {string[]} segments
 * @property {Map<string, number>} firstChannels Of those of the segments that are given one.
 */
/**
 * @typedef {object} Question
 * @property {symbol} key
 * @property {string} text Any lines after the first are a warning.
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
  const [segments, setSegments] = useState(fields.segments ?? []);
  const [isNumbered, setNumbered] = useState(Boolean(fields.firstChannels?.size));

  useLayoutEffect(() => {
    dialog.current?.showModal(); // which puts the focus on the first field, or else on Cancel
    dialog.current?.querySelector("input")?.select();
  }, []);

  const isLocked = linkState.value === "locked"; // as when another tab signs out
  useLayoutEffect(() => {
    if (isLocked) dialog.current?.close();
  }, [isLocked]);

  function onClose() {
    const form = new FormData(dialog.current?.querySelector("form") ?? undefined);
    /** @param {string} key */
    const typed = (key) => `${form.get(key) ?? ""}`.trim();
    const numbered = segments.filter((each) => typed(`first ${each}`));
    const reply = {
      name: typed("name"),
      loop: form.has("loop"),
      wire: form.has("wire"),
      fade: Number(typed("fade")),
      player: typed("player"),
      segments,
      firstChannels: new Map(numbered.map((each) => [each, Number(typed(`first ${each}`))])),
    };
    resolve(dialog.current?.returnValue ? reply : null);
    if (asked.value?.resolve === resolve) asked.value = null;
  }

  const nameField = html`
    <input name="name" type="text" aria-label="Name" required defaultValue=${fields.name} />`;
  /** @type {(key: "loop" | "wire", label: string) => import("./types.js").Markup} */
  const tick = (key, label) => html`
    <label class="tick">
      <input name=${key} type="checkbox" defaultChecked=${fields[key]} /> ${label}
    </label>`;
  const fadeField = html`
    <label class="field">
      Fade, seconds
      <input name="fade" type="number" min="0" max="86400" step="any" defaultValue=${fields.fade} />
    </label>`;
  const playerField = html`
    <label class="field">
      Player
      <input name="player" type="text" required defaultValue=${fields.player} />
    </label>`;
  /** Once one segment has a first channel, all need one. */
  function onFirstChannel() {
    const all = [...(dialog.current?.querySelectorAll("input") ?? [])];
    setNumbered(all.some(({ name, value }) => name.startsWith("first ") && value));
  }
  const firstChannelFields = segments.map(
    (each) => html`
      <label key=${each} class="field">
        First channel of ${each}
        <input name="first ${each}" type="number" min="1" placeholder="End to end"
          required=${isNumbered} onInput=${onFirstChannel}
          defaultValue=${fields.firstChannels?.get(each)} />
      </label>`,
  );
  const [question, ...warning] = text.split("\n");
  const picker = { targets, chosen: segments, onChange: setSegments };
  return html`
    <dialog ref=${dialog} class="card" aria-labelledby="question-text"
      aria-describedby="question-warning" onClose=${onClose}>
      <form method="dialog" class="stack">
        <h2 id="question-text">${question}</h2>
        <p id="question-warning" class="note" hidden=${!warning.length}>${warning.join("\n")}</p>
        ${"name" in fields && nameField}
        ${"loop" in fields && tick("loop", "Play in a loop")}
        ${"wire" in fields && tick("wire", "In wire order, as xLights renders")}
        ${"fade" in fields && fadeField}
        ${"player" in fields && playerField}
        ${"segments" in fields && targets.length > 1 && h(SegmentPicker, picker)}
        ${"firstChannels" in fields && firstChannelFields}
        <div class="actions">
          <button type="button" onClick=${() => dialog.current?.close()}>Cancel</button>
          <button class="primary" value="yes">${yes}</button>
        </div>
      </form>
    </dialog>`;
}
