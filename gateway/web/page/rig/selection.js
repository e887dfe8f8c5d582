// What the user has selected: a strip, a segment, a zone or one LED.

import { signal } from "../vendor/signals.js";

/** @import { Led, Rig, Segment, Strip, Zone } from "./rig.js" */

/**
 * @typedef {object} Selection
 * @property {Strip} strip For a zone, its first.
 * @property {Segment | null} [segment]
 * @property {Zone} [zone]
 * @property {number} [led]
 */

export const selection = signal(/** @type {Selection | null} */ (null));

/** @type {(led: Led) => Selection} */
export const ofLed = ({ strip, led }) => ({ strip, led, segment: strip.segmentAt[led] });

/** @type {(zone: Zone) => Selection} */
export const ofZone = (zone) => ({ strip: zone.here[0].strips[0], zone });

/** @param {Selection} selected */
export function select(selected) {
  selection.value = selected;
}

/**
 * Carries the selection over to a new rig, as far as that still has it.
 * @param {Rig} rig
 */
export function selectAgainIn(rig) {
  const old = selection.value;
  const zone = rig.zones.find(({ name }) => name === old?.zone?.name);
  const same = rig.strips.find(({ name }) => name === old?.strip.name);
  const strip = same ?? rig.strips.at(0);
  if (!strip) {
    selection.value = null;
    return;
  }
  const segment = strip.segments.find(({ name }) => name === old?.segment?.name);
  const led = old?.led;
  if (zone) select(ofZone(zone));
  else if (same && led !== undefined && led < strip.pixels) select(ofLed({ strip, led }));
  else select({ strip, segment: segment ?? strip.segments.at(0) });
}
