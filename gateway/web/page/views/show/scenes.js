// The card that saves the present looks as a scene, and renames and deletes the saved ones.

import { NO_TIMEOUT, post } from "../../api/requests.js";
import { some } from "../../format.js";
import { ask } from "../../ui/dialog.js";
import { h, html } from "../../ui/html.js";
import { ItemList } from "../../ui/item-list.js";
import { toast } from "../../ui/toast.js";
import { SaveForm } from "./save-form.js";

/** @typedef {import("../../api/types.js").Schema<"SceneEntry">} Scene */

/** @param {{rig: import("../../rig/rig.js").Rig, scenes: Scene[]}} props */
export function ScenesCard({ rig, scenes }) {
  const saved = scenes.filter((scene) => scene.saved);

  /** @type {Parameters<typeof SaveForm>[0]["save"]} */
  async function save(name, segments, form) {
    const isTaken = saved.some((scene) => scene.name === name);
    if (isTaken && !(await ask(`Replace the scene "${name}"?`, "Replace"))) return false;
    const fade = Number(form.get("fade"));
    const isDone = await post("/api/save-scene", { name, segments, fade }, NO_TIMEOUT);
    if (isDone) toast(`The scene "${name}" is saved.`);
    return isDone;
  }

  return html`
    <section class="card">
      <h2>Saved scenes</h2>
      <p class="why">A scene keeps the present looks, without live data or clips.</p>
      ${h(SaveForm, { id: "save-scene", nameLabel: "Scene's name", rig, rest, save })}
      ${h(ItemList, { id: "saved-scenes", items: saved.map(item) })}
    </section>`;
}

/** @param {boolean} isBusy */
const rest = (isBusy) => html`
  <label class="field">
    Fade, seconds <input name="fade" type="number" min="0" step="any" placeholder="0" />
  </label>
  <button class="primary" disabled=${isBusy}>Save</button>`;

/** @type {(scene: Scene) => import("../../ui/item-list.js").Item} */
const item = ({ name, segments, hidden }) => ({
  key: name,
  title: name,
  detail: some(segments),
  note: hidden ? "Not in use: the mapping has this name, or none of these segments." : "",
  actions: html`
    <button class="quiet" onClick=${() => rename(name)}>Rename</button>
    <button class="quiet" onClick=${() => remove(name)}>Delete</button>`,
});

/** @param {string} name */
async function rename(name) {
  const reply = await ask(`Rename the scene "${name}"`, "Rename", { name });
  if (reply) post("/api/rename-scene", { name, to: reply.name }, NO_TIMEOUT);
}

/** @param {string} name */
async function remove(name) {
  const reply = await ask(`Delete the scene "${name}"?`, "Delete");
  if (reply) post("/api/delete-scene", { name }, NO_TIMEOUT);
}
