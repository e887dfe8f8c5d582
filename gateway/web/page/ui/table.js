// A table of texts.

import { html } from "./html.js";

/** @param {{id: string, headings: string[], rows: string[][], whenEmpty?: string}} props */
export function Table({ id, headings, rows, whenEmpty }) {
  if (rows.length === 0) return html`<div id=${id}><p class="empty">${whenEmpty}</p></div>`;
  /** @type {(text: string, at: number) => import("./types.js").Markup} */
  const cell = (text, at) => html`<td data-heading=${headings[at]}>${text}</td>`;
  return html`
    <div id=${id}>
      <table>
        <thead><tr>${headings.map((text) => html`<th>${text}</th>`)}</tr></thead>
        <tbody>${rows.map((row) => html`<tr>${row.map(cell)}</tr>`)}</tbody>
      </table>
    </div>`;
}
