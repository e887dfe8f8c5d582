// Requests to the gateway, and the token that they carry.

import { element, toast } from "./dom.js";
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

const headers = () => (token ? { Authorization: `Bearer ${token}` } : {});

export function request(path, options = {}) {
  return fetch(path, { signal: AbortSignal.timeout(PATIENCE_MS), headers: headers(), ...options });
}

export function openSocket(path) {
  const url = new URL(path, location.href);
  url.protocol = url.protocol.replace("http", "ws");
  const hex = Array.from(token, (letter) => letter.charCodeAt(0).toString(16)).join("");
  const socket = new WebSocket(url, token ? ["pixelgate", `token.${hex}`] : []);
  socket.binaryType = "arraybuffer";
  return socket;
}

const told = new Map(); // when each cause was last told
const TOLD_MS = 65_000;
const TOLD_LENGTH = 160; // a notice cuts a long cause short

/** The gateway notes every refusal for a minute. This page's user has seen their own already. */
export const wasTold = (notice) =>
  [...told].some(([cause, at]) => performance.now() < at + TOLD_MS && notice.includes(cause));

/**
 * Gives the response if the gateway did as it was asked. If not, the user has been told why,
 * by `refused(cause, status)` where that is given.
 */
export async function ask(path, { refused = toast, send = request, ...options } = {}) {
  try {
    const response = await send(`api/${path}`, options);
    if (response.ok) return response;
    const { error } = await response.json();
    told.set(error.slice(0, TOLD_LENGTH), performance.now());
    refused(capital(error), response.status);
  } catch {
    toast("The gateway did not answer.");
  }
  return null;
}

export const post = (path, fields, options = {}) =>
  ask(path, { method: "POST", body: JSON.stringify(fields), ...options });

const SAVING_MS = 60_000;

/** Saves a file, and gives its response. A plain link could not carry the token. */
export async function download(path, name) {
  const response = await ask(path, { signal: null });
  const blob = await response?.blob().catch(() => toast("The download broke off."));
  if (!blob) return null;
  name ??= response.headers.get("Content-Disposition").match(/filename="(.*)"/)[1];
  const href = URL.createObjectURL(blob);
  Object.assign(element("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
  return response;
}

/** `progress` gets the share that has been sent, which `fetch` cannot tell. */
export function upload(path, file, progress) {
  const send = (url) =>
    new Promise((resolve, reject) => {
      const put = new XMLHttpRequest();
      put.open("PUT", url);
      for (const header of Object.entries(headers())) put.setRequestHeader(...header);
      put.upload.onprogress = ({ loaded, total }) => progress(loaded / (total || 1));
      put.onload = () => resolve(new Response(put.response || null, { status: put.status }));
      put.onerror = reject;
      put.send(file);
    });
  return ask(path, { send });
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
