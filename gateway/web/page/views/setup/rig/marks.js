// Lights runs of a real strip while a screen is open, with the test pattern `marks`.

import { Queue } from "../../../api/queue.js";
import { post } from "../../../api/requests.js";
import { layoutCount } from "../../../state.js";
import { html } from "../../../ui/html.js";
import { useEffect } from "../../../vendor/hooks.js";

/** @typedef {{first: number, last: number, leds: string}} Mark */

// The pattern outlasts a walk to the strip's end with the phone locked, and then ends by itself.
const LASTS_S = 180;
const RENEW_MS = 30_000;

const patterns = new Queue();

/** @type {(strip: string, marks: Mark[] | null) => Promise<void>} */
function light(strip, marks) {
  const send = () =>
    marks
      ? post("/api/pattern", { pattern: "marks", strip, marks, seconds: LASTS_S })
      : post("/api/pattern", { pattern: "off", strip }, { onRefused() {} }); // it may be gone
  return patterns.add(send, strip);
}

/**
 * @param {string} strip
 * @param {Mark[] | null} marks Null leaves the strip to the show.
 */
export function useMarks(strip, marks) {
  const wanted = marks && JSON.stringify(marks);
  const isShowing = wanted !== null;
  const layouts = layoutCount.value; // a reload may end the pattern
  useEffect(() => {
    if (!wanted) return undefined;
    const send = () => light(strip, JSON.parse(wanted));
    send();
    const timer = setInterval(send, RENEW_MS);
    return () => clearInterval(timer);
  }, [strip, wanted, layouts]);
  useEffect(() => (isShowing ? () => light(strip, null) : undefined), [strip, isShowing]);
}

/** @param {{status: import("../../../state.js").Status}} props */
export function DarkNotice({ status }) {
  if (!status.blackout && status.master >= 0.25) return null;
  const cure = status.blackout ? "Turn Blackout off" : "Raise the master";
  return html`<p class="notice" data-tone="warn">${cure}, at the top, to see the strip lit.</p>`;
}

/**
 * Like `useMarks`, for any strip of the mapping. One with no colours shows only the blue runs,
 * and another gateway's shows nothing.
 * @param {import("../../../rig/rig.js").Rig} rig
 * @param {{name: string, order: string}} strip
 * @param {Mark[] | false} marks
 */
export function useBoundMarks(rig, { name, order }, marks) {
  const isHere = rig.strips.some((each) => each.name === name);
  const all = isHere && marks ? marks : null;
  const inWhite = all?.filter(({ leds }) => leds === "B").map((run) => ({ ...run, leds: "W" }));
  useMarks(name, order.includes("R") ? all : (inWhite ?? null));
}
