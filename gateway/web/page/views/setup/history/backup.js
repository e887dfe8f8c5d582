// The one download that holds a gateway, and its restore.

import { download } from "../../../api/files.js";
import { bytes } from "../../../format.js";
import { useBusy } from "../../../ui/busy.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { Form } from "../fields.js";
import { readFile } from "../file.js";
import { FileButton } from "../file-button.js";
import { asRefusal, fetchJson } from "../requests.js";
import { problemNotice, show } from "../save-dialog.js";

/** @import { Markup } from "../../../ui/types.js" */

/** The flags that a refusal may ask for, each with what the user must then tick. */
const CONSENTS = {
  raise_limits: "The power supply and its wires can carry this",
  fork: "I will restore it on the other gateways too",
};
const NO_ANSWER =
  "It may have been restored all the same. The history shows whether the mapping has changed.";

export function Section() {
  const { isBusy, run } = useBusy();
  const [outcome, setOutcome] = useState(/** @type {Markup} */ (null));

  /** @param {File[]} files */
  async function onPick([zip]) {
    setOutcome(null);
    if (!(await agreeToRestore(zip))) return;
    setOutcome(html`<p class="why">Restoring ${zip.name}… Keep this page open.</p>`);
    await run(async () => setOutcome(await restore(zip, {})));
  }

  const contents = html`
    <p>One file holds the mapping, the files that it names, saved scenes, stored clips and the
      present looks. It holds no token or password.</p>`;
  return html`
    <div class="card">
      ${h(Form, { submit: "Download a backup", onSubmit: () => download("/api/backup") }, contents)}
    </div>
    <div class="card stack">
      <p>To move to a new SD card, install pixelgate on it, and restore the backup there.</p>
      ${h(FileButton, { label: "Restore a backup", isBusy, onPick })}
      <div role="status">${outcome}</div>
    </div>`;
}

/** @param {File} zip */
function agreeToRestore(zip) {
  const body = html`
    <p>${zip.name}, ${bytes(zip.size)}</p>
    <ul>
      <li>It replaces the whole mapping and the present looks. The history keeps the old mapping.</li>
      <li>Its saved scenes and stored clips replace those of the same names. Others stay.</li>
      <li>This gateway keeps its own address, tokens and remotes.</li>
    </ul>`;
  return show({ title: "Restore this backup?", body, yes: "Restore", no: "Cancel" });
}

/**
 * Gives what to tell the user.
 * @param {File} zip
 * @param {Record<string, string>} flags
 * @returns {Promise<Markup>}
 */
async function restore(zip, flags) {
  try {
    const path = `/api/restore?${new URLSearchParams(flags)}`;
    /** @type {{notes: string[]}} */
    const { notes } = await fetchJson(path, { method: "POST", body: zip });
    await readFile();
    return html`
      <div class="notice" data-tone="good">
        <p>Restored, and running.</p>
        ${notes.map((note) => html`<p class="why">${note}</p>`)}
      </div>`;
  } catch (error) {
    const { status, message } = asRefusal(error);
    for (const [flag, promise] of Object.entries(CONSENTS)) {
      const [risks, cure] = message.split(`Add ?${flag}=true`);
      if (status !== 409 || cure === undefined) continue;
      const body = html`
        ${problemNotice({ line: null, cause: risks.trim(), cure: "" }, "warn")}
        <label class="choice"><input type="checkbox" required /> ${promise}</label>`;
      if (!(await show({ title: "Restore it anyway?", body, yes: "Restore", no: "Cancel" }))) {
        return html`<p class="why">Nothing was restored.</p>`;
      }
      return restore(zip, { ...flags, [flag]: "true" });
    }
    const cure = status ? "Nothing was restored, and the lights go on as before." : NO_ANSWER;
    return problemNotice({ line: null, cause: message, cure }, "bad");
  }
}
