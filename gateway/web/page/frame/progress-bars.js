// The bars for what is playing and what is being recorded, which every tab shows.

import { command } from "../api/commands.js";
import { NO_TIMEOUT, post } from "../api/requests.js";
import { clock, joined } from "../format.js";
import { isOffline } from "../state.js";
import { h, html } from "../ui/html.js";

/** @import { Schema } from "../api/types.js" */

/** @type {Partial<Record<Schema<"Recording">["state"], string>>} Those in which it is busy. */
export const RECORDER_STATES = {
  waiting: "Waiting for light",
  recording: "Recording",
  saving: "Saving",
};

/** @param {{status: import("../state.js").Status}} props */
export function ProgressBars({ status: { playing, recording } }) {
  return html`
    <div id="under-way" class="under-way" inert=${isOffline.value}>
      ${playing && h(PlayingBar, playing)}
      ${h(RecordingBar, recording)}
    </div>`;
}

/** @param {Schema<"PlayingStatus">} props */
function PlayingBar({ name, step, clip, scene, loop, seconds, position_s }) {
  return h(Bar, {
    activity: "playing",
    state: "Playing",
    tone: "look",
    name,
    detail: joined([step !== null && `step ${step}: ${clip ?? `scene ${scene}`}`, loop && "loops"]),
    position: position_s,
    length: seconds,
    stop: () => command("/api/stop", {}),
  });
}

/** @param {Schema<"Recording">} props */
function RecordingBar({ state, name, seconds, most_seconds }) {
  const title = RECORDER_STATES[state];
  if (!title) return null;
  return h(Bar, {
    activity: "recording",
    state: title,
    tone: state === "recording" ? "bad" : "warn",
    name,
    position: seconds,
    length: most_seconds,
    stop: () => post("/api/record", { stop: true }, NO_TIMEOUT),
  });
}

/**
 * @param {object} props
 * @param {string} props.activity
 * @param {string} props.state
 * @param {import("../ui/badge.js").Tone} props.tone
 * @param {string | null} props.name
 * @param {string} [props.detail]
 * @param {number} props.position In seconds, as is the length.
 * @param {number | null} props.length
 * @param {() => void} props.stop
 */
function Bar({ activity, state, tone, name, detail, position, length, stop }) {
  const time = clock(position) + (length ? ` of ${clock(Math.ceil(length))}` : "");
  return html`
    <div class="card" data-tone=${tone}>
      <p>
        <span class="badge">${state}</span>
        <strong>${name}</strong>
        <span class="why">${detail}</span>
        <time class="why">${time}</time>
      </p>
      <button aria-label="Stop ${activity}" onClick=${stop}>Stop</button>
      <progress aria-label="Progress of ${activity}" hidden=${!length} max=${length || 1}
        value=${position}></progress>
    </div>`;
}
