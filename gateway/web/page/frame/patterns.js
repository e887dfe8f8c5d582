// The test patterns that are running, each with a button that stops it.

import { command } from "../api/commands.js";
import { PATTERNS } from "../format.js";
import { isOffline } from "../state.js";
import { html } from "../ui/html.js";

/** @typedef {import("../api/types.js").Schema<"PatternStatus">} Pattern */

/** @param {{patterns: Pattern[]}} props */
export function RunningPatterns({ patterns }) {
  return html`<div id="patterns" inert=${isOffline.value}>${patterns.map(row)}</div>`;
}

/** @param {Pattern} pattern */
function row({ pattern, segment, strip, pixel, remaining_s }) {
  const target = segment === null ? `strip ${strip}` : `segment ${segment}`;
  const { title, hint } = PATTERNS.get(pattern) ?? {};
  const stop = () => command("/api/pattern", { pattern: "off", segment, strip });
  return html`
    <div key=${target} class="pattern">
      <div>
        <span class="what">${title} on ${target}</span>
        <strong>${pixel === null ? hint : `Pixel ${pixel}`}</strong>
      </div>
      <span class="left">${Math.ceil(remaining_s)} s</span>
      <button onClick=${stop}>Stop</button>
    </div>`;
}
