// The card that lists, plays, downloads, uploads, changes and deletes clips.

import { command } from "../../api/commands.js";
import { download, upload } from "../../api/files.js";
import { NO_TIMEOUT, post, reportFailure, request } from "../../api/requests.js";
import { bytes, capital, clock, count, joined, percent, some } from "../../format.js";
import { BusyButton, useBusy } from "../../ui/busy.js";
import { ask } from "../../ui/dialog.js";
import { h, html } from "../../ui/html.js";
import { ItemList } from "../../ui/item-list.js";
import { toast } from "../../ui/toast.js";
import { useRef, useState } from "../../vendor/hooks.js";
import { choiceOf, targetsOf } from "./save-form.js";

/** @typedef {import("../../api/types.js").Schema<"ClipEntry">} Clip */
/** @typedef {import("../../rig/rig.js").Rig} Rig */

/** @param {string} name */
const pathOf = (name) => `/api/clips/${encodeURIComponent(name)}`;

/** @param {string} name */
const withoutSuffix = (name) => name.replace(/(\s*\.fseq)+$/i, "");

/** @type {(name: string, clips: Clip[]) => Clip | undefined} */
export const storedClip = (name, clips) =>
  clips.find((clip) => clip.stored && clip.name === withoutSuffix(name.trim().normalize()));

/**
 * The `replace` to send for a new clip of this name, or null if the user would keep the old one.
 * @param {string} name
 * @param {Clip[]} clips
 */
export async function askToReplace(name, clips) {
  if (!storedClip(name, clips)) return false;
  return (await ask(`Replace the clip "${name}"?`, "Replace")) && true;
}

/** @param {{rig: Rig, clips: Clip[], free: number | null}} props */
export function ClipsCard({ rig, clips, free }) {
  return html`
    <section class="card">
      <div class="row">
        <h2>Clips <span class="why">${free !== null && `${bytes(free)} free`}</span></h2>
        ${h(UploadButton, { clips })}
      </div>
      ${h(ItemList, { id: "clips", items: clips.map((clip) => item(clip, rig)) })}
    </section>`;
}

/** @type {(clip: Clip, rig: Rig) => import("../../ui/item-list.js").Item} */
function item(clip, rig) {
  const {
    name,
    stored,
    hidden,
    loop,
    fade,
    segments,
    seconds,
    channels,
    bytes: size,
    fault,
  } = clip;
  const settings = [
    loop && "loops",
    !!fade && `fades in ${fade} s`,
    !!segments && `on ${some(segments)}`,
  ];
  const facts = fault ? [] : [clock(Math.ceil(seconds)), count(channels, "channel"), bytes(size)];
  const doubt =
    fault || (hidden && "not in use: the mapping has this name, or none of its segments");
  const play = () => command("/api/play", { name });
  const save = () => download(`${pathOf(name)}?stored=${stored}`, `${name}.fseq`);
  return {
    key: JSON.stringify([name, stored]),
    title: name,
    detail: joined([...facts, ...settings, !stored && "from the mapping"]),
    note: doubt ? `${capital(doubt)}.` : "",
    actions: html`
      ${!doubt && html`<button onClick=${play}>Play</button>`}
      ${clip.changeable && html`<button class="quiet" onClick=${() => edit(clip, rig)}>Edit</button>`}
      ${h(BusyButton, { label: "Download", action: save, quiet: true })}
      ${stored && html`<button class="quiet" onClick=${() => remove(name)}>Delete</button>`}`,
  };
}

/**
 * @param {Clip} clip
 * @param {Rig} rig
 */
async function edit({ name, loop, fade, segments }, rig) {
  const before = { loop, fade, segments: segments ?? [] };
  const reply = await ask(`Edit the clip "${name}"`, "Change", before, targetsOf(rig));
  if (!reply) return;
  const choice = choiceOf(reply.segments, before.segments);
  post("/api/change-clip", { name, loop: reply.loop, fade: reply.fade, ...choice }, NO_TIMEOUT);
}

/** @param {string} name */
async function remove(name) {
  if (await ask(`Delete the clip "${name}"? Its file will be gone.`, "Delete")) {
    reportFailure(request(pathOf(name), { method: "DELETE", ...NO_TIMEOUT }));
  }
}

/** @param {{clips: Clip[]}} props */
function UploadButton({ clips }) {
  const picker = useRef(/** @type {HTMLInputElement | null} */ (null));
  const [share, setShare] = useState(/** @type {number | null} */ (null));
  const { isBusy, run } = useBusy();
  const latestClips = useRef(clips); // the list may change while the dialog is open
  latestClips.current = clips;

  /** @param {File} file */
  async function send(file) {
    const loop = storedClip(file.name, clips)?.loop ?? false;
    const reply = await ask("Upload as", "Upload", { name: withoutSuffix(file.name), loop });
    if (!reply?.name) return;
    const replace = await askToReplace(reply.name, latestClips.current);
    if (replace === null) return;
    // A box that was never ticked says nothing of the clip that is replaced.
    const query = `replace=${replace}${loop || reply.loop ? `&loop=${reply.loop}` : ""}`;
    const path = `${pathOf(withoutSuffix(reply.name))}.fseq?${query}`;
    if (await upload(path, file, setShare)) toast(`The clip "${reply.name}" is stored.`);
    setShare(null);
  }

  /** @param {import("../../ui/types.js").EventOn<HTMLInputElement>} event */
  function onChange({ currentTarget }) {
    const file = currentTarget.files?.item(0);
    currentTarget.value = ""; // so that the same file can be chosen again
    if (file) run(() => send(file));
  }

  return html`
    <button id="upload" disabled=${isBusy} onClick=${() => picker.current?.click()}>
      ${share === null ? "Upload" : `Uploading, ${percent(share)}`}
    </button>
    <input ref=${picker} id="upload-file" type="file" hidden onChange=${onChange} />`;
}
