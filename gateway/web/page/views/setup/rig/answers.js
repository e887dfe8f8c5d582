// What the forms for strips, segments and zones ask the gateway.

import { html } from "../../../ui/html.js";
import { useEffect, useState } from "../../../vendor/hooks.js";
import { file } from "../file.js";
import { asRefusal, fetchJson } from "../requests.js";
import { mistakeNotice, problemNotice } from "../save-dialog.js";

/** @import { Answer, GetPath, Schema } from "../../../api/types.js" */
/** @import { Markup } from "../../../ui/types.js" */

/** @typedef {Schema<"PatchSheet">} Sheet */

/**
 * Gives the answer once it has come, and until then what to show in its place.
 * @template {GetPath} Path
 * @param {Path} path
 * @param {Record<string, string | number>} query
 * @returns {{answer: Answer<Path> | null, standIn: Markup}}
 */
export function useAnswer(path, query = {}) {
  const pairs = Object.entries(query).map(([key, value]) => [key, `${value}`]);
  return useJson(`${path}?${new URLSearchParams(pairs)}`);
}

/**
 * The patch sheet of the file, with every gateway's share. The running one has only this one's.
 * @returns {{sheet: Sheet | null, standIn: Markup}}
 */
export function useSheet() {
  const { answer, standIn } = useJson("/api/mapping/check", file.value?.text);
  if (answer?.valid !== false) return { sheet: answer, standIn };
  return { sheet: null, standIn: mistakeNotice(answer.problems[0]) };
}

/**
 * An old answer stays until the new one has come, so that a form keeps what was typed into it.
 * @param {string} url
 * @param {string} [body]
 */
export function useJson(url, body) {
  const [answer, setAnswer] = useState(/** @type {Awaited<ReturnType<fetchJson>>} */ (null));
  const [failure, setFailure] = useState("");
  useEffect(() => {
    let isWanted = true;
    fetchJson(url, body === undefined ? {} : { method: "POST", body }).then(
      (sent) => isWanted && setAnswer(sent),
      (error) => isWanted && setFailure(asRefusal(error).message),
    );
    return () => {
      isWanted = false;
    };
  }, [url, body]);
  const standIn = failure
    ? problemNotice({ line: null, cause: failure, cure: "" }, "bad")
    : html`<p class="empty">Loading…</p>`;
  return { answer, standIn };
}
