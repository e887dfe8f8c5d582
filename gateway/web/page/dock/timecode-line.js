// The dock's lowest line, in a mapping that uses timecode: the time, its lock and its source.

import { INPUTS, joined } from "../format.js";
import { Badge } from "../ui/badge.js";
import { h, html } from "../ui/html.js";
import { useElapsed } from "../ui/use-elapsed.js";

/** @typedef {NonNullable<import("../state.js").Status["timecode"]>} Timecode */

const TICK_MS = 100;

/** @type {Record<Timecode["state"], import("../ui/badge.js").BadgeProps>} */
const STATES = {
  waiting: { text: "No timecode", tone: "" },
  locked: { text: "Locked", tone: "good" },
  freewheeling: { text: "Freewheeling", tone: "warn" },
  holding: { text: "Holding", tone: "warn" },
};

/** @param {Timecode & {receivedAt: number}} props */
export function TimecodeLine({ state, time, seconds, fps, source, sender, next_cue, receivedAt }) {
  const isRunning = state === "locked" || state === "freewheeling";
  const elapsed = useElapsed(receivedAt, isRunning ? TICK_MS : null);
  const shown =
    elapsed && seconds !== null && seconds >= 0 && fps ? label(seconds + elapsed, fps) : time;
  const facts = [
    source && (INPUTS[source] ?? source.toUpperCase()),
    !!fps && `${fps} fps`,
    sender,
    next_cue && `next at ${next_cue.at}: ${next_cue.does}`,
  ];
  return html`
    <p id="timecode" class="line timecode">
      <code role="timer" aria-label="Timecode">${shown ?? "--:--:--:--"}</code>
      ${h(Badge, STATES[state])}
      <span class="rest why">${joined(facts)}</span>
    </p>`;
}

/**
 * As SMPTE 12M counts. At 29.97, each minute but every tenth skips its first two frame numbers.
 * @param {number} seconds
 * @param {number} fps
 */
export function label(seconds, fps) {
  const perSecond = Math.round(fps);
  const drops = perSecond !== fps;
  let frame = Math.floor(seconds * (drops ? 30 / 1.001 : fps));
  if (drops) {
    const [inTenMinutes, inShortMinute] = [17982, 1798];
    const minutes = Math.floor(Math.max((frame % inTenMinutes) - 2, 0) / inShortMinute);
    frame += 2 * (9 * Math.floor(frame / inTenMinutes) + minutes);
  }
  const whole = frame / perSecond;
  const [hh, mm, ss, ff] = [
    (whole / 3600) % 24,
    (whole / 60) % 60,
    whole % 60,
    frame % perSecond,
  ].map((part) => `${Math.floor(part)}`.padStart(2, "0"));
  return `${hh}:${mm}:${ss}${drops ? ";" : ":"}${ff}`;
}
