// The inspector's notes on what will pass: an overlay, and a look that was set for a time.

import { command } from "../api/commands.js";
import { clock } from "../format.js";
import { html } from "../ui/html.js";

/** @param {{target: string, state: import("../api/types.js").Schema<"SegmentStatus">}} props */
export function Passing({ target: segment, state: { overlay, returns_in_s } }) {
  const what = overlay?.look.effect === "off" ? "a colour" : overlay?.look.effect;
  const until = overlay?.remaining_s
    ? `for another ${clock(overlay.remaining_s)}`
    : "until it is ended";
  const covered = html`
    <p id="overlay" class="note">
      ${`An overlay shows ${what} ${until}. `}
      <button class="plain" onClick=${() => command("/api/overlay", { segment, on: false })}>
        End the overlay
      </button>
    </p>`;
  const returning = html`
    <p id="returning" class="note">
      ${`The earlier look comes back in ${clock(returns_in_s ?? 0)}. `}
      <button class="plain" onClick=${() => command("/api/look", { segment, for: 0 })}>
        Keep this one
      </button>
    </p>`;
  return [overlay && covered, returns_in_s !== null && returning];
}
