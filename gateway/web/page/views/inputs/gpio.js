// The card of buttons and sensors: which are pressed now, and how often they have been.

import { whole } from "../../format.js";
import { h, html } from "../../ui/html.js";
import { Table } from "../../ui/table.js";

/** @import { Schema } from "../../api/types.js" */

/** @param {{lines: Schema<"GpioStatus">[]}} props */
export function GpioCard({ lines }) {
  return html`
    <section class="card" hidden=${lines.length === 0}>
      <h2>Buttons and sensors</h2>
      ${h(Table, { id: "gpio", headings: ["Line", "Now", "Presses"], rows: lines.map(row) })}
    </section>`;
}

/** @param {Schema<"GpioStatus">} line */
function row({ gpio, chip, active, presses, fault }) {
  const level = active === null ? "Not read" : active ? "Active" : "At rest";
  return [`GPIO ${gpio}${chip ? ` of ${chip}` : ""}`, fault ? "Faulty" : level, whole(presses)];
}
