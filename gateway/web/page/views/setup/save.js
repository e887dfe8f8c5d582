// The one way in which the page changes the mapping: preview, agree, then save and run.

import { toast } from "../../ui/toast.js";
import { file, readFile } from "./file.js";
import { asRefusal, fetchJson, Refusal, send } from "./requests.js";
import { agreeTo, explain } from "./save-dialog.js";

/** @import { Data } from "./sections.js" */
/** @import { Problem } from "./requests.js" */

/** @typedef {(string | number)[]} Path */
/**
 * @typedef {object} Edit
 * @property {"set" | "add" | "remove" | "move" | "rename"} op
 * @property {Path} path
 * @property {unknown} [value]
 * @property {number} [index]
 * @property {string | number} [to]
 */
/**
 * @typedef {object} Preview
 * @property {string} etag
 * @property {string[]} changes
 * @property {string} diff
 * @property {string[]} limits
 * @property {string[]} restarts
 * @property {string[]} other_nodes
 * @property {Problem[]} warnings
 * @property {{status: number, error: string, problems: Problem[]} | null} refusal
 */
/**
 * @typedef {object} SaveOptions
 * @property {string} [title] The dialog's question.
 * @property {string[]} [notes] What else the user should know before agreeing.
 * @property {string[]} [summary] Says all that changes, in plainer words than the gateway has.
 * @property {boolean} [isAgreed] The screen has said what will change, so the dialog opens only
 *   for a raised limit or a shared mapping.
 */

const CHANGED = 412;

/**
 * Gives whether the edits are saved and running. If not, the user has declined or been told why.
 * @param {Edit[]} edits
 * @param {SaveOptions} options
 * @returns {Promise<boolean>}
 */
export async function saveEdits(edits, options = {}) {
  const base = file.value;
  if (!base) return false;
  let text;
  try {
    const body = JSON.stringify({ text: base.text, edits });
    ({ text } = await fetchJson("/api/mapping/edit", { method: "POST", body }));
    return await save(text, base.etag, options);
  } catch (error) {
    const refusal = asRefusal(error);
    if (refusal.status === CHANGED) {
      await readFile();
      const now = file.value;
      const isApart = edits.every((edit) => touched(base.data, edit) === touched(now?.data, edit));
      if (now !== base && isApart) return saveEdits(edits, options);
    }
    await explain(refusal, text);
    return false;
  }
}

/**
 * Like `saveEdits`. `etag` is that of the version from which the text was made.
 * @param {string} text
 * @param {SaveOptions & {etag?: string}} options
 */
export async function saveText(text, { etag = file.value?.etag ?? "", ...options } = {}) {
  try {
    return await save(text, etag, options);
  } catch (error) {
    await explain(asRefusal(error), text);
    return false;
  }
}

/**
 * @param {string} text
 * @param {string} etag
 * @param {SaveOptions} options
 */
async function save(text, etag, options) {
  const sent = { body: text, headers: { "Content-Type": "text/plain; charset=utf-8" } };
  /** @type {Preview} */
  const preview = await fetchJson("/api/mapping/preview", { method: "POST", ...sent });
  if (preview.etag !== etag) throw new Refusal(CHANGED, { error: "" });
  if (preview.refusal) throw new Refusal(preview.refusal.status, preview.refusal);
  if (!preview.diff) {
    if (!options.isAgreed) toast("Nothing has changed.");
    return true;
  }
  const isShared = preview.other_nodes.length > 0;
  const mustAsk = !options.isAgreed || isShared || preview.limits.length > 0;
  if (mustAsk && !(await agreeTo(preview, options))) return false;
  const headers = { ...sent.headers, "If-Match": etag };
  await send(`/api/mapping${isShared ? "?fork=true" : ""}`, { method: "PUT", ...sent, headers });
  await readFile();
  if (!options.isAgreed) toast("Saved, and running.");
  return true;
}

/**
 * What an edit relies on, as text. An index relies on its whole list, whose items may have moved.
 * @param {Data | null | undefined} data
 * @param {Edit} edit
 */
function touched(data, { path }) {
  const index = path.findIndex((step) => typeof step === "number");
  let value = data;
  for (const key of index < 0 ? path : path.slice(0, index)) {
    if (value && typeof value === "object") value = value[key]; // or else it is a short form
  }
  return JSON.stringify(value);
}
