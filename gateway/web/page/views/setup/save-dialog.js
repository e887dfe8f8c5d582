// The dialog of a save: what will change, or why nothing was saved.

import { capital, some } from "../../format.js";
import { status } from "../../state.js";
import { h, html } from "../../ui/html.js";
import { useLayoutEffect, useRef } from "../../vendor/hooks.js";
import { signal } from "../../vendor/signals.js";
import { openEditor } from "./address.js";

/** @import { Markup } from "../../ui/types.js" */
/** @import { Problem, Refusal } from "./requests.js" */
/** @import { Preview, SaveOptions } from "./save.js" */

/**
 * @typedef {object} Question
 * @property {string} title
 * @property {Markup} body
 * @property {string} [yes] The label of the button that agrees, if there is one.
 * @property {string} no
 */
/** @typedef {Question & {resolve: (isAgreed: boolean) => void}} Asked */

const asked = signal(/** @type {(Asked & {key: symbol}) | null} */ (null));

/** @type {Record<number, [title: string, advice: string] | undefined>} By status. */
const OUTCOMES = {
  0: [
    "The gateway did not answer",
    "The change may not have been saved. What you typed is still here, so try again.",
  ],
  403: ["This cannot be changed from here", "Nothing was saved, and the lights go on as before."],
  412: [
    "The mapping was changed elsewhere",
    "Nothing was saved, and what you typed is still here. Before you save again, check in the " +
      "list of changes that you are not undoing the other change.",
  ],
  422: ["This would not work", "Nothing was saved, and the lights go on as before."],
};

/** @type {(question: Question) => Promise<boolean>} */
export const show = (question) =>
  new Promise((resolve) => {
    asked.value = { ...question, resolve, key: Symbol() };
  });

/**
 * @param {Preview} preview
 * @param {SaveOptions} options
 */
export function agreeTo(preview, { title = "Save these changes?", notes = [], summary }) {
  const { changes, limits, restarts, other_nodes: others, warnings, diff } = preview;
  const restarting = restarts.length ? [`These strips may blink once: ${some(restarts)}.`] : [];
  const lines = [...(summary ?? changes), ...notes, ...restarting];
  const known = status.value?.warnings ?? [];
  const added = warnings.filter(({ cause }) => !known.some((line) => line.includes(cause)));
  const sharing =
    `This mapping is shared with ${some(others)}. Saving changes it on this gateway alone, ` +
    "so they will disagree until each has a copy.";
  const body = html`
    <ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>
    ${limits.length > 0 && consent(limits, "The power supply and its wires can carry this")}
    ${others.length > 0 && consent([sharing], "I will copy it to the other gateways")}
    ${added.map((each) => problemNotice(each, "warn"))}
    <details>
      <summary>Changes to the file</summary>
      ${h(Difference, { diff })}
    </details>`;
  return show({ title, body, yes: "Save and run", no: "Cancel" });
}

/**
 * @param {Refusal} refusal
 * @param {string} [text] What was to be saved, to which the problems' lines refer.
 */
export async function explain({ status, problems }, text) {
  const [title, advice] = OUTCOMES[status] ?? ["Nothing was saved", "The lights go on as before."];
  const reasons = status === 0 || status === 412 ? [] : problems;
  const line = reasons.find((each) => each.line)?.line;
  const body = html`${reasons.map((each) => problemNotice(each, "bad"))}<p>${advice}</p>`;
  const yes = line && status === 422 ? `Open the text at line ${line}` : undefined;
  if (await show({ title, body, yes, no: "Back" })) openEditor({ line, text });
}

/** @param {{diff: string}} props A unified one. */
export function Difference({ diff }) {
  const lines = diff.trimEnd().split(/\r?\n/);
  const rows = lines.slice(lines.findIndex((line) => line.startsWith("@@")) + 1).map((line) => {
    if (line.startsWith("+")) return html`<ins>${line}</ins>`;
    if (line.startsWith("-")) return html`<del>${line}</del>`;
    return html`<span>${line.startsWith("@@") ? "…" : line}</span>`;
  });
  return html`<div class="difference">${rows}</div>`;
}

/** @type {(problem: Problem, tone: "warn" | "bad") => Markup} */
export const problemNotice = ({ cause, cure }, tone) => html`
  <div class="notice" data-tone=${tone}>
    <p>${capital(cause)}</p>
    ${cure && html`<p class="why">${cure}</p>`}
  </div>`;

/** A mistake in the file, with a button that opens its line. @param {Problem} problem */
export const mistakeNotice = (problem) => html`
  ${problemNotice(problem, "bad")}
  <button class="primary" onClick=${() => openEditor({ line: problem.line })}>
    Mend it in the text
  </button>`;

/** @type {(risks: string[], promise: string) => Markup} */
const consent = (risks, promise) => html`
  <div class="notice" data-tone="warn">
    ${risks.map((risk) => html`<p>${risk}</p>`)}
    <label class="choice"><input type="checkbox" required /> ${promise}</label>
  </div>`;

export function SaveDialog() {
  return asked.value && h(OpenDialog, asked.value);
}

/** @param {Asked} props */
function OpenDialog({ title, body, yes, no, resolve }) {
  const dialog = useRef(/** @type {HTMLDialogElement | null} */ (null));
  useLayoutEffect(() => {
    dialog.current?.showModal();
    return () => {
      // It also ends if the tab is left.
      if (asked.value?.resolve === resolve) asked.value = null;
      resolve(false);
    };
  }, [resolve]);

  function onClose() {
    resolve(Boolean(dialog.current?.returnValue));
    if (asked.value?.resolve === resolve) asked.value = null;
  }

  return html`
    <dialog ref=${dialog} class="card save-dialog" aria-labelledby="save-title" onClose=${onClose}>
      <form method="dialog" class="stack">
        <h2 id="save-title" tabindex="-1" autofocus>${title}</h2>
        ${body}
        <div class="buttons">
          <button type="button" onClick=${() => dialog.current?.close()}>${no}</button>
          ${yes && html`<button class="primary" value="yes">${yes}</button>`}
        </div>
      </form>
    </dialog>`;
}
