// Requests to the gateway, and the token that they carry.

import { toast } from "./dom.js";
import { capital } from "./words.js";

const TOKEN_KEY = "pixelgate.token";
const PATIENCE_MS = 5000;

/** A browser may forbid storage. The token then lasts until the page is closed. */
function inStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

let token = inStorage((storage) => storage.getItem(TOKEN_KEY)) ?? "";

export const hasToken = () => token !== "";

export function setToken(text) {
  token = text.trim().replace(/[^ -~]/g, "?"); // a header cannot hold other characters
  inStorage((storage) =>
    token ? storage.setItem(TOKEN_KEY, token) : storage.removeItem(TOKEN_KEY),
  );
}

export function request(path, options = {}) {
  const headers = token ? { Authorization: `Bearer ${token}` } : {};
  return fetch(path, { signal: AbortSignal.timeout(PATIENCE_MS), headers, ...options });
}

export function openSocket(path) {
  const url = new URL(path, location.href);
  url.protocol = url.protocol.replace("http", "ws");
  const hex = Array.from(token, (letter) => letter.charCodeAt(0).toString(16)).join("");
  const socket = new WebSocket(url, token ? ["pixelgate", `token.${hex}`] : []);
  socket.binaryType = "arraybuffer";
  return socket;
}

/** Says whether the gateway did it. If not, the user has been told why. */
export async function post(verb, fields, options = {}) {
  try {
    const body = JSON.stringify(fields);
    const response = await request(`api/${verb}`, { method: "POST", body, ...options });
    if (!response.ok) toast(capital((await response.json()).error));
    return response.ok;
  } catch {
    toast("The gateway did not answer.");
    return false;
  }
}

const waiting = new Map();
let sending = false;

/** Commands go one at a time. Of those that a moving slider makes meanwhile, the last is sent. */
export async function command(verb, fields) {
  const kind = JSON.stringify([verb, fields.segment, fields.strip, Object.keys(fields)]);
  waiting.delete(kind);
  waiting.set(kind, [verb, fields]);
  if (sending) return;
  sending = true;
  for (const [key, next] of waiting) {
    waiting.delete(key);
    if (!(await post(...next))) waiting.clear();
  }
  sending = false;
}
