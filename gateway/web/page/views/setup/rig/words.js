// Parts, outputs and patches in a user's words.

import { INPUTS, joined } from "../../../format.js";

/** @import { Schema } from "../../../api/types.js" */

/** @type {Record<string, string | undefined>} */
const COLOURS = {
  RGB: "RGB",
  RGBW: "RGB and white",
  RGBWC: "RGB and two whites",
  W: "One colour",
  WC: "Warm and cool white",
  WCA: "Two whites and amber",
};

/** @param {Schema<"PartChoice">} part */
export const partDetail = ({ colours, volts, clocked }) =>
  joined([COLOURS[colours] ?? colours, volts, clocked ? "data and clock" : "one data wire"]);

/** @param {Schema<"OutputChoice">} output */
export function outputTitle({ name, type, pins: [data, clock] }) {
  const by = type === "ws281x" ? type : type.toUpperCase();
  if (!data) return name;
  if (!clock) return `Pin ${data.pin} (GPIO ${data.gpio}), by ${by}`;
  return `Pins ${data.pin} and ${clock.pin} (GPIO ${data.gpio} and ${clock.gpio}), by ${by}`;
}

/** @param {Schema<"PatchEntry">} patch */
export function patchStart({ protocol, blocks: [{ universe, first_address }] }) {
  const start = universe === null ? `byte ${first_address}` : `${universe}/${first_address}`;
  return `${INPUTS[protocol]} ${start}`;
}

/**
 * The first of "strip 1", "strip 2" and so on that is free.
 * @type {(stem: string, taken: string[], number?: number) => string}
 */
export const freeName = (stem, taken, number = 1) =>
  taken.includes(`${stem} ${number}`) ? freeName(stem, taken, number + 1) : `${stem} ${number}`;

/** The names that segments and zones share. @param {import("./answers.js").Sheet} sheet */
export const targetNames = (sheet) => [...sheet.segments, ...sheet.zones].map(({ name }) => name);
