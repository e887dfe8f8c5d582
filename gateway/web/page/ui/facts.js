// A list of terms, each with its text.

import { html } from "./html.js";

/** @typedef {[term: string, text: string]} Fact */

/** @param {{id?: string, facts: Fact[]}} props */
export function Facts({ id, facts }) {
  const rows = facts.map(([term, text]) => html`<div><dt>${term}</dt><dd>${text}</dd></div>`);
  return html`<dl id=${id} class="facts">${rows}</dl>`;
}
