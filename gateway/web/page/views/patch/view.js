// The Patch tab: what consoles have changed, the sheet that `pixelgate check` prints, and exports.

import { NO_TIMEOUT, post } from "../../api/requests.js";
import { areAlertsOpen } from "../../frame/alerts.js";
import { isOffline } from "../../state.js";
import { BusyButton } from "../../ui/busy.js";
import { h, html } from "../../ui/html.js";
import { Table } from "../../ui/table.js";
import { toast } from "../../ui/toast.js";
import { useMemo } from "../../vendor/hooks.js";
import { ChangesCard } from "./changes.js";
import { ExportsCard } from "./exports.js";
import {
  controlTable,
  effectTable,
  panelTable,
  segmentTable,
  stripTable,
  zoneTable,
} from "./tables.js";

/** @param {import("../../frame/tabs.js").ViewProps} props */
export function PatchView({ status, rig, hidden }) {
  const sheet = useMemo(() => h(Sheet, { sheet: rig.sheet }), [rig]);
  return html`
    <div id="patch-view" class="view stack" hidden=${hidden}>
      <section class="card row">
        <h2>The mapping</h2>
        ${h(BusyButton, { label: "Reload the mapping", action: reload, inert: isOffline.value })}
      </section>
      ${h(ChangesCard, { changes: status.changes })}
      ${sheet}
    </div>`;
}

/**
 * It may have thousands of rows. So it is made only for a new sheet.
 * @param {{sheet: import("../../api/types.js").Schema<"PatchSheet">}} props
 */
function Sheet({ sheet }) {
  return html`
    <section class="card">
      <h2>Patch sheet</h2>
      ${h(Table, segmentTable(sheet))}
    </section>
    ${tableCard("Control channels", controlTable(sheet))}
    ${h(ExportsCard, {})}
    ${tableCard("Channels of the effect mode", effectTable(sheet))}
    ${tableCard("Panels, as they hang", panelTable(sheet))}
    ${tableCard("Zones", zoneTable(sheet))}
    ${tableCard("Hardware", stripTable(sheet))}`;
}

/**
 * @param {string} title
 * @param {Parameters<typeof Table>[0]} table
 */
function tableCard(title, table) {
  if (table.rows.length === 0) return null;
  return html`<section class="card"><h2>${title}</h2>${h(Table, table)}</section>`;
}

async function reload() {
  const isDone = await post("/api/reload", null, { ...NO_TIMEOUT, onRefused });
  if (isDone) toast("The mapping has been reloaded.");
}

/**
 * The reasons are a fault in the status, which stays at the top until they are cured.
 * @type {import("../../api/requests.js").OnRefused}
 */
function onRefused(cause, status) {
  if (status !== 422) return toast(cause);
  toast("Nothing has changed. The reasons are at the top.");
  areAlertsOpen.value = true;
  scrollTo(0, 0);
}
