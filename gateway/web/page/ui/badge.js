// A word on a coloured ground, which tells a state.

import { capital, INPUTS, isLive } from "../format.js";
import { html } from "./html.js";

/** @typedef {"" | "good" | "warn" | "bad" | "look" | "sleep"} Tone */
/** @typedef {{text: string, tone: Tone, id?: string, title?: string}} BadgeProps */

/** @param {BadgeProps} props */
export function Badge({ text, tone, id, title }) {
  return html`<span id=${id} class="badge" data-tone=${tone} title=${title}>${text}</span>`;
}

/**
 * The badge for whoever drives a segment.
 * @param {import("../api/types.js").Schema<"SegmentStatus">} segment
 * @returns {BadgeProps}
 */
export function ownerBadge({ owner, look }) {
  if (isLive(owner)) return { text: INPUTS[owner], tone: "good" };
  if (owner === "look") return look.on ? { text: "Look", tone: "look" } : { text: "Off", tone: "" };
  return { text: capital(owner), tone: owner === "clip" ? "look" : "warn" };
}
