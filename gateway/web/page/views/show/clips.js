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
import { usedBy, whoWouldMissIt } from "./users.js";

/** @typedef {import("../../api/types.js").Schema<"ClipEntry">} Clip */
/** @typedef {import("../../rig/rig.js").Rig} Rig */

/** @param {string} name */
const pathOf = (name) => `/api/clips/${encodeURIComponent(name)}`;

/** @param {string} name */
const withoutSuffix = (name) => name.replace(/(\s*\.fseq)+$/i, "");

/** @type {(reply: {wire: boolean}) => Clip["order"]} */
const orderOf = ({ wire }) => (wire ? "wire" : "layout");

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

/** @param {{rig: Rig, clips: Clip[], free: number | null, playing: string[]}} props */
export function ClipsCard({ rig, clips, free, playing }) {
  return html`
    <section class="card">
      <div class="row">
        <h2>Clips <span class="why">${free !== null && `${bytes(free)} free`}</span></h2>
        ${h(UploadButton, { clips })}
      </div>
      ${h(ItemList, { id: "clips", items: clips.map((clip) => item(clip, rig, playing)) })}
    </section>`;
}

/** @type {(clip: Clip, rig: Rig, playing: string[]) => import("../../ui/item-list.js").Item} */
function item(clip, rig, playing) {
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
    clip.order === "wire" && "wire order",
    clip.player !== "main" && `player ${clip.player}`,
  ];
  const facts = fault ? [] : [clock(Math.ceil(seconds)), count(channels, "channel"), bytes(size)];
  const doubt =
    fault || (hidden && "not in use: the mapping has this name, or none of its segments");
  const play = () => command("/api/play", { name });
  const save = () => download(`${pathOf(name)}?stored=${stored}`, `${name}.fseq`);
  return {
    key: JSON.stringify([name, stored]),
    title: name,
    detail: joined([...facts, ...settings, stored ? usedBy(clip) : "from the mapping"]),
    note: doubt ? `${capital(doubt)}.` : "",
    actions: html`
      ${!doubt && html`<button aria-pressed=${playing.includes(name)} onClick=${play}>Play</button>`}
      ${clip.changeable && html`<button class="quiet" onClick=${() => edit(clip, rig)}>Edit</button>`}
      ${h(BusyButton, { label: "Download", action: save, quiet: true })}
      ${stored && html`<button class="quiet" onClick=${() => remove(clip)}>Delete</button>`}`,
  };
}

/**
 * @param {Clip} clip
 * @param {Rig} rig
 */
async function edit({ name, loop, fade, segments, order, player, first_channels }, rig) {
  const firstChannels = new Map(Object.entries(first_channels));
  const wire = order === "wire";
  const before = { loop, wire, fade, player, segments: segments ?? [], firstChannels };
  const reply = await ask(`Edit the clip "${name}"`, "Change", before, targetsOf(rig));
  if (!reply) return;
  const fields = { name, loop: reply.loop, fade: reply.fade, player: reply.player };
  // Segments without first channels put them end to end again, so they are sent if any were there.
  const choice = choiceOf(reply.segments, firstChannels.size ? null : before.segments);
  const placed = reply.firstChannels.size
    ? { segments: Object.fromEntries(reply.firstChannels) }
    : choice;
  post("/api/change-clip", { ...fields, order: orderOf(reply), ...placed }, NO_TIMEOUT);
}

/** @param {Clip} clip */
async function remove({ name, ...used }) {
  if (
    await ask(`Delete the clip "${name}"? Its file will be gone.${whoWouldMissIt(used)}`, "Delete")
  ) {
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
    const earlier = storedClip(file.name, clips);
    const [loop, wire] = [earlier?.loop ?? false, earlier?.order === "wire"];
    const reply = await ask("Upload as", "Upload", { name: withoutSuffix(file.name), loop, wire });
    if (!reply?.name) return;
    const replace = await askToReplace(reply.name, latestClips.current);
    if (replace === null) return;
    // A box that was never ticked says nothing of the clip that is replaced.
    const query = joined(
      [
        `replace=${replace}`,
        (loop || reply.loop) && `loop=${reply.loop}`,
        (wire || reply.wire) && `order=${orderOf(reply)}`,
      ],
      "&",
    );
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
