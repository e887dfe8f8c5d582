// The unsaved text. The browser keeps it through a wrong tap, a reload and a closed tab.

import { localStore } from "../../../api/local-store.js";

/** @typedef {{base: string, text: string}} Draft `base` is the file that it was made from. */

const store = localStore(`pixelgate.draft ${location.pathname}`);

/** @type {Draft | null} Also in memory, for a browser that has no room or forbids storing. */
let latest = null;

/** @returns {Draft | null} */
export const keptDraft = () => latest ?? JSON.parse(store.read() || "null");

/** @param {Draft} draft */
export function keepDraft(draft) {
  latest = draft.text === draft.base ? null : draft;
  store.write(latest ? JSON.stringify(latest) : "");
}
