// The token that requests carry. All of a browser's tabs share it, through local storage.

import { signal } from "../vendor/signals.js";

const KEY = "pixelgate.token";

export const token = signal(storedToken() ?? "");

/** Null if the browser forbids storage. The token then lasts until the page is closed. */
export function storedToken() {
  try {
    return localStorage.getItem(KEY) ?? "";
  } catch {
    return null;
  }
}

/** @param {string} text */
export function setToken(text) {
  token.value = text.trim().replace(/[^ -~]/g, "?"); // a header cannot hold other characters
  try {
    if (token.value) localStorage.setItem(KEY, token.value);
    else localStorage.removeItem(KEY);
  } catch {
    // See storedToken.
  }
}

/** @returns {Record<string, string>} */
export const tokenHeaders = () => (token.value ? { Authorization: `Bearer ${token.value}` } : {});

/** A browser cannot give a WebSocket headers, so the token goes as a subprotocol, in hex. */
export function tokenProtocols() {
  const hex = Array.from(token.value, (letter) => letter.charCodeAt(0).toString(16)).join("");
  return hex ? ["pixelgate", `token.${hex}`] : [];
}
