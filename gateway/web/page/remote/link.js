// A remote's link to the gateway. It asks for its state once a second while it is on the screen.

import { localStore } from "../api/local-store.js";
import { Queue } from "../api/queue.js";
import { headersFor, tokenInAddress } from "../api/token-format.js";
import { capital } from "../format.js";
import { heardAt } from "../ui/use-edit.js";
import { batch, signal } from "../vendor/signals.js";

/** @import { RemoteState, Thumbnails } from "./types.js" */

const EVERY_MS = 1000;
const TIMEOUT_MS = 4000;
const FAILURE_SHOWN_MS = 8000;
const REFUSALS = [401, 403, 404];

export const linkState = signal(
  /** @type {"connecting" | "connected" | "lost" | "refused"} */ ("connecting"),
);
export const state = signal(/** @type {RemoteState | null} */ (null));
export const thumbnails = signal(/** @type {Thumbnails | null} */ (null));

/** Why the last command was not carried out. */
export const failure = signal("");

/** Each remote has a token of its own, apart from the dashboard's. */
const store = localStore(`pixelgate.token ${location.pathname}`);
const commands = new Queue();

/** @type {string[]} The token in use, then any to fall back on. */
let tokens = [];
let attempt = 0;
let timer = 0;
let failureTimer = 0;
let thumbnailsRevision = 0;

/** Tries the address's token first. An old link must not shut out a phone that has a good one. */
export function connect() {
  const known = [tokenInAddress(), tokens[0], store.read()];
  tokens = [...new Set(known.flatMap((each) => each || []))];
  linkState.value = "connecting";
  refresh();
}

/**
 * @param {string} verb
 * @param {object} fields
 * @param {string} [setting] A newer value of a setting replaces one that still waits.
 */
export function command(verb, fields, setting) {
  commands.add(async () => {
    const cause = await request(`../api/${verb}`, { method: "POST", body: JSON.stringify(fields) })
      .then(async (response) => (response.ok ? "" : capital((await response.json()).error)))
      .catch(() => "The gateway did not answer.");
    failure.value = cause;
    clearTimeout(failureTimer);
    failureTimer = setTimeout(() => {
      failure.value = "";
    }, FAILURE_SHOWN_MS);
    refresh();
  }, setting);
}

/** @type {(path: string, options?: RequestInit) => Promise<Response>} */
const request = (path, options) =>
  fetch(path, {
    headers: headersFor(tokens[0] ?? ""),
    signal: AbortSignal.timeout(TIMEOUT_MS),
    ...options,
  });

/** @param {string} part */
async function read(part) {
  try {
    const response = await request(`${location.pathname}/${part}`);
    return { answer: response.ok && (await response.json()), status: response.status };
  } catch {
    return { answer: null, status: 0 };
  }
}

async function refresh() {
  clearTimeout(timer);
  const mine = ++attempt;
  if (document.hidden) return;
  const { answer, status } = await read("state");
  if (mine !== attempt) return;
  if (REFUSALS.includes(status)) {
    fallBack();
    return;
  }
  if (answer) take(answer);
  else linkState.value = "lost";
  timer = setTimeout(refresh, EVERY_MS);
}

/** With no token left it stops asking, since the gateway takes each refusal for a guess. */
function fallBack() {
  tokens.shift();
  if (tokens.length) refresh();
  else {
    linkState.value = "refused";
    state.value = null;
  }
}

/** @param {RemoteState} fresh */
function take(fresh) {
  if (linkState.value !== "connected" && tokens.length) keep(tokens[0]);
  batch(() => {
    state.value = fresh;
    heardAt.value = performance.now();
    linkState.value = "connected";
  });
  if (fresh.revision !== thumbnailsRevision) readThumbnails(fresh.revision);
}

/**
 * The token stays in the address too: an iPhone's home screen gets that, but not the storage.
 * @param {string} token
 */
function keep(token) {
  store.write(token);
  const hash = `#token=${encodeURIComponent(token)}`;
  if (location.hash !== hash) history.replaceState(null, "", hash);
}

/** @param {number} revision */
async function readThumbnails(revision) {
  thumbnailsRevision = revision;
  const { answer } = await read("thumbnails");
  if (revision !== thumbnailsRevision) return;
  if (answer) thumbnails.value = answer;
  else thumbnailsRevision = 0;
}
