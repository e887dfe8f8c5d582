// The inspector's section for a look. It has a control for each property that the gateway lists.

import { setLook } from "../api/commands.js";
import { capital, isLit, isLive } from "../format.js";
import { h, html } from "../ui/html.js";
import { ChoiceControl } from "./controls/choice.js";
import { ColorControl } from "./controls/color.js";
import { KelvinControl } from "./controls/kelvin.js";
import { LevelControl } from "./controls/level.js";
import { SwitchControl } from "./controls/switch.js";

/** @import { Look, LookChange, Schema } from "../api/types.js" */
/** @import { Gamut, Properties, Property } from "../rig/layout.js" */
/** @import { Rig } from "../rig/rig.js" */

/** @typedef {{look: Look, gamut: Gamut, set: (change: LookChange) => void}} Target */
/**
 * What every kind of control takes. It gives one or more rows of the grid `.fields`.
 * @template {keyof Properties} Kind
 * @typedef {Target & {property: Properties[Kind]}} ControlProps
 */

/** The gateway's titles serve other clients too, and these two are too long for the panel. */
const SHORT_TITLES = new Map([
  ["kelvin", "White"],
  ["speed", "Speed"],
]);

/**
 * The gateway's list as the panel shows it. Brightness is used most, so it moves up.
 * @param {Property[]} listed
 */
function forThePanel(listed) {
  const first = ["on", "color", "brightness"];
  return [
    ...listed.filter(({ name }) => first.includes(name)),
    ...listed.filter(({ name }) => !first.includes(name)),
  ].map((each) => ({ ...each, title: SHORT_TITLES.get(each.name) ?? each.title }));
}

/**
 * @param {Property} property
 * @param {Target} target
 */
function control(property, target) {
  switch (property.kind) {
    case "switch":
      return h(SwitchControl, { property, ...target });
    case "color":
      return h(ColorControl, { property, ...target });
    case "kelvin":
      return h(KelvinControl, { property, ...target });
    case "level":
      return h(LevelControl, { property, ...target });
    case "choice":
      return h(ChoiceControl, { property, ...target });
  }
}

/** @param {{rig: Rig, target: string, state: Schema<"SegmentStatus">}} props */
export function LookSection({ rig, target: name, state }) {
  const gamut = rig.gamuts.get(name);
  if (!gamut) return null;
  // At brightness 0 the switch shows as off, so that one press gives light.
  const look = { ...state.look, on: isLit(state.look) };
  /** @type {Target} */
  const target = { look, gamut, set: (change) => setLook(name, change) };
  const properties = forThePanel(rig.properties);
  const power = properties.find((property) => property.name === "on");
  const colourNote = rig.colourful.includes(look.effect) && h(ColourUnused, target);
  const rows = properties
    .filter((property) => property !== power)
    .map((property) => [control(property, target), property.name === "color" && colourNote]);

  return html`
    <section id="look" aria-labelledby="look-title">
      <div class="row">
        <h3 id="look-title" class="eyebrow">Look</h3>
        ${power && control(power, target)}
      </div>
      <div class="fields">${rows}</div>
      <p id="look-covered" class="note">${whyCovered(state)}</p>
    </section>`;
}

/** @param {Target} props */
function ColourUnused({ look, set }) {
  return html`
    <p id="colour-unused" class="note">
      ${`${capital(look.effect)} has its own colours, so the chosen one does not show. `}
      <button class="plain" onClick=${() => set({ effect: "off" })}>End the effect</button>
    </p>`;
}

/** @param {Schema<"SegmentStatus">} state */
function whyCovered({ owner, look }) {
  if (isLive(owner) || look.source === "live") return "To see the look, set the source to Look.";
  return owner === "clip" ? "To see the look, stop the clip." : "";
}
