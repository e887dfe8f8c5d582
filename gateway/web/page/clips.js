// Records clips, and lists, downloads, uploads and deletes them.

import { ask, command, download, post, upload } from "./api.js";
import { busy, button, byId, itemList, onSubmit, setText, toast } from "./dom.js";
import { question } from "./question.js";
import { bytes, capital, clock, count, percent } from "./words.js";

const PATIENT = { signal: null }; // a memory card may take its time

let storedNames = new Set();

const pathOf = (name) => `clips/${encodeURIComponent(name)}`;
const withoutSuffix = (name) => name.replace(/(\s*\.fseq)+$/i, "");

/** The `replace` to send for a new clip of this name, or null if the user would keep the old one. */
async function replacing(name) {
  if (!storedNames.has(withoutSuffix(name))) return false;
  return (await question(`Replace the clip "${name}"?`, "Replace")) && true;
}

async function remove(name) {
  if (await question(`Delete the clip "${name}"? Its file will be gone.`, "Delete"))
    ask(pathOf(name), { method: "DELETE", ...PATIENT });
}

const showList = itemList(byId("clips"), (key) => {
  const { name, stored, playable } = JSON.parse(key);
  const save = busy(() => download(pathOf(name), `${name}.fseq`));
  return [
    playable && button("", "Play", () => command("play", { name })),
    button(".quiet", "Download", save),
    stored && button(".quiet", "Delete", () => remove(name)),
  ].filter(Boolean);
});

function describe({ name, stored, hidden, loop, seconds, channels, bytes: size, fault }) {
  const facts = fault ? [] : [clock(Math.ceil(seconds)), count(channels, "channel"), bytes(size)];
  facts.push(loop && "loops", !stored && "from the mapping");
  const unused = hidden && "not in use: the mapping has this name, or none of its segments";
  const doubt = fault || unused;
  return [
    JSON.stringify({ name, stored, playable: !doubt }),
    { title: name, detail: facts.filter(Boolean).join(" · "), note: doubt ? `${capital(doubt)}.` : "" },
  ];
}

export function showClips({ clips, free_bytes: free }) {
  storedNames = new Set(clips.filter((clip) => clip.stored).map((clip) => clip.name));
  showList(new Map(clips.map(describe)));
  setText(byId("clip-room"), free === null ? "" : `${bytes(free)} free`);
}

async function send(file) {
  const suggested = { name: withoutSuffix(file.name), loop: false };
  const { name, loop } = (await question("Upload as", "Upload", suggested)) ?? {};
  const replace = name ? await replacing(name) : null;
  if (replace === null) return;
  const progress = (share) => setText(byId("upload"), `Uploading, ${percent(share)}`);
  if (await upload(`${pathOf(withoutSuffix(name))}.fseq?replace=${replace}&loop=${loop}`, file, progress))
    toast(`The clip "${name}" is stored.`);
  setText(byId("upload"), "Upload");
}

byId("upload").onclick = () => byId("upload-file").click();
byId("upload-file").onchange = async ({ target }) => {
  const [file] = target.files;
  target.value = ""; // so that the same file can be chosen again
  if (file) await busy(() => send(file))({ target: byId("upload") });
};

onSubmit(byId("record"), async ({ name, target, seconds, wait, loop }) => {
  const replace = await replacing(name);
  if (replace === null) return false;
  const extent = { segments: target ? [target] : null, seconds: Number(seconds) || null };
  const done = await post("record", { name, replace, wait: !!wait, loop: !!loop, ...extent }, PATIENT);
  if (done) byId("under-way").scrollIntoView({ block: "nearest" });
  return done;
});

/** How the last one ended. While one runs, its bar at the top has taken the form's place. */
export function showRecording({ state, name, seconds, message }) {
  const outcome = { saved: `is saved: ${clock(Math.ceil(seconds))}`, failed: "is not saved" }[state];
  const sentences = outcome ? [`"${name}" ${outcome}.`, message && capital(message)] : [];
  setText(byId("recorded"), sentences.filter(Boolean).join(" ").replace(/[^.]$/, "$&."));
  byId("recorded").className = message ? "warn" : "why";
  byId("record").parentNode.hidden = !outcome && state !== "idle";
}
