// The faults and warnings at the top of the page.

import { wasShown } from "../api/requests.js";
import { capital, INPUTS } from "../format.js";
import { isStale } from "../state.js";
import { html } from "../ui/html.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import { signal } from "../vendor/signals.js";

/** @import { Status } from "../state.js" */

/** @typedef {{title: string, texts: string[]}} Alert */

/** @type {Record<string, string | undefined>} */
const TITLES = { ...INPUTS, reload: "Not reloaded", state: "Not saving", rdm: "RDM" };

/** @param {string} name */
const titleOf = (name) => TITLES[name] ?? capital(name);

/** @type {(status: Status) => Alert[]} */
export const faultsIn = ({ faults, strips }) => [
  ...Object.entries(faults).map(([name, text]) => ({ title: titleOf(name), texts: [text] })),
  ...[...strips].flatMap(([title, { fault }]) => (fault ? [{ title, texts: [fault] }] : [])),
];

/** @type {(status: Status) => Alert[]} */
export function warningsIn({ inputs, warnings }) {
  const notices = Object.entries(inputs).map(([name, input]) => ({
    title: titleOf(name),
    texts: input.notices.filter((notice) => !wasShown(notice)),
  }));
  return [...notices, { title: "Mapping", texts: warnings }].filter(({ texts }) => texts.length);
}

/** Whether all of the alerts are shown, and not just the beginning of the first. */
export const areAlertsOpen = signal(false);

/**
 * Alerts come and go by themselves, so their box changes its height only when the user opens it.
 * @param {{status: Status}} props
 */
export function Alerts({ status }) {
  const box = useRef(/** @type {HTMLElement | null} */ (null));
  const isOpen = areAlertsOpen.value;
  const rows = [
    ...faultsIn(status).map((alert) => row(alert, "bad")),
    ...warningsIn(status).map((alert) => row(alert, "warn")),
  ];

  // A reload is the user's doing too, and its reasons may come just after the box has opened.
  useLayoutEffect(() => {
    const list = box.current?.firstElementChild;
    if (isOpen) box.current?.style.setProperty("--open", `${list?.clientHeight}px`);
  }, [isOpen, status.faults.reload]);

  function toggle() {
    box.current?.scrollTo(0, 0);
    areAlertsOpen.value = !isOpen;
  }

  return html`
    <section class="alert-box ${isOpen ? "open" : ""}" aria-label="Faults and warnings">
      <div ref=${box}>
        <div id="alerts" class="alerts" role="alert">${rows}</div>
        ${!rows.length && !isStale.value && html`<p class="empty">No faults or warnings</p>`}
      </div>
      <button class="quiet" aria-expanded=${isOpen} aria-controls="alerts"
        hidden=${!rows.length && !isOpen} onClick=${toggle}>
        ${isOpen ? "Less" : rows.length > 1 ? `All ${rows.length}` : "More"}
      </button>
    </section>`;
}

/**
 * @param {Alert} alert
 * @param {import("../ui/badge.js").Tone} tone
 */
function row({ title, texts }, tone) {
  return html`
    <p key=${title} class="alert" data-tone=${tone}><strong>${title}</strong> ${texts.join("\n")}</p>`;
}
