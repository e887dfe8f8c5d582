// HTTP requests to the gateway, and how the user learns of their failure.

import { capital } from "../format.js";
import { toast } from "../ui/toast.js";
import { isSignedOut, tokenHeaders } from "./token.js";

/** @import { Answer, Body, GetPath, PostPath, Schema } from "./types.js" */

/** @typedef {(cause: string, status: number) => void} OnRefused */

const TIMEOUT_MS = 5000;
const SHOWN_MS = 65_000;
const SHOWN_LENGTH = 160; // a notice cuts a long cause short

/** For what may wait on a memory card, or on a reload. */
export const NO_TIMEOUT = { signal: null };

/** @type {Map<string, number>} When each refusal's cause was last shown. */
const shownAt = new Map();

/**
 * The gateway keeps a notice of every refusal for a minute. This page's user has seen their own.
 * @param {string} notice
 */
export const wasShown = (notice) =>
  [...shownAt].some(([cause, at]) => performance.now() < at + SHOWN_MS && notice.includes(cause));

/**
 * Paths count from the page, which a proxy may have put into a folder.
 * @param {string} path
 */
export const urlOf = (path) => new URL(`.${path}`, location.href);

/**
 * A page that has signed out asks only whether it needs a token, as the gateway warns of refusals.
 * @param {string} path
 * @param {RequestInit} options
 */
export function request(path, options = {}) {
  if (isSignedOut.peek() && options.method !== "HEAD") return Promise.reject(Error("signed out"));
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  return fetch(urlOf(path), { signal, headers: tokenHeaders(), ...options });
}

/**
 * Gives the response if the gateway did as it was asked. If not, the user has been told why.
 * @param {Promise<Response>} sent
 * @param {OnRefused} onRefused
 */
export async function reportFailure(sent, onRefused = toast) {
  try {
    const response = await sent;
    if (response.ok) return response;
    /** @type {Schema<"Failure">} */
    const { error } = await response.json();
    shownAt.set(error.slice(0, SHOWN_LENGTH), performance.now());
    onRefused(capital(error), response.status);
  } catch {
    toast("The gateway did not answer.");
  }
  return null;
}

/**
 * Gives null on a failure, without a word: the link's own state tells of that.
 * @template {GetPath} Path
 * @param {Path} path
 * @param {Record<string, string | number>} parameters The values for the path's `{names}`.
 * @returns {Promise<Answer<Path> | null>}
 */
export async function get(path, parameters = {}) {
  const filled = path.replace(/{\w+}/g, (name) =>
    encodeURIComponent(parameters[name.slice(1, -1)]),
  );
  try {
    const response = await request(filled);
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

/**
 * Gives whether it was done. If not, the user has been told why.
 * @template {PostPath} Path
 * @param {Path} path
 * @param {Body<Path> | null} fields
 * @param {{signal?: null, onRefused?: OnRefused}} options
 */
export async function post(path, fields, { onRefused, ...options } = {}) {
  const sent = request(path, { method: "POST", body: JSON.stringify(fields ?? {}), ...options });
  return (await reportFailure(sent, onRefused)) !== null;
}
