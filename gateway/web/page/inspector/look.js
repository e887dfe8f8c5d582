// The inspector's section for a look. It has a control for each property that the gateway lists,
// apart from those that the chosen effect does not use.

import { setLook } from "../api/commands.js";
import { capital, isLit } from "../format.js";
import { h, html } from "../ui/html.js";
import { Fragment } from "../vendor/preact.js";
import { ChoiceControl } from "./controls/choice.js";
import { ColorControl } from "./controls/color.js";
import { KelvinControl } from "./controls/kelvin.js";
import { LevelControl } from "./controls/level.js";
import { SwitchControl } from "./controls/switch.js";
import { TextControl } from "./controls/text.js";

/** @import { Look, LookChange, Schema } from "../api/types.js" */
/** @import { Choice, Gamut, Properties, Property } from "../rig/layout.js" */
/** @import { Rig } from "../rig/rig.js" */

/**
 * @typedef {object} Target
 * @property {string} target
 * @property {Look} look
 * @property {Gamut} gamut
 * @property {string[]} mixed The properties in which a zone's members differ. They show no value.
 * @property {(change: LookChange) => void} set
 */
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
 * The gateway's list as the panel shows it. What is used most moves up, and what stays the same
 * under every effect comes first, so that it keeps its place.
 * @param {Property[]} listed
 */
function forThePanel(listed) {
  const first = ["on", "brightness", "kelvin", "color", "effect", "text", "value", "palette"];
  return [
    ...first.flatMap((name) => listed.filter((each) => each.name === name)),
    ...listed.filter(({ name }) => !first.includes(name)),
  ].map((each) => ({ ...each, title: SHORT_TITLES.get(each.name) ?? each.title }));
}

/**
 * What each property that the effect reads means to it. The palette `colors` adds its colours.
 * @param {Choice | undefined} effect
 * @param {Look} look
 */
function meaningsFor(effect, { palette }) {
  const uses = effect?.uses ?? {};
  const blended = { color2: "The palette's second colour.", color3: "Its third, unless black." };
  return new Map(
    Object.entries(uses.palette && palette === "colors" ? { ...uses, ...blended } : uses),
  );
}

/**
 * A property's control, with what it means to the effect.
 * @param {Property} property
 * @param {Target} target
 * @param {string} [text]
 */
function row(property, target, text) {
  const meaning = text && html`<small class="meaning">${text.replaceAll("`", "")}</small>`;
  if (property.kind === "color") return h(ColorControl, { property, meaning, ...target });
  return [control(property, target), meaning];
}

/**
 * @param {Exclude<Property, {kind: "color"}>} property
 * @param {Target} target
 */
function control(property, target) {
  switch (property.kind) {
    case "switch":
      return h(SwitchControl, { property, ...target });
    case "kelvin":
      return h(KelvinControl, { property, ...target });
    case "level":
      return h(LevelControl, { property, ...target });
    case "choice":
      return h(ChoiceControl, { property, ...target });
    case "text":
      return h(TextControl, { property, ...target });
  }
}

/** @param {{rig: Rig, target: string, state: Schema<"SegmentStatus">, mixed: string[]}} props */
export function LookSection({ rig, target: name, state, mixed }) {
  const gamut = rig.gamuts.get(name);
  if (!gamut) return null;
  // At brightness 0 the switch shows as off, so that one press gives light.
  const look = { ...state.look, on: isLit(state.look) };
  /** @type {Target} */
  const target = { target: name, look, gamut, mixed, set: (change) => setLook(name, change) };
  const properties = forThePanel(rig.properties);
  const power = properties.find((property) => property.name === "on");
  const effects = properties.flatMap((each) =>
    each.kind === "choice" && each.name === "effect" ? each.choices : [],
  );
  const effect = effects.find((each) => each.name === look.effect);
  const meanings = meaningsFor(effect, look);
  const ofEffects = new Set(effects.flatMap((each) => Object.keys(each.uses ?? {})));
  const colourNote = effect && h(ColourUnused, { effect, ...target });
  const rows = properties
    .filter((each) => each !== power && (meanings.has(each.name) || !ofEffects.has(each.name)))
    .map((each) =>
      h(
        Fragment,
        { key: each.name },
        row(each, target, meanings.get(each.name)),
        each.name === "color" && colourNote,
      ),
    );

  return html`
    <section id="look" aria-labelledby="look-title">
      <div class="row">
        <h3 id="look-title" class="eyebrow">Look</h3>
        ${power && row(power, target)}
      </div>
      <div class="fields">${rows}</div>
    </section>`;
}

/** @param {Target & {effect: Choice}} props */
function ColourUnused({ effect, look: { palette }, set }) {
  const hasPalette = Boolean(effect.uses?.palette);
  const isChosen = hasPalette && palette !== "auto";
  if (isChosen ? palette === "colors" : !effect.colourful) return null;
  const owner = isChosen ? `The palette ${capital(palette)}` : capital(effect.name);
  const useColours = html`
    <button class="plain" onClick=${() => set({ palette: effect.colourful ? "colors" : "auto" })}>
      Use it
    </button>`;
  return html`
    <p id="colour-unused" class="note">
      ${`${owner} has its own colours, so the chosen one does not show. `}
      ${hasPalette && [useColours, " · "]}
      <button class="plain" onClick=${() => set({ effect: "off" })}>End the effect</button>
    </p>`;
}
