// The Inputs tab: the levels of one universe, who is sending, and what was dropped.

import { CONSOLE_INPUTS, capital, INPUTS, joined, some, spans, whole } from "../../format.js";
import { h, html } from "../../ui/html.js";
import { Table } from "../../ui/table.js";
import { GpioCard } from "./gpio.js";
import { SlotsCard } from "./slots.js";

/** @import { Schema } from "../../api/types.js" */
/** @import { Status } from "../../state.js" */

const SOURCE_HEADINGS = ["Name", "Protocol", "Address", "Priority", "Universes", "Packets/s"];

/** @param {import("../../frame/tabs.js").ViewProps} props */
export function InputsView({ status, rig, hidden }) {
  const { sources, unpatched, inputs, listening } = status;
  const deaf = CONSOLE_INPUTS.filter((name) => !listening.includes(name)).map(
    (name) => INPUTS[name],
  );
  const unheard =
    deaf.length > 0 &&
    `${some(deaf)} cannot arrive, as no segment is patched to ${deaf.length > 1 ? "them" : "it"}.`;
  return html`
    <div id="inputs-view" class="view stack" hidden=${hidden}>
      ${h(SlotsCard, { sheet: rig.sheet, sources, isShown: !hidden })}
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
          whenEmpty: joined(["Nothing arrives that no segment uses.", unheard], " "),
        })}
      </section>
      ${h(GpioCard, { lines: status.gpio })}
      <section class="card">
        <h2>Received and dropped</h2>
        ${h(Table, {
          id: "counters",
          headings: ["Input", "State", "Received", "Dropped"],
          rows: Object.entries(inputs).map(([name, input]) => counterRow(name, input, status)),
        })}
      </section>
    </div>`;
}

/** @param {Schema<"SourceStatus">} source */
function sourceRow({ name, protocol, address, priority, universes, rate }) {
  const where = protocol === "ddp" ? "–" : spans(universes);
  return [name || "No name", INPUTS[protocol], address, `${priority}`, where, whole(rate)];
}

/** @type {(name: string, input: Schema<"InputStatus">, status: Status) => string[]} */
function counterRow(name, { received, dropped }, { listening, faults }) {
  const off = CONSOLE_INPUTS.includes(name) ? "Off: not patched" : "Off";
  const state = faults[name] ? "Fault" : listening.includes(name) ? "Listening" : off;
  const drops = Object.entries(dropped).map(
    ([why, times]) => `${whole(times)} ${why.replaceAll("_", " ")}`,
  );
  return [INPUTS[name] ?? capital(name), state, whole(received), joined(drops) || "–"];
}
