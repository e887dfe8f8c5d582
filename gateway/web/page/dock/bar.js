// One of the dock's bars: two lines, with buttons at their right.

import { html } from "../ui/html.js";

/** @typedef {import("../ui/types.js").Markup} Markup */

const ICONS = {
  pause: "M4 3h3v10H4zM9 3h3v10H9z",
  resume: "M4.5 2.5v11l9-5.5z",
  stop: "M3.5 3.5h9v9h-9z",
};

/**
 * @param {object} props
 * @param {string} props.label
 * @param {import("../ui/badge.js").Tone} props.tone
 * @param {Markup} props.first
 * @param {Markup} props.second
 * @param {Markup} props.buttons
 */
export function Bar({ label, tone, first, second, buttons }) {
  return html`
    <div class="activity" role="group" aria-label=${label} data-tone=${tone}>
      <p class="line">${first}</p>
      <div class="line">${second}</div>
      <div class="transport">${buttons}</div>
    </div>`;
}

/** @param {{icon: keyof ICONS, label: string, action: () => void, disabled?: boolean}} props */
export function IconButton({ icon, label, action, disabled }) {
  return html`
    <button aria-label=${label} title=${label} disabled=${disabled} onClick=${action}>
      <svg viewBox="0 0 16 16" aria-hidden="true"><path d=${ICONS[icon]} /></svg>
    </button>`;
}
