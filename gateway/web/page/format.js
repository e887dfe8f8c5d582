// Puts numbers and the API's names into words.

/** @import { Look, Schema } from "./api/types.js" */

/** @type {Record<string, string>} */
export const INPUTS = {
  sacn: "sACN",
  artnet: "Art-Net",
  ddp: "DDP",
  osc: "OSC",
  oscquery: "OSCQuery",
  mdns: "mDNS",
  mqtt: "MQTT",
  gpio: "GPIO",
  web: "Web",
};

/** Those that carry levels. Each listens only while something is patched to it. */
export const CONSOLE_INPUTS = ["sacn", "artnet", "ddp"];

/** @type {Map<Schema<"PatternStatus">["pattern"], {title: string, hint: string}>} */
export const PATTERNS = new Map([
  ["identify", { title: "Identify", hint: "All blink white" }],
  ["walk", { title: "Walk", hint: "One pixel at a time" }],
  ["color-order", { title: "Colour order", hint: "1 red, 2 green, 3 blue" }],
  ["ends", { title: "Ends", hint: "First green, last red" }],
]);

export const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 }).format;

/** @param {number} share */
export const percent = (share) => `${Math.round(share * 100)}%`;

/** @type {(number: number, noun: string) => string} */
export const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} ma */
export const current = (ma) => (ma < 999.5 ? `${whole(ma)} mA` : `${(ma / 1000).toFixed(1)} A`);

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(first: number, last: number) => string} */
export const span = (first, last) => (first === last ? `${first}` : `${first}–${last}`);

/** @type {<T>(items: T[], read: (item: T) => number) => number} */
export const sum = (items, read) => items.reduce((total, item) => total + read(item), 0);

/**
 * Joins those of the facts that are not empty.
 * @param {(string | false | null)[]} facts
 */
export const joined = (facts, separator = " · ") => facts.filter(Boolean).join(separator);

/** @param {string} owner */
export const isLive = (owner) => owner in INPUTS;

/** @param {Look} look */
export const isLit = (look) => look.on && look.brightness > 0;

/** @param {{players: Record<string, {name: string}>}} status */
export const namesPlaying = ({ players }) => Object.values(players).map(({ name }) => name);

/**
 * Why nothing gives light, whatever it is told. Empty if it can.
 * @param {{blackout: boolean, master: number}} status
 */
export const whyDark = ({ blackout, master }) =>
  blackout ? "Dark: blackout" : master === 0 ? "Dark: master at 0" : "";

/**
 * Ascending numbers, as in "1–4, 7".
 * @param {number[]} ascending
 */
export function spans(ascending) {
  /** @type {[first: number, last: number][]} */
  const runs = [];
  for (const number of ascending) {
    const run = runs.at(-1);
    if (run?.[1] === number - 1) run[1] = number;
    else runs.push([number, number]);
  }
  return runs.map((run) => span(...run)).join(", ");
}

/**
 * The first few of what may be hundreds of names.
 * @param {string[]} names
 */
export function some(names, most = 3) {
  const rest = names.length - most;
  return rest > 1 ? `${names.slice(0, most).join(", ")} and ${rest} more` : names.join(", ");
}

/** @param {number} size */
export function bytes(size) {
  const power = Math.min(Math.floor(Math.log10(size || 1) / 3), 4);
  const scaled = size / 1000 ** power;
  const unit = ["bytes", "kB", "MB", "GB", "TB"][power];
  return `${scaled.toFixed(power && scaled < 10 ? 1 : 0)} ${unit}`;
}

/**
 * As a player shows it: "4:07" or "1:04:07".
 * @param {number} seconds
 */
export function clock(seconds) {
  const parts = [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(Math.floor);
  const [first, ...rest] = parts[0] ? parts : parts.slice(1);
  return [first, ...rest.map((part) => `${part}`.padStart(2, "0"))].join(":");
}

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 120) return `${whole(seconds)} s`;
  if (seconds < 7200) return `${whole(seconds / 60)} min`;
  return seconds < 172800 ? `${whole(seconds / 3600)} h` : `${whole(seconds / 86400)} days`;
}

/**
 * What the page calls one of a property's choices.
 * @param {string} name
 */
export const labelOf = (name) => (name === "off" ? "None" : capital(name));

/**
 * A time that, formatted in UTC, reads as the clock on the venue's wall, wherever the browser is.
 * @param {string} iso
 */
export const wallMs = (iso) => Date.parse(`${iso.slice(0, 19)}Z`);
