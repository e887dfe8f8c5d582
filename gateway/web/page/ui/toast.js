// A message that shows in the dock for a few seconds.

import { signal } from "../vendor/signals.js";
import { html } from "./html.js";

const SHORTEST_MS = 5000;
const READING_MS = 80; // for each letter

const message = signal("");
let timer = 0;

/** @param {string} text */
export function toast(text) {
  message.value = text;
  clearTimeout(timer);
  timer = setTimeout(clear, Math.max(SHORTEST_MS, text.length * READING_MS));
}

function clear() {
  message.value = "";
}

export function Toast() {
  const shown = html`
    <p>${message.value}</p>
    <button class="quiet" aria-label="Dismiss" onClick=${clear}>×</button>`;
  return html`<div id="toast" class="toast" role="status">${message.value ? shown : null}</div>`;
}
