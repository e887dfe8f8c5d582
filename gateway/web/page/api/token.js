// The token that requests carry. All of a browser's tabs share it, through local storage.

import { signal } from "../vendor/signals.js";
import { localStore } from "./local-store.js";
import { headersFor, tidyToken } from "./token-format.js";

const store = localStore("pixelgate.token");

/** Null if the browser forbids storage. */
export const storedToken = store.read;

export const token = signal(storedToken() ?? "");

/** From signing out until there is another token, or the gateway turns out to need none. */
export const isSignedOut = signal(false);

/** @param {string} text */
export function setToken(text) {
  isSignedOut.value = tidyToken(text) === "";
  token.value = tidyToken(text);
  store.write(token.value);
}

export const tokenHeaders = () => headersFor(token.value);

/** A browser cannot give a WebSocket headers, so the token goes as a subprotocol, in hex. */
export function tokenProtocols() {
  const hex = Array.from(token.value, (letter) => letter.charCodeAt(0).toString(16)).join("");
  return hex ? ["pixelgate", `token.${hex}`] : [];
}
