// What consoles have changed by RDM or ArtAddress, on the Patch view.

import { post } from "./api.js";
import { busy, button, byId, itemList, setText } from "./dom.js";

const SUBJECTS = {
  patch: (segment) => `Patch of ${segment}`,
  on_loss: (segment) => `What ${segment} does on loss`,
  label: (segment) => `Label of ${segment}`,
  merge: (universe) => `Merging of universe ${universe}`,
  short_name: () => "The node's short name",
  long_name: () => "The node's long name",
};

const undo = (fields) => busy(() => post("changes/undo", fields, { signal: null }));
const showList = itemList(byId("changes"), (id) => [button("", "Undo", undo({ id }))]);

byId("undo-all").onclick = undo({ all: true });

function describe({ kind, target, was, now, by, idle }) {
  return {
    title: SUBJECTS[kind](target),
    detail: `Now ${now}${by && `, from ${by}`}. The mapping had ${was || "none"}.`,
    note: idle && `No effect: ${idle}`,
  };
}

export function showChanges({ changes }) {
  byId("changes").parentNode.hidden = changes.length === 0;
  byId("undo-all").hidden = changes.length < 2;
  setText(byId("changes-count"), changes.length ? `${changes.length}` : "");
  showList(new Map(changes.map((change) => [change.id, describe(change)])));
}
