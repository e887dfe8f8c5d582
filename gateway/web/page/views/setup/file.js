// The mapping file, as the page last read it.

import { useLayoutEffect } from "../../vendor/hooks.js";
import { signal } from "../../vendor/signals.js";
import { openEditor } from "./address.js";
import { asRefusal, fetchJson, send } from "./requests.js";

/** @import { Refusal } from "./requests.js" */

/**
 * @typedef {object} MappingFile
 * @property {string} text
 * @property {string} etag
 * @property {import("./sections.js").Data | null} data Null if the text is not YAML.
 * @property {Refusal | null} problem Why it is not.
 */

export const file = signal(/** @type {MappingFile | null} */ (null));

/** Why the last attempt to read it failed. */
export const readFailure = signal("");

let openForms = 0;
let begun = 0;
let newest = 0;

export async function readFile(isStillWanted = () => true) {
  const mine = ++begun;
  try {
    const read = await fetchFile();
    if (mine < newest || !isStillWanted()) return;
    newest = mine;
    if (read.etag !== file.value?.etag) file.value = read;
    readFailure.value = "";
  } catch (error) {
    readFailure.value = asRefusal(error).message;
  }
}

/** Follows a change made elsewhere, unless a form holds a draft of the version before. */
export async function refreshFile() {
  const isFree = () => openForms === 0;
  if (isFree()) await readFile(isFree);
}

/** Keeps `refreshFile` from changing the file while a component is in the page. */
export function useHeldFile() {
  useLayoutEffect(() => {
    openForms++;
    return () => {
      openForms--;
    };
  }, []);
}

/** Opens the text editor at an entry. @param {import("./save.js").Path} find */
export async function openEditorAt(find) {
  const body = JSON.stringify({ text: file.value?.text, find });
  const found = await fetchJson("/api/mapping/edit", { method: "POST", body }).catch(asRefusal);
  openEditor({ line: found.line });
}

/** @returns {Promise<MappingFile>} */
async function fetchFile() {
  const response = await send("/api/mapping");
  // `response.text()` would drop a byte order mark.
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(await response.arrayBuffer());
  const etag = response.headers.get("ETag") ?? "";
  try {
    const body = JSON.stringify({ text, edits: [] });
    const { data } = await fetchJson("/api/mapping/edit", { method: "POST", body });
    return { text, etag, data, problem: null };
  } catch (error) {
    if (asRefusal(error).status !== 422) throw error;
    return { text, etag, data: null, problem: asRefusal(error) };
  }
}
