// The card that lists, plays, downloads, uploads and deletes clips.

import { command } from "../../api/commands.js";
import { download, upload } from "../../api/files.js";
import { NO_TIMEOUT, reportFailure, request } from "../../api/requests.js";
import { bytes, capital, clock, count, joined, percent } from "../../format.js";
import { BusyButton, useBusy } from "../../ui/busy.js";
import { ask } from "../../ui/dialog.js";
import { h, html } from "../../ui/html.js";
import { ItemList } from "../../ui/item-list.js";
import { toast } from "../../ui/toast.js";
import { useRef, useState } from "../../vendor/hooks.js";

/** @typedef {import("../../api/types.js").Schema<"ClipEntry">} Clip */

/** @param {string} name */
const pathOf = (name) => `/api/clips/${encodeURIComponent(name)}`;

/** @param {string} name */
const withoutSuffix = (name) => name.replace(/(\s*\.fseq)+$/i, "");

/**
 * The `replace` to send for a new clip of this name, or null if the user would keep the old one.
 * @param {string} name
 * @param {Clip[]} clips
 */
export async function askToReplace(name, clips) {
  if (!clips.some((clip) => clip.stored && clip.name === withoutSuffix(name))) return false;
  return (await ask(`Replace the clip "${name}"?`, "Replace")) && true;
}

/** @param {{clips: Clip[], free: number | null}} props */
export function ClipsCard({ clips, free }) {
  return html`
    <section class="card">
      <div class="row">
        <h2>Clips <span class="why">${free !== null && `${bytes(free)} free`}</span></h2>
        ${h(UploadButton, { clips })}
      </div>
      ${h(ItemList, { id: "clips", items: clips.map(item) })}
    </section>`;
}

/** @type {(clip: Clip) => import("../../ui/item-list.js").Item} */
function item({ name, stored, hidden, loop, seconds, channels, bytes: size, fault }) {
  const facts = fault ? [] : [clock(Math.ceil(seconds)), count(channels, "channel"), bytes(size)];
  const doubt =
    fault || (hidden && "not in use: the mapping has this name, or none of its segments");
  const play = () => command("/api/play", { name });
  const save = () => download(pathOf(name), `${name}.fseq`);
  return {
    key: JSON.stringify([name, stored]),
    title: name,
    detail: joined([...facts, loop && "loops", !stored && "from the mapping"]),
    note: doubt ? `${capital(doubt)}.` : "",
    actions: html`
      ${!doubt && html`<button onClick=${play}>Play</button>`}
      ${h(BusyButton, { label: "Download", action: save, quiet: true })}
      ${stored && html`<button class="quiet" onClick=${() => remove(name)}>Delete</button>`}`,
  };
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
    const reply = await ask("Upload as", "Upload", { name: withoutSuffix(file.name), loop: false });
    if (!reply?.name) return;
    const replace = await askToReplace(reply.name, latestClips.current);
    if (replace === null) return;
    const path = `${pathOf(withoutSuffix(reply.name))}.fseq?replace=${replace}&loop=${reply.loop}`;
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
