// The card that downloads the patch in a console's format.

import { download } from "../../api/files.js";
import { capital } from "../../format.js";
import { isOffline } from "../../state.js";
import { BusyButton } from "../../ui/busy.js";
import { h, html } from "../../ui/html.js";
import { useRef, useState } from "../../vendor/hooks.js";

const FORMATS = { mvr: "MVR", gdtf: "GDTF", qlcplus: "QLC+" };

export function ExportsCard() {
  const protocol = useRef(/** @type {HTMLSelectElement | null} */ (null));
  const [warnings, setWarnings] = useState(/** @type {string[]} */ ([]));

  /** @param {string} format */
  async function save(format) {
    const response = await download(`/api/export/${format}?protocol=${protocol.current?.value}`);
    setWarnings(JSON.parse(response?.headers.get("Export-Warnings") ?? "[]"));
  }

  const buttons = Object.entries(FORMATS).map(([format, label]) =>
    h(BusyButton, { label, action: () => save(format) }),
  );
  return html`
    <section class="card">
      <div class="row">
        <h2>Download for a console</h2>
        <div class="actions" inert=${isOffline.value}>
          <select ref=${protocol} id="export-protocol" aria-label="Patches to export">
            <option value="">All patches</option>
            <option value="sacn">sACN</option>
            <option value="artnet">Art-Net</option>
          </select>
          ${buttons}
        </div>
      </div>
      <div id="export-warnings" role="status">
        ${warnings.map((text) => html`<p class="note">${capital(text)}</p>`)}
      </div>
    </section>`;
}
