// The link to the gateway: its two WebSockets, and signing in and out.
// The link comes back by itself, and a hidden tab has none.

import { previewOver, requestPicture, showPicture } from "../leds/preview.js";
import { Rig } from "../rig/rig.js";
import { selectAgainIn } from "../rig/selection.js";
import { indexStatus, isStale, layoutCount, linkState, rig, status } from "../state.js";
import { toast } from "../ui/toast.js";
import { heardAt } from "../ui/use-edit.js";
import { batch, signal } from "../vendor/signals.js";
import { request, urlOf } from "./requests.js";
import { isSignedOut, setToken, storedToken, token, tokenProtocols } from "./token.js";
import { headersFor } from "./token-format.js";

/** @import { Layout } from "../rig/layout.js" */
/** @import { Answer } from "./types.js" */

const RETRY_MS = [250, 500, 1000, 2000];
const REFUSALS = [401, 403]; // a remote's token gets 403
const ROLES = ["remote", "control", "edit"];
const SILENCE_MS = 6000; // the status comes at least once a second

export const isTokenRefused = signal(false);

/** @type {WebSocket[]} */
let sockets = [];
let attempt = 0;
let failures = 0;
let timer = 0;
let layoutText = "";
let version = "";
let offered = "";

export async function connect() {
  close();
  if (document.hidden) {
    linkState.value = "connecting";
    return;
  }
  const mine = attempt;
  const next = await probe().catch(() => retry);
  if (mine === attempt) next();
}

/** @param {string} text */
export function signIn(text) {
  setToken(text);
  isTokenRefused.value = false;
  if (linkState.value === "connected") linkState.value = "connecting";
  connect();
}

/**
 * Takes a link's token, unless the gateway refuses it or the present one can do more.
 * @param {string} text
 */
export function offerToken(text) {
  offered = text;
  connect();
}

export const signOut = () => signIn("");

/** Gives what to do next. A refused WebSocket would not tell the page why. */
async function probe() {
  if (offered) await weighOffer();
  // The gateway warns of every refusal, so a page that has no token first asks if it needs one.
  if (!token.value) {
    const page = await request("/", { method: "HEAD", cache: "no-store" });
    if (page.headers.get("WWW-Authenticate") === "Bearer") return lock;
  }
  const response = await request("/api/status", { method: "HEAD" });
  if (REFUSALS.includes(response.status)) return lock;
  return response.ok ? open : retry;
}

async function weighOffer() {
  const text = offered;
  if (token.value && text !== token.value) {
    const rank = await rankOf(text);
    const isWorse = rank < ROLES.indexOf("control") || rank < (await rankOf(token.value));
    if (text !== offered) return;
    if (isWorse) {
      offered = "";
      toast("The link's token is old, or allows less, so the earlier one is kept.");
      return;
    }
  }
  offered = "";
  setToken(text);
}

/**
 * Its place among the roles, or -1. It fails if the gateway does not answer.
 * @param {string} text
 */
async function rankOf(text) {
  const response = await request("/dashboard/access", { headers: headersFor(text) });
  return response.status === 401 ? -1 : ROLES.indexOf((await response.json()).role);
}

function lock() {
  layoutText = "";
  batch(() => {
    linkState.value = "locked";
    isTokenRefused.value = token.value !== "";
    status.value = rig.value = null;
  });
}

function open() {
  isSignedOut.value = false;
  const [events, preview] = ["/api/events", "/dashboard/preview"].map(openSocket);
  sockets = [events, preview];
  /** @param {MessageEvent<string>} message */
  events.onmessage = ({ data }) => takeStatus(data);
  /** @param {MessageEvent<string | ArrayBuffer>} message */
  preview.onmessage = ({ data }) =>
    typeof data === "string" ? takeLayout(data) : showPicture(data);
  previewOver(preview);
  expectStatus();
}

/** @param {string} path */
function openSocket(path) {
  const socket = new WebSocket(urlOf(path).href.replace("http", "ws"), tokenProtocols());
  socket.binaryType = "arraybuffer";
  socket.onclose = retry;
  return socket;
}

/** @param {string} text */
function takeStatus(text) {
  /** @type {{status: Answer<"/api/status">}} */
  const { status: sent } = JSON.parse(text);
  version ||= sent.version;
  if (version !== sent.version) location.reload(); // the gateway was upgraded
  expectStatus();
  status.value = indexStatus(sent);
  heardAt.value = performance.now();
  isStale.value = false;
}

/** @param {string} text */
function takeLayout(text) {
  if (text !== layoutText) {
    /** @type {{layout: Layout}} */
    const { layout } = JSON.parse(text);
    layoutText = text;
    rig.value = new Rig(layout);
    selectAgainIn(rig.value);
  }
  failures = 0;
  linkState.value = "connected";
  layoutCount.value++;
  requestPicture();
}

function expectStatus() {
  clearTimeout(timer);
  timer = setTimeout(retry, SILENCE_MS);
}

function retry() {
  close();
  linkState.value = "lost";
  isStale.value = true;
  timer = setTimeout(connect, RETRY_MS[failures++] ?? RETRY_MS.at(-1));
}

function close() {
  attempt++;
  clearTimeout(timer);
  for (const socket of sockets.splice(0)) {
    socket.onclose = socket.onmessage = null;
    socket.close();
  }
}

function followOtherTabs() {
  const stored = storedToken();
  if (stored !== null && stored !== token.value) signIn(stored);
}

document.addEventListener("visibilitychange", connect);
addEventListener("storage", followOtherTabs);
// A page that the Back button brings back has missed the storage events meanwhile.
addEventListener("pageshow", ({ persisted }) => persisted && followOtherTabs());
