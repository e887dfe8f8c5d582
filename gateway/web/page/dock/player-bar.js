// The bar of one player, which pauses, resumes, stops and scrubs it.

import { command, seek } from "../api/commands.js";
import { clock, joined, percent } from "../format.js";
import { h, html } from "../ui/html.js";
import { useEdit } from "../ui/use-edit.js";
import { useElapsed } from "../ui/use-elapsed.js";
import { useSignal } from "../vendor/signals.js";
import { Bar, IconButton } from "./bar.js";

/** @typedef {import("../api/types.js").Schema<"PlayingStatus">} Playing */

const TICK_MS = 250;
const FINE_BELOW_S = 20; // an arrow key moves a shorter clip by tenths, and others by seconds

/** @param {{playing: Playing, dark: string, receivedAt: number}} props */
export function PlayerBar({ playing, dark, receivedAt }) {
  const { player, name, step, clip, scene, loop, paused, timecode } = playing;
  const of = player === "main" ? "playing" : player;
  const state = timecode ? (paused ? "Held" : "Timecode") : paused ? "Paused" : "Playing";
  const detail = joined([
    player !== "main" && `on ${player}`,
    step !== null && `step ${step}: ${clip ?? `scene ${scene}`}`,
    loop && "loops",
  ]);
  return h(Bar, {
    label: `Player ${player}`,
    tone: paused || dark ? "warn" : "look",
    first: html`
      <span class="badge">${state}</span>
      <strong>${name}</strong>
      <span class=${dark ? "rest warn" : "rest why"}>${dark || detail}</span>`,
    second: h(Scrubber, { key: `${name} ${step}`, playing, receivedAt }),
    buttons: [
      h(IconButton, {
        icon: paused ? "resume" : "pause",
        label: `${paused ? "Resume" : "Pause"} ${of}`,
        disabled: timecode,
        action: () => command(paused ? "/api/resume" : "/api/pause", { player }),
      }),
      h(IconButton, {
        icon: "stop",
        label: `Stop ${of}`,
        action: () => command("/api/stop", { player }),
      }),
    ],
  });
}

/**
 * The show jumps once, when the finger lifts, so that the audience sees no search.
 * @param {{playing: Playing, receivedAt: number}} props
 */
function Scrubber({ playing, receivedAt }) {
  const { player, name, seconds: length, position_s, paused, timecode } = playing;
  const running = position_s + useElapsed(receivedAt, paused ? null : TICK_MS);
  const { shown, hold } = useEdit(Math.min(running, length ?? running));
  const dragged = useSignal(/** @type {number | null} */ (null));
  const position = dragged.value ?? shown;
  const times = [clock(position), !!length && clock(Math.ceil(length))];

  /** @param {import("../ui/types.js").EventOn<HTMLInputElement>} event */
  function onInput({ currentTarget }) {
    dragged.value = currentTarget.valueAsNumber;
  }

  function onRelease() {
    if (dragged.value === null) return;
    seek(player, dragged.value);
    hold(dragged.value);
    dragged.value = null;
  }

  return html`
    <input type="range" aria-label="Position in ${name}" aria-valuetext=${joined(times, " of ")}
      min="0" max=${length ?? 0} step=${(length ?? 0) < FINE_BELOW_S ? 0.1 : 1}
      value=${`${position}`} disabled=${timecode || !length}
      style=${{ "--fill": percent(length ? position / length : 0) }}
      onInput=${onInput} onChange=${onRelease} onPointerUp=${onRelease} onBlur=${onRelease} />
    <time>${joined(times, " / ")}</time>`;
}
