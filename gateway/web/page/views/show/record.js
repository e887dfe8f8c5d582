// The card that starts a recording, and tells how the last one ended.

import { NO_TIMEOUT, post } from "../../api/requests.js";
import { outcome, RECORDER_STATES } from "../../dock/recording-bar.js";
import { h, html } from "../../ui/html.js";
import { askToReplace, storedClip } from "./clips.js";
import { SaveForm } from "./save-form.js";

/** @import { Schema } from "../../api/types.js" */

/**
 * @param {object} props
 * @param {import("../../rig/rig.js").Rig} props.rig
 * @param {Schema<"ClipEntry">[]} props.clips
 * @param {Schema<"Recording">} props.recording
 */
export function RecordCard({ rig, clips, recording }) {
  /** @type {Parameters<typeof SaveForm>[0]["save"]} */
  async function save(name, choice, form) {
    const replace = await askToReplace(name, clips);
    if (replace === null) return false;
    const seconds = Number(form.get("seconds")) || null;
    const flags = { replace, wait: form.has("wait"), loop: form.has("loop") };
    return post("/api/record", { name, seconds, ...choice, ...flags }, NO_TIMEOUT);
  }

  /** @param {string} name */
  const find = (name) => storedClip(name, clips);
  /** @type {typeof fields} */
  const rest = (isBusy, earlier) => fields(isBusy || recording.state in RECORDER_STATES, earlier);

  return html`
    <section class="card">
      <h2>Record</h2>
      <p class="why">Keeps what consoles send, to play when they have gone.</p>
      ${h(SaveForm, { id: "record", nameLabel: "Clip's name", rig, find, rest, save })}
      <p id="recorded" class=${recording.message ? "warn" : "why"} role="status">
        ${outcome(recording)}
      </p>
    </section>`;
}

/** @type {Parameters<typeof SaveForm>[0]["rest"]} */
const fields = (isBusy, earlier) => html`
  <label class="field">
    Seconds
    <input name="seconds" type="number" min="0.1" max="14400" step="any" placeholder="Until Stop" />
  </label>
  <div class="actions">
    <label class="tick">
      <input name="wait" type="checkbox" defaultChecked /> Wait for the first light
    </label>
    <label class="tick">
      <input key=${earlier?.loop || false} name="loop" type="checkbox" defaultChecked=${earlier?.loop} />
      Play in a loop
    </label>
    <button class="primary" disabled=${isBusy}>Record</button>
  </div>`;
