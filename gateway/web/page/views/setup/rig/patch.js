// The fields that give a segment or a zone its channels, beginning at the next free address.

import { count, INPUTS } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { NumberField, SelectField, TextField, TickField } from "../fields.js";
import { useAnswer } from "./answers.js";

/** @import { Schema } from "../../../api/types.js" */
/** @import { Data } from "../sections.js" */
/** @import { Sheet } from "./answers.js" */

/** @typedef {Schema<"PatchEntry">["protocol"]} Protocol */

const SLOTS = 512;

/** @type {Record<string, string | undefined>} */
const MODES = {
  rgb: "RGB pixels",
  rgbw: "RGBW pixels",
  rgbcw: "RGB pixels with two whites",
  w: "One level a pixel",
  cw: "Two whites a pixel",
  rgb16: "16-bit RGB pixels",
  drgb: "A dimmer, and RGB pixels",
  drgbw: "A dimmer, and RGBW pixels",
  solid: "One colour for all of it",
  fixture: "A simple fixture",
  effect: "A fixture with effects",
};

/** The mode that suits a colour order. @param {string} order */
export function usualMode(order) {
  const whites = order.replace(/[RGBX]/g, "").length;
  return order.includes("R") ? ["rgb", "rgbw", "rgbcw"][whites] : whites > 1 ? "cw" : "w";
}

/**
 * A patch as a block, whichever way it is written. Null if there is none.
 * @type {(protocol: Protocol, written: Data | string | null | undefined) => Data | null}
 */
export function patchBlock(protocol, written) {
  if (typeof written !== "string") return written ?? null;
  if (protocol !== "ddp") return { universe: written };
  if (/^\d+$/.test(written)) return { offset: written };
  return /^(false|no|off|disabled)$/i.test(written) ? null : {};
}

/**
 * The first address after all other patches. A patch that would not end in that universe gets
 * the next one.
 * @param {Sheet} sheet
 * @param {Protocol} protocol
 * @param {number} slots
 * @param {string} [except] A segment or zone whose own patch does not count.
 * @returns {Data}
 */
export function nextFree({ segments, zones, controls }, protocol, slots, except) {
  const patchEnds = [...segments, ...zones]
    .filter((each) => each.name !== except && !("copy_of" in each && each.copy_of === except))
    .flatMap(({ patches }) => patches.filter((patch) => patch.protocol === protocol))
    .map(({ blocks }) => blocks[blocks.length - 1])
    .map(({ universe, last_address: last }) =>
      universe === null ? last + 1 : universe * SLOTS + last,
    );
  const controlEnds = controls
    .filter((each) => each.protocol === protocol)
    .flatMap(({ universe, channels }) => channels.map(({ address }) => universe * SLOTS + address));
  const free = Math.max(protocol === "sacn" ? SLOTS : 0, ...patchEnds, ...controlEnds);
  if (protocol === "ddp") return { offset: `${free}` };
  const [universe, used] = [Math.floor(free / SLOTS), free % SLOTS];
  if (used && used + slots > SLOTS) return { universe: `${universe + 1}`, address: "1" };
  return { universe: `${universe}`, address: `${used + 1}` };
}

/**
 * @typedef {object} PatchProps
 * @property {Sheet} sheet
 * @property {string} name Of the segment or zone.
 * @property {number} pixels
 * @property {string} mode For a new patch.
 * @property {boolean} [isZone] A zone has one mode, and no DDP.
 * @property {Data} draft
 * @property {(key: string, value: unknown) => void} set
 */

/** @param {PatchProps} props */
export function PatchFields(props) {
  const { answer, standIn } = useAnswer("/api/setup/choices");
  if (!answer) return standIn;
  /** @type {Protocol[]} */
  const protocols = props.isZone ? ["sacn", "artnet"] : ["sacn", "artnet", "ddp"];
  return html`
    <fieldset class="entry">
      <legend>${props.isZone ? "A console runs it as one fixture, by" : "A console drives it by"}</legend>
      ${protocols.map((protocol) => h(Patch, { ...props, protocol, modes: answer.modes }))}
    </fieldset>`;
}

/** @param {PatchProps & {protocol: Protocol, modes: Schema<"ModeChoice">[]}} props */
function Patch({ sheet, name, pixels, mode, isZone, draft, set, protocol, modes }) {
  const title = INPUTS[protocol];
  const patch = patchBlock(protocol, draft[protocol]);
  const unnamedMode = isZone ? "effect" : "rgb";
  const chosen = patch ? (patch.mode ?? unnamedMode).toLowerCase() : mode;
  const { header = 0, per_pixel = 0 } = modes.find((each) => each.name === chosen) ?? {};
  const slots = header + per_pixel * pixels;
  const free = nextFree(sheet, protocol, slots, name);
  const fresh = { ...free, ...(mode !== unnamedMode && { mode }) };
  const tick = h(TickField, {
    label: title,
    value: patch !== null,
    onChange: (isOn) => set(protocol, isOn ? fresh : ""),
  });
  if (!patch) return tick;

  /** @param {string} key */
  const bind = (key) => ({
    value: patch[key],
    onChange: (/** @type {string} */ value) =>
      set(protocol, { ...patch, [key]: value || undefined }),
  });
  const universe = { label: `${title} universe`, required: true, ...bind("universe") };
  const address = { label: `${title} address`, min: 1, max: SLOTS, placeholder: "1" };

  function start() {
    if (patch?.follows) return html`<p>It begins right after ${patch.follows}.</p>`;
    if (protocol === "ddp") {
      return h(NumberField, { label: "DDP offset", min: 0, placeholder: "0", ...bind("offset") });
    }
    const isNetAndSubnet = universe.value?.includes(":");
    return html`
      <div class="side-by-side">
        ${isNetAndSubnet ? h(TextField, universe) : h(NumberField, { ...universe, min: protocol === "sacn" ? 1 : 0 })}
        ${h(NumberField, { ...address, ...bind("address") })}
      </div>`;
  }

  const options = modes.map(({ name }) => ({ value: name, label: MODES[name] ?? name }));
  const moveToFree = () => set(protocol, { ...patch, follows: undefined, ...free });
  return html`
    ${tick}
    <div class="patch stack">
      ${start()}
      ${!isZone && h(SelectField, { label: `${title} mode`, options, ...bind("mode"), value: chosen })}
      <div class="row">
        <span class="why">It takes ${count(slots, "channel")}.</span>
        <button type="button" onClick=${moveToFree}>Next free address</button>
      </div>
    </div>`;
}
