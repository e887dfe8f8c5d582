// The bar of a recording, and the words for how one has ended.

import { NO_TIMEOUT, post } from "../api/requests.js";
import { capital, clock, joined } from "../format.js";
import { h, html } from "../ui/html.js";
import { toast } from "../ui/toast.js";
import { useEffect, useRef } from "../vendor/hooks.js";
import { Bar, IconButton } from "./bar.js";

/** @typedef {import("../api/types.js").Schema<"Recording">} Recording */

/** @type {Partial<Record<Recording["state"], string>>} Those in which it is busy. */
export const RECORDER_STATES = {
  waiting: "Waiting for light",
  recording: "Recording",
  saving: "Saving",
};

/** @param {Recording} props */
export function RecordingBar({ state, name, seconds, most_seconds: most }) {
  const action = () => post("/api/record", { stop: true }, NO_TIMEOUT);
  return h(Bar, {
    label: "Recording",
    tone: state === "recording" ? "bad" : "warn",
    first: html`<span class="badge">${RECORDER_STATES[state]}</span><strong>${name}</strong>`,
    second: html`
      <progress aria-label="Progress of recording" max=${most || 1} value=${most ? seconds : 0} />
      <time>${joined([clock(seconds), !!most && clock(Math.ceil(most))], " / ")}</time>`,
    buttons: h(IconButton, { icon: "stop", label: "Stop recording", action }),
  });
}

/**
 * Empty until a recording has ended.
 * @param {Recording} recording
 */
export function outcome({ state, name, seconds, message }) {
  if (state !== "saved" && state !== "failed") return "";
  const result = state === "saved" ? `is saved: ${clock(Math.ceil(seconds))}` : "is not saved";
  return joined([`"${name}" ${result}.`, message && capital(message)], " ").replace(/[^.]$/, "$&.");
}

/**
 * Tells of a recording's end on whichever tab is showing, but not of one from before the visit.
 * @param {Recording | undefined} recording
 */
export function useOutcomeToast(recording) {
  const text = recording && outcome(recording);
  const earlier = useRef(text);
  useEffect(() => {
    if (text && earlier.current !== undefined) toast(text);
    earlier.current = text;
  }, [text]);
}
