// The Set-up tab's section that hands out each remote's link and QR code.

import { urlOf } from "../../api/requests.js";
import { some } from "../../format.js";
import { h, html } from "../../ui/html.js";
import { toast } from "../../ui/toast.js";
import { useEffect, useRef, useState } from "../../vendor/hooks.js";
import { asRefusal, fetchJson } from "../setup/requests.js";
import { addStyles } from "../setup/styles.js";

/** @typedef {{name: string, buttons: string[], url: string | null, qr: string[]}} Link */
/** @typedef {{remotes: Link[], is_local: boolean}} Links As routes/remote_links.py has them. */

await addStyles(new URL("./remotes.css", import.meta.url));

const QUIET_ZONE = 4; // modules, as the QR standard demands

const EXAMPLE = `web:
  remotes:
    bar:
      token_file: staff-token
      scenes: [lunch, evening]
      dim: [counter]`;

/** @param {import("../setup/sections.js").SectionProps} props */
export function Section({ data }) {
  const [links, setLinks] = useState(/** @type {Links | string} */ ("Loading…"));
  useEffect(() => {
    void data; // it is read again after a reload, which may also change the tokens
    fetchJson(`/dashboard/remote-links?page=${encodeURIComponent(urlOf("/").href)}`)
      .catch((error) => asRefusal(error).message)
      .then(setLinks);
  }, [data]);
  if (typeof links === "string") return html`<p class="empty">${links}</p>`;

  const local = html`
    <p class="notice" data-tone="warn">
      These links work only on the gateway itself. For phones, set web.bind to 0.0.0.0.
    </p>`;
  return html`
    ${links.is_local && links.remotes.length > 0 && local}
    <div class="remotes">${links.remotes.map((link) => h(RemoteCard, { key: link.name, link }))}</div>
    <details class="card remote-help" open=${!links.remotes.length}>
      <summary>Add or change a remote</summary>
      <p>
        Remotes decide who may do what, so they are changed on the gateway itself. There, put a
        token of 12 characters or more into a new file, add lines like these to the mapping, and
        reload. To withdraw a link, change its token.
      </p>
      <pre>${EXAMPLE}</pre>
    </details>`;
}

/** @param {{link: Link}} props */
function RemoteCard({ link: { name, buttons, url, qr } }) {
  const field = useRef(/** @type {HTMLInputElement | null} */ (null));

  /** The Clipboard API needs HTTPS, which few gateways have. */
  function copy() {
    field.current?.select();
    toast(document.execCommand("copy") ? "The link is copied." : "Copy the link from its field.");
  }

  const handOver = html`
    ${h(QrCode, { name, rows: qr })}
    <p>Scan it with the phone, and choose <strong>Add to Home Screen</strong> in its browser.</p>
    <input ref=${field} type="text" readonly aria-label="Link of ${name}" value=${url} />
    <div class="row">
      <button onClick=${copy}>Copy the link</button>
      <a href=${url} target="_blank" rel="noopener">Open the remote</a>
    </div>`;
  return html`
    <section class="card stack" aria-label="Remote ${name}">
      <div>
        <h2>${name}</h2>
        <p class="why">${some(buttons, 8) || "It lists nothing yet."}</p>
      </div>
      ${url ? handOver : html`<p class="bad">Its token cannot be read. The fault at the top says why.</p>`}
    </section>`;
}

/** @param {{name: string, rows: string[]}} props */
function QrCode({ name, rows }) {
  const side = rows.length + 2 * QUIET_ZONE;
  const runs = rows.flatMap((row, y) =>
    [...row.matchAll(/1+/g)].map(
      ({ index, 0: { length } }) => `M${index} ${y}h${length}v1h-${length}z`,
    ),
  );
  return html`
    <svg class="qr" role="img" aria-label="QR code of ${name}"
      viewBox="${-QUIET_ZONE} ${-QUIET_ZONE} ${side} ${side}"><path d=${runs.join("")} /></svg>`;
}
