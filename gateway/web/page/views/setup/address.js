// Places in the Set-up tab. Each has an address, such as #setup/strips/cove, so Back works.

import { signal } from "../../vendor/signals.js";

/** @typedef {{line?: number | null, text?: string}} EditorRequest `text` is an unsaved draft. */

/** What the text editor was last asked to open. */
export const editorRequest = signal(/** @type {EditorRequest | null} */ (null));

/** The address of an entry that is not there yet. No name begins with a space. */
export const NEW = " new";

/** @param {(string | number)[]} place */
export const linkTo = (...place) => ["#setup", ...place.map(encodeURIComponent)].join("/");

/** @param {(string | number)[]} place */
export function go(...place) {
  location.hash = linkTo(...place);
}

/**
 * Goes on from a form once it is saved, unless the user has gone elsewhere meanwhile.
 * @param {Promise<boolean>} saving Gives whether it is saved.
 * @param {string} address It takes the form's place in the browser's history.
 */
export async function leaveAfter(saving, address) {
  const here = location.hash;
  if ((await saving) && location.hash === here) location.replace(address);
}

/** @param {EditorRequest} request */
export function openEditor(request = {}) {
  editorRequest.value = request;
  go("text");
}

/**
 * The reverse of `linkTo`. An address that is no such link gives the tab's first screen.
 * @param {string} address Without its "#".
 */
export function placeOf(address) {
  try {
    return address.split("/").slice(1).map(decodeURIComponent);
  } catch {
    return [];
  }
}
