// The Inputs tab: who is sending, the levels of one universe, and what was dropped.

import { INPUTS, joined, spans, whole } from "../../format.js";
import { h, html } from "../../ui/html.js";
import { Table } from "../../ui/table.js";
import { SlotsCard } from "./slots.js";

/** @import { Schema } from "../../api/types.js" */

const SOURCE_HEADINGS = ["Name", "Protocol", "Address", "Priority", "Universes", "Packets/s"];

/** @param {import("../../frame/tabs.js").ViewProps} props */
export function InputsView({ status: { sources, unpatched, inputs }, rig, hidden }) {
  return html`
    <div id="inputs-view" class="view stack" hidden=${hidden}>
      <section class="card">
        <h2>Sources</h2>
        ${h(Table, {
          id: "sources",
          headings: SOURCE_HEADINGS,
          rows: sources.map(sourceRow),
          whenEmpty: "No console is sending to a patched universe.",
        })}
      </section>
      <section class="card">
        <h2>Arriving, but not patched</h2>
        ${h(Table, {
          id: "unpatched",
          headings: SOURCE_HEADINGS,
          rows: unpatched.map(sourceRow),
          whenEmpty: "Nothing arrives that no segment uses.",
        })}
      </section>
      ${h(SlotsCard, { sheet: rig.sheet, sources, isShown: !hidden })}
      <section class="card">
        <h2>Received and dropped</h2>
        ${h(Table, {
          id: "counters",
          headings: ["Input", "Received", "Dropped"],
          rows: Object.entries(inputs).map(counterRow),
        })}
      </section>
    </div>`;
}

/** @param {Schema<"SourceStatus">} source */
function sourceRow({ name, protocol, address, priority, universes, rate }) {
  const where = protocol === "ddp" ? "–" : spans(universes);
  return [name || "No name", INPUTS[protocol], address, `${priority}`, where, whole(rate)];
}

/** @param {[string, Schema<"InputStatus">]} input */
function counterRow([name, { received, dropped }]) {
  const drops = Object.entries(dropped).map(
    ([why, times]) => `${whole(times)} ${why.replaceAll("_", " ")}`,
  );
  return [INPUTS[name] ?? name, whole(received), joined(drops) || "–"];
}
