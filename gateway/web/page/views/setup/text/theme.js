// How the editor looks. It is in a shadow root, which the page's variables reach and its rules do not.

import {
  EditorView,
  HighlightStyle,
  syntaxHighlighting,
  tags,
} from "../../../vendor/codemirror.js";

const colours = HighlightStyle.define([
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.comment, color: "var(--muted)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: [tags.labelName, tags.typeName], color: "var(--look)" },
]);

/** CodeMirror's own marks are pictures in `data:` addresses, which the page's policy forbids. */
const underline = (/** @type {string} */ colour) => ({
  background: `color-mix(in srgb, ${colour} 12%, transparent)`,
  textDecoration: `underline wavy ${colour} 1px`,
  textUnderlineOffset: "3px",
});

const raised = { color: "var(--text)", background: "var(--card)", border: "1px solid var(--edge)" };
const control = { ...raised, minHeight: "36px", borderRadius: "6px", fontSize: "16px" };

const rules = EditorView.theme({
  "&": { background: "var(--well)", fontSize: "var(--code-size)" },
  "&.cm-focused": { outline: "2px solid var(--accent)", outlineOffset: "-2px" },
  ".cm-scroller": { fontFamily: "ui-monospace, monospace", lineHeight: "1.5" },
  // The room below lets the last lines be scrolled clear of a phone's keyboard.
  ".cm-content": { caretColor: "var(--text)", paddingBottom: "40dvh" },
  // A wrapped line goes on further in, so that it is not taken for a key.
  ".cm-line": { paddingLeft: "calc(6ch + 6px)", textIndent: "-6ch" },
  ".cm-gutters": { color: "var(--muted)", background: "none", border: "0" },
  ".cm-lineNumbers .cm-gutterElement": {
    padding: "0 2px 0 4px",
    fontSize: "12px",
    lineHeight: "calc(1.5 * var(--code-size))",
  },
  ".cm-activeLineGutter": { color: "var(--text)", background: "var(--chosen)" },
  ".cm-lintRange-error": underline("var(--bad)"),
  ".cm-lintRange-warning": underline("var(--warn)"),
  ".cm-tooltip": { ...raised, borderRadius: "6px", maxWidth: "min(480px, 92vw)" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul": { maxWidth: "none", maxHeight: "13em" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li": { padding: "8px 10px", whiteSpace: "normal" },
  ".cm-tooltip.cm-tooltip-autocomplete > ul > li[aria-selected]": {
    color: "var(--text)",
    background: "var(--chosen)",
  },
  ".cm-completionDetail": {
    display: "block",
    margin: "0",
    color: "var(--muted)",
    font: "13px / 1.3 system-ui, sans-serif",
  },
  ".cm-panels": raised,
  ".cm-panels-bottom": { bottom: "var(--dock, 0) !important" },
  ".cm-search label, .cm-search [name=select]": { display: "none" },
  ".cm-textfield": { ...control, width: "min(20em, 36%)" },
  ".cm-button, .cm-button:active": { ...control, padding: "0 8px", fontSize: "14px" },
  ".cm-panel.cm-search [name=close]": { color: "inherit", minWidth: "36px", fontSize: "24px" },
});

export const theme = [rules, syntaxHighlighting(colours), EditorView.lineWrapping];
