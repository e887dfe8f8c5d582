// Coming from WLED: its files are chosen, the outcome is read, and then it is saved like any edit.

import { bytes } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useEffect, useRef, useState } from "../../../vendor/hooks.js";
import { leaveAfter, linkTo } from "../address.js";
import { Choices, Form } from "../fields.js";
import { file, readFile } from "../file.js";
import { FileButton } from "../file-button.js";
import { asRefusal, fetchJson } from "../requests.js";
import { saveText } from "../save.js";
import { problemNotice } from "../save-dialog.js";
import { addStyles } from "../styles.js";
import { afterTyping } from "../text/after-typing.js";
import { Outcome } from "./outcome.js";

/** @typedef {import("../../../api/types.js").Schema<"WledImport">} Import */
/** @typedef {{name: string, content: string}} Upload */
/** @typedef {{files: Upload[], replace: boolean, outputs: Record<string, string>}} Backup */

await addStyles(new URL("./wled.css", import.meta.url));

const MOST_BYTES = 4 << 20;
const WAYS = [
  { value: "add", label: "Add it beside them", hint: "Nothing that is here changes." },
  {
    value: "replace",
    label: "Replace them",
    hint: "Their segments, scenes, playlists and schedule go too. The history keeps them.",
  },
];

/** @param {import("../sections.js").SectionProps} props */
export function Section({ data }) {
  const [backup, setBackup] = useState(
    /** @type {Backup} */ ({ files: [], replace: false, outputs: {} }),
  );
  const [unread, setUnread] = useState("");
  const { answer, failure, isCurrent } = useImport(backup);
  /** @param {Partial<Backup>} change */
  const set = (change) => setBackup((before) => ({ ...before, ...change }));

  /** A phone may pick only one at a time, so they add up. @param {File[]} picked */
  async function onPick(picked) {
    try {
      const added = await Promise.all(picked.map(asUpload));
      const others = backup.files.filter(({ name }) => !added.some((each) => each.name === name));
      set({ files: [...others, ...added] });
      setUnread("");
    } catch (error) {
      setUnread(error instanceof Error ? error.message : `${error}`);
    }
  }

  async function onSubmit() {
    if (!answer || !isCurrent) return;
    const options = { etag: answer.etag, title: "Apply WLED's backup?" };
    const saving = saveText(answer.text, options);
    await leaveAfter(saving, linkTo("strips"));
    if (!(await saving)) await readFile(); // if it has changed, the import is made anew
  }

  const chosen = backup.files.map((each) => {
    const remove = () => set({ files: backup.files.filter((other) => other !== each) });
    return html`
      <li key=${each.name}>
        <span>${each.name}</span>
        <button class="quiet" aria-label="Leave out ${each.name}" onClick=${remove}>×</button>
      </li>`;
  });
  const way = h(Choices, {
    label: "This gateway already has strips",
    options: WAYS,
    value: backup.replace ? "replace" : "add",
    onChange: (value) => set({ replace: value === "replace", outputs: {} }),
  });
  /** @type {(strip: string, output: string) => void} */
  const onOutput = (strip, output) => set({ outputs: { ...backup.outputs, [strip]: output } });
  const problem = unread || failure;
  return html`
    <p>In WLED, open Config, then Security & Updates, and back up the configuration and the
      presets. Choose both here, with any ledmap or palette files, or a ZIP file of them.</p>
    ${h(FileButton, { label: "Choose WLED's files", multiple: true, isBusy: false, onPick })}
    <ul class="chosen-files" hidden=${!chosen.length}>${chosen}</ul>
    ${chosen.length > 0 && Object.keys(data.strips ?? {}).length > 0 && way}
    <div role="alert" hidden=${!problem}>
      ${problem && problemNotice({ line: null, cause: "This cannot be imported.", cure: problem }, "bad")}
    </div>
    ${!answer && !isCurrent && html`<p class="empty">Reading…</p>`}
    ${
      answer &&
      html`<div class="import" aria-busy=${!isCurrent}>
        ${h(Form, { submit: "Apply", onSubmit }, h(Outcome, { answer, wanted: isCurrent ? {} : backup.outputs, onOutput }))}
      </div>`
    }`;
}

/** The last answer stays until the next has come, so nothing jumps. @param {Backup} backup */
function useImport(backup) {
  const etag = file.value?.etag;
  const [result, setResult] = useState({
    backup,
    etag,
    answer: /** @type {Import | null} */ (null),
    failure: "",
  });
  // Arrow keys in a list of outputs make a choice at every step.
  const asked = useRef({ backup, etag });
  const [imports] = useState(() =>
    afterTyping(async (isWanted) => {
      const made = asked.current;
      const outcome = await fetchImport(made.backup);
      if (isWanted()) setResult({ ...made, ...outcome });
    }),
  );
  useEffect(() => {
    asked.current = { backup, etag };
    imports.ask();
    return imports.cancel;
  }, [imports, backup, etag]);
  return { ...result, isCurrent: result.backup === backup && result.etag === etag };
}

/** @param {Backup} backup */
async function fetchImport(backup) {
  if (!backup.files.length) return { answer: null, failure: "" };
  try {
    const body = JSON.stringify(backup);
    return { answer: await fetchJson("/api/setup/wled", { method: "POST", body }), failure: "" };
  } catch (error) {
    return { answer: null, failure: asRefusal(error).message };
  }
}

/** @type {(picked: File) => Promise<Upload>} */
function asUpload(picked) {
  const { name, size } = picked;
  return new Promise((resolve, reject) => {
    if (size > MOST_BYTES) throw new Error(`${name} has ${bytes(size)}, so it is none of WLED's.`);
    const reader = new FileReader();
    reader.onload = () => resolve({ name, content: `${reader.result}`.split(",")[1] ?? "" });
    reader.onerror = () => reject(new Error(`${name} cannot be read. Choose it again.`));
    reader.readAsDataURL(picked);
  });
}
