// A list of things that can be managed, each with its own buttons.

import { html } from "./html.js";

/**
 * @typedef {object} Item
 * @property {string | number} key Keeps a row in place, and the focus in it, as the list changes.
 * @property {string} title
 * @property {string} detail
 * @property {string} [note]
 * @property {import("./types.js").Markup} [actions]
 */

/** @param {{id: string, items: Item[], inert?: boolean}} props */
export function ItemList({ id, items, inert }) {
  const rows = items.map(
    ({ key, title, detail, note, actions }) => html`
      <li key=${key}>
        <div>
          <strong>${title}</strong>
          <span class="why">${detail}</span>
          <p class="note">${note}</p>
        </div>
        <div class="actions">${actions}</div>
      </li>`,
  );
  return html`<ul id=${id} class="items" hidden=${!items.length} inert=${inert}>${rows}</ul>`;
}
