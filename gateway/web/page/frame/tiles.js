// The four tiles that sum up the gateway: data in, segments, output and health.

import {
  CONSOLE_INPUTS,
  count,
  current,
  INPUTS,
  isLit,
  isLive,
  joined,
  some,
  spans,
  sum,
  whole,
} from "../format.js";
import { isStale } from "../state.js";
import { html } from "../ui/html.js";
import { faultsIn, warningsIn } from "./alerts.js";

/** @import { Status } from "../state.js" */

/** @typedef {{figure: string, detail: string, tone?: import("../ui/badge.js").Tone}} Tile */

/** @type {Tile} The last status must not go on vouching for a gateway that has gone. */
const NO_ANSWER = { figure: "Unknown", detail: "The gateway does not answer", tone: "bad" };

/** @param {{status: Status}} props */
export function Tiles({ status }) {
  return html`
    <section id="tiles" class="tiles" aria-label="Summary">
      ${tile("Data in", dataIn(status))}
      ${tile("Segments", owners(status))}
      ${tile("Output", output(status))}
      ${tile("Health", isStale.value ? NO_ANSWER : health(status))}
    </section>`;
}

/**
 * @param {string} title
 * @param {Tile} tile
 */
function tile(title, { figure, detail, tone = "" }) {
  return html`
    <div class="card tile" data-tone=${tone}>
      <h2 class="eyebrow">${title}</h2>
      <strong>${figure}</strong>
      <p title=${detail}>${detail}</p>
    </div>`;
}

/** @param {Status["sources"][number]} source */
const sender = (source) => source.name || source.address;

/** @type {(status: Status) => Tile} */
function dataIn({ sources, unpatched, listening }) {
  const strays = sum(unpatched, (source) => source.universes.length);
  if (sources.length) {
    const senders = some([...new Set(sources.map(sender))]);
    const detail = joined([strays > 0 && `${count(strays, "universe")} not patched`, senders]);
    const rate = sum(sources, (source) => source.rate);
    return { figure: `${whole(rate)} packets/s`, detail, tone: "good" };
  }
  if (!strays) {
    const heard = CONSOLE_INPUTS.filter((name) => listening.includes(name)).map(
      (name) => INPUTS[name],
    );
    const detail = heard.length
      ? `Listening for ${some(heard)}`
      : "Not listening: nothing is patched";
    return { figure: "No live data", detail };
  }
  const [first] = unpatched;
  const universes = `${INPUTS[first.protocol]} universe ${spans(first.universes)}`;
  return { figure: "Not patched", detail: `${universes} from ${sender(first)}`, tone: "warn" };
}

/** @type {(status: Status) => Tile} */
function owners({ segments }) {
  const all = [...segments.values()];
  const live = all.filter(({ owner }) => isLive(owner)).length;
  const clips = all.filter(({ owner }) => owner === "clip").length;
  const looks = all.filter(({ owner }) => owner === "look");
  const lit = looks.filter(({ look }) => isLit(look)).length;
  const waiting = all.length - live - clips - looks.length;
  const others = joined([
    clips > 0 && `${clips} on a clip`,
    lit > 0 && `${lit} on a look`,
    lit < looks.length && `${looks.length - lit} off`,
    waiting > 0 && `${waiting} without data`,
  ]);
  return {
    figure: `${live} of ${all.length} live`,
    detail: others || (live ? "All follow a console" : "None is mapped"),
    tone: waiting ? "warn" : live ? "good" : "",
  };
}

/** @type {(status: Status) => Tile} */
function output({ strips, blackout, master }) {
  const all = [...strips.values()];
  const draw = current(sum(all, (strip) => strip.current_ma));
  if (blackout) return { figure: "Blackout", detail: `${draw}, estimated`, tone: "bad" };
  if (master === 0) return { figure: "Master at 0", detail: `${draw}, estimated`, tone: "warn" };
  const limited = all.filter((strip) => strip.limited).length;
  if (limited) {
    return { figure: draw, detail: `${count(limited, "strip")} at the limit`, tone: "warn" };
  }
  const saved = sum(all, (strip) => strip.saved_ma);
  if (saved >= 1) return { figure: draw, detail: `Estimated; sleep saves ${current(saved)}` };
  return { figure: draw, detail: `${count(all.length, "strip")}, estimated` };
}

/** @type {(status: Status) => Tile} */
function health(status) {
  const failing = faultsIn(status).map(({ title }) => title);
  if (failing.length) {
    return { figure: count(failing.length, "fault"), detail: some(failing), tone: "bad" };
  }
  const warnings = warningsIn(status);
  if (!warnings.length) return { figure: "No faults", detail: "Nothing to report", tone: "good" };
  const total = sum(warnings, ({ texts }) => texts.length);
  const titles = warnings.map(({ title }) => title).join(", ");
  return { figure: "No faults", detail: `${count(total, "warning")}: ${titles}`, tone: "warn" };
}
