// The card that lists what consoles have changed by RDM or ArtAddress, and undoes it.

import { NO_TIMEOUT, post } from "../../api/requests.js";
import { isOffline } from "../../state.js";
import { BusyButton } from "../../ui/busy.js";
import { h, html } from "../../ui/html.js";
import { ItemList } from "../../ui/item-list.js";

/** @import { Body, Schema } from "../../api/types.js" */

/** @typedef {Schema<"ChangeEntry">} Change */

/** @type {Record<Change["kind"], (target: string) => string>} */
const SUBJECTS = {
  patch: (segment) => `Patch of ${segment}`,
  on_loss: (segment) => `What ${segment} does on loss`,
  label: (segment) => `Label of ${segment}`,
  merge: (universe) => `Merging of universe ${universe}`,
  short_name: () => "The node's short name",
  long_name: () => "The node's long name",
};

/** @param {{changes: Change[]}} props */
export function ChangesCard({ changes }) {
  if (changes.length === 0) return null;
  return html`
    <section class="card">
      <div class="row">
        <h2>Changed by consoles</h2>
        ${changes.length > 1 && undoButton("Undo all", { all: true })}
      </div>
      ${h(ItemList, { id: "changes", items: changes.map(item), inert: isOffline.value })}
    </section>`;
}

/**
 * @param {string} label
 * @param {Body<"/api/changes/undo">} which
 */
function undoButton(label, which) {
  const action = () => post("/api/changes/undo", which, NO_TIMEOUT);
  return h(BusyButton, { label, action, inert: isOffline.value });
}

/** @type {(change: Change) => import("../../ui/item-list.js").Item} */
const item = ({ id, kind, target, was, now, by, idle }) => ({
  key: id,
  title: SUBJECTS[kind](target),
  detail: `Now ${now}${by && `, from ${by}`}. The mapping had ${was || "none"}.`,
  note: idle ? `No effect: ${idle}` : "",
  actions: undoButton("Undo", { id }),
});
