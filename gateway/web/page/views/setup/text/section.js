// The section for the mapping's text: its tools, what `check` says, a formula's preview, the editor.

import { count } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import * as cm from "../../../vendor/codemirror.js";
import { useLayoutEffect, useRef, useState } from "../../../vendor/hooks.js";
import { editorRequest } from "../address.js";
import { addStyles } from "../styles.js";
import { Editor } from "./editor.js";
import { FormulaPreview } from "./formula.js";
import { placeAtEnd } from "./outline.js";

await addStyles(new URL("./text.css", import.meta.url));

/** @type {[label: string, icon: string, command: import("@codemirror/view").Command][]} */
const TOOLS = [
  ["Indent less", "M4 5v14M20 12H8m5-5-5 5 5 5", cm.indentLess],
  ["Indent more", "M20 5v14M4 12h12m-5-5 5 5-5 5", cm.indentMore],
  ["Suggest", "M4 6h1m4 0h11M4 12h1m4 0h11M4 18h1m4 0h11", cm.startCompletion],
  ["Undo", "M9 4 4 9l5 5M4 9h10a5.5 5.5 0 0 1 0 11h-3", cm.undo],
  ["Find", "M10 4a6 6 0 1 0 0 12 6 6 0 0 0 0-12m10 16-5.5-5.5", cm.openSearchPanel],
];

export function Section() {
  const host = useRef(/** @type {HTMLElement | null} */ (null));
  const head = useRef(/** @type {HTMLElement | null} */ (null));
  const [editor, setEditor] = useState(/** @type {Editor | null} */ (null));
  useLayoutEffect(() => {
    const opened = host.current && new Editor(host.current, () => head.current?.offsetHeight ?? 0);
    setEditor(opened);
    return () => opened?.close();
  }, []);

  const request = editorRequest.value;
  useLayoutEffect(() => {
    if (!editor || !request) return;
    editorRequest.value = null;
    editor.open(request);
  }, [editor, request]);

  return html`
    <div class="text-editor wide">
      <div ref=${head} class="text-head">
        ${editor && h(Tools, { editor })}
        ${editor && h(Findings, { editor })}
      </div>
      <div ref=${host} class="text-body" />
    </div>`;
}

/** Keeps the focus in the text, and so a phone's keyboard open. @param {Event} event */
const keepFocus = (event) => event.preventDefault();

/** @param {{editor: Editor}} props */
function Tools({ editor }) {
  const buttons = TOOLS.map(([label, icon, command]) => {
    function run() {
      editor.focus();
      command(editor.view);
    }
    return html`
      <button aria-label=${label} title=${label} onMouseDown=${keepFocus} onClick=${run}>
        <svg viewBox="0 0 24 24" aria-hidden="true"><path d=${icon} /></svg>
      </button>`;
  });
  return html`
    <div class="text-tools">
      ${buttons}
      <button class="primary" onClick=${() => editor.save()}>Save</button>
    </div>`;
}

/** Its height is fixed, so that the text stays where it is. @param {{editor: Editor}} props */
function Findings({ editor }) {
  const state = editor.state.value;
  const { doc } = state;
  const line = doc.lineAt(state.selection.main.head);
  const [section, effect] = placeAtEnd(doc.sliceString(0, line.to)).path;
  const isUnsaved = doc.toString() !== editor.base.value;
  const discard = html`
    <button class="plain" onMouseDown=${keepFocus} onClick=${() => editor.discard()}>Discard</button>`;

  /** @type {{line: number, severity: string, message: string}[]} */
  const found = [];
  cm.forEachDiagnostic(state, (each, from) =>
    found.push({ ...each, line: doc.lineAt(from).number }),
  );
  const mistakes = found.filter(({ severity }) => severity === "error");
  const pressing = mistakes.length ? mistakes : found;
  const shown = found.find((each) => each.line === line.number) ?? pressing[0];
  const tally = found.length
    ? count(pressing.length, mistakes.length ? "mistake" : "warning")
    : "No mistakes";

  function goToNext() {
    const next = pressing.find((each) => each.line > line.number) ?? pressing[0];
    editor.goTo(shown.line === line.number ? next.line : shown.line);
  }

  return html`
    <div class="text-state">
      <span role="status">${editor.unchecked.value || tally}</span>
      <span>${isUnsaved ? html`Not saved ${discard}` : "Saved"}</span>
    </div>
    <div class="text-findings">
      ${
        shown &&
        html`<button class=${shown.severity === "error" ? "bad" : "warn"}
          onMouseDown=${keepFocus} onClick=${goToNext}>Line ${shown.line}: ${shown.message}</button>`
      }
      ${section === "effects" && effect && h(FormulaPreview, { key: effect, name: effect, doc })}
    </div>`;
}
