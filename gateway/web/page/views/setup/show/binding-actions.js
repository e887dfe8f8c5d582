// What a binding can do, and which of its keys go with that. The rules are binding_checks.py's.

import { capital } from "../../../format.js";
import { triggerActions } from "./fields.js";

/** @import { Data, SectionProps } from "../sections.js" */

const OF_THE_SHOW = {
  master: "Master brightness",
  blackout: "Blackout, as a switch",
  blackout_toggle: "Blackout, at each press",
  pause: "Pause",
  resume: "Resume",
  seek: "Jump to a second",
};
const OF_A_SEGMENT = {
  on: "On or off, as a switch",
  toggle: "On or off, at each press",
  flash: "Flash",
  overlay: "A look for a while",
};
const CHANNELS = ["red", "green", "blue", "white"];
const SWITCHING_ON = ["color", "kelvin", "brightness", "effect", ...CHANNELS];
const FOR_A_PLAYER = ["stop", "pause", "resume", "seek"];

/** @param {[string, string]} setting */
const setting = ([name, label]) => ({ value: `set:${name}`, label });

/** @type {(props: SectionProps, segment: string) => import("./fields.js").Action[]} */
export function bindingActions(props, segment) {
  if (!segment) return [...triggerActions(props), ...Object.entries(OF_THE_SHOW).map(setting)];
  const properties = props.rig.properties.filter(({ kind }) => kind !== "switch");
  return [
    ...properties.map(({ name, title }) => setting([name, title])),
    ...CHANNELS.map((name) => setting([name, capital(name)])),
    ...Object.entries(OF_A_SEGMENT).map(setting),
    { value: "pixels:", label: "Paint some pixels" },
  ];
}

/** @param {Data} binding */
export const canFade = (binding) =>
  !("pixels" in binding || ["flash", "pause", "resume", "seek"].includes(binding.set));

/** The binding without the keys that were for what it did before. @param {Data} binding */
export function withoutMisfits(binding) {
  const { set, scene, stop } = binding;
  const isTimed = scene || (set && !(set in OF_THE_SHOW) && set !== "flash");
  /** @type {Data} */
  const fits = {
    fade: canFade(binding),
    style: Boolean(isTimed),
    for: Boolean(isTimed),
    player: stop === "true" || FOR_A_PLAYER.includes(set),
    switch_on: SWITCHING_ON.includes(set),
  };
  return Object.fromEntries(Object.entries(binding).filter(([key]) => fits[key] !== false));
}
