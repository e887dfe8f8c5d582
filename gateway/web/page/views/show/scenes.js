// The card that saves the present looks as a scene, and recalls and changes the saved ones.

import { command } from "../../api/commands.js";
import { NO_TIMEOUT, post } from "../../api/requests.js";
import { joined, some } from "../../format.js";
import { ask } from "../../ui/dialog.js";
import { h, html } from "../../ui/html.js";
import { ItemList } from "../../ui/item-list.js";
import { toast } from "../../ui/toast.js";
import { choiceOf, SaveForm, targetsOf } from "./save-form.js";
import { usedBy, whoWouldMissIt } from "./users.js";

/** @typedef {import("../../api/types.js").Schema<"SceneEntry">} Scene */
/** @typedef {import("../../rig/rig.js").Rig} Rig */

/** @param {{rig: Rig, scenes: Scene[], current: string | null}} props */
export function ScenesCard({ rig, scenes, current }) {
  const saved = scenes.filter((scene) => scene.saved);
  /** @param {string} name */
  const find = (name) => saved.find((scene) => scene.name === name.trim().normalize());

  /** @type {Parameters<typeof SaveForm>[0]["save"]} */
  async function save(name, choice, form) {
    if (find(name) && !(await ask(`Replace the scene "${name}"?`, "Replace"))) return false;
    const fade = form.get("fade") ? Number(form.get("fade")) : null;
    const isDone = await post("/api/save-scene", { name, fade, ...choice }, NO_TIMEOUT);
    if (isDone) toast(`The scene "${name}" is saved.`);
    return isDone;
  }

  return html`
    <section class="card">
      <h2>Saved scenes</h2>
      <p class="why">A scene keeps the present looks, without live data or clips.</p>
      ${h(SaveForm, { id: "save-scene", nameLabel: "Scene's name", rig, find, rest, save })}
      ${h(ItemList, { id: "saved-scenes", items: saved.map((scene) => item(scene, rig, current)) })}
    </section>`;
}

/** @type {Parameters<typeof SaveForm>[0]["rest"]} */
const rest = (isBusy, earlier) => html`
  <label class="field">
    Fade, seconds
    <input name="fade" type="number" min="0" step="any" placeholder=${earlier?.fade ?? 0} />
  </label>
  <button class="primary" disabled=${isBusy}>Save</button>`;

/** @type {(scene: Scene, rig: Rig, current: string | null) => import("../../ui/item-list.js").Item} */
function item(scene, rig, current) {
  const { name, segments, fade, hidden } = scene;
  const recall = () => command("/api/scene", { scene: name });
  return {
    key: name,
    title: name,
    detail: joined([some(segments), fade > 0 && `fades in ${fade} s`, usedBy(scene)]),
    note: hidden ? "Not in use: the mapping has this name, or none of these segments." : "",
    actions: html`
      ${!hidden && html`<button aria-pressed=${name === current} onClick=${recall}>Recall</button>`}
      <button class="quiet" onClick=${() => edit(name, { fade, segments }, rig)}>Edit</button>
      <button class="quiet" onClick=${() => rename(scene)}>Rename</button>
      <button class="quiet" onClick=${() => remove(scene)}>Delete</button>`,
  };
}

/**
 * @param {string} name
 * @param {{fade: number, segments: string[]}} settings
 * @param {Rig} rig
 */
async function edit(name, { fade, segments: targets }, rig) {
  // A zone is listed for its effect alone. Left ticked, it would bring back all of its members.
  const segments = targets.filter((each) => !rig.zones.some((zone) => zone.name === each));
  const reply = await ask(`Edit the scene "${name}"`, "Change", { fade, segments }, targetsOf(rig));
  if (!reply) return;
  const fields = { name, fade: reply.fade, ...choiceOf(reply.segments, segments) };
  post("/api/change-scene", fields, NO_TIMEOUT);
}

/** @param {Scene} scene */
async function rename({ name, ...used }) {
  const reply = await ask(`Rename the scene "${name}"${whoWouldMissIt(used)}`, "Rename", { name });
  if (reply) post("/api/rename-scene", { name, to: reply.name }, NO_TIMEOUT);
}

/** @param {Scene} scene */
async function remove({ name, ...used }) {
  const reply = await ask(`Delete the scene "${name}"?${whoWouldMissIt(used)}`, "Delete");
  if (reply) post("/api/delete-scene", { name }, NO_TIMEOUT);
}
