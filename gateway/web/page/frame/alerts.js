// The faults and warnings at the top of the page.

import { wasShown } from "../api/requests.js";
import { capital, INPUTS } from "../format.js";
import { html } from "../ui/html.js";

/** @import { Status } from "../state.js" */

/** @typedef {{title: string, texts: string[]}} Alert */

const OPEN_LINES = 3;

/** @type {Record<string, string | undefined>} */
const TITLES = { ...INPUTS, reload: "Not reloaded", state: "Not saving", rdm: "RDM" };

/** @param {string} name */
const titleOf = (name) => TITLES[name] ?? capital(name);

/** @type {(status: Status) => Alert[]} */
export const faultsIn = ({ faults }) =>
  Object.entries(faults).map(([name, text]) => ({ title: titleOf(name), texts: [text] }));

/** @type {(status: Status) => Alert[]} */
export function warningsIn({ inputs, warnings }) {
  const notices = Object.entries(inputs).map(([name, input]) => ({
    title: titleOf(name),
    texts: input.notices.filter((notice) => !wasShown(notice)),
  }));
  return [...notices, { title: "Mapping", texts: warnings }].filter(({ texts }) => texts.length);
}

/** @param {{status: Status}} props */
export function Alerts({ status }) {
  return html`
    <div id="alerts" class="alerts" role="alert">
      ${faultsIn(status).map((alert) => row(alert, "bad"))}
      ${warningsIn(status).map((alert) => row(alert, "warn"))}
    </div>`;
}

/**
 * @param {Alert} alert
 * @param {import("../ui/badge.js").Tone} tone
 */
function row({ title, texts }, tone) {
  const lines = texts.flatMap((text) => text.split("\n"));
  const rest = lines.splice(OPEN_LINES);
  return html`
    <div key=${title} class="alert" data-tone=${tone}>
      <strong>${title}</strong>
      <div>
        <p>${lines.join("\n")}</p>
        <details hidden=${rest.length === 0}>
          <summary>${rest.length} more</summary>
          <p>${rest.join("\n")}</p>
        </details>
      </div>
    </div>`;
}
