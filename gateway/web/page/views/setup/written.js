// Reads values as people write them in a mapping. Each reader gives null for what it does not know,
// and a form then shows that value as text.

/** @import { Data } from "./sections.js" */

export const WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday".split(" ");
export const SUN_TIMES = ["dawn", "sunrise", "sunset", "dusk"];

/** @type {[pattern: RegExp, days: string][]} */
const DAY_GROUPS = [
  [/^weekdays?$/, "mon..fri"],
  [/^weekends?$/, "sat..sun"],
  [/^(daily|all|every ?day)$/, "mon..sun"],
];
/** @type {Record<string, string | undefined>} */
const NAMED_TIMES = { midnight: "00:00", noon: "12:00" };
const SUN = new RegExp(`^(${SUN_TIMES.join("|")})(?: ?([-+]) ?(.+))?$`);
const UNITS = { s: /^(s|secs?|seconds?)?$/, min: /^(m|mins?|minutes?)$/, h: /^(h|hrs?|hours?)$/ };

/** @param {unknown} value */
const tidy = (value) => `${value}`.trim().toLowerCase().replace(/\s+/g, " ");

/** @param {unknown} value @returns {Data} */
export const blockOf = (value) => (value && typeof value === "object" ? value : {});

/** One item may stand without [ ], and a key alone is an empty list. @param {Data[string]} value */
export function listOf(value) {
  if (Array.isArray(value)) return value;
  return value && Object.keys(value).length ? [value] : [];
}

/** @param {unknown} value */
export const isOn = (value) => /^(true|yes|on|enabled?|y|t|1)$/.test(tidy(value));

/** @param {unknown} value */
export const isOff = (value) => !value || /^(false|no|off|disabled?|n|f|0)$/.test(tidy(value));

/** A length of time in one unit. @param {unknown} value */
export function readDuration(value) {
  const [, number, word] = /^(\d*\.?\d+) ?([a-z]*)$/.exec(tidy(value)) ?? [];
  const unit = Object.entries(UNITS).find(([, words]) => number && words.test(word));
  return unit ? { number, unit: unit[0] } : null;
}

/**
 * @param {unknown} value
 * @returns {{since: string, rest: string} | null} "clock" and "18:30", or "sunset" and "- 30min".
 */
export function readTime(value) {
  const text = NAMED_TIMES[tidy(value)] ?? tidy(value);
  const sun = SUN.exec(text);
  if (sun) return { since: sun[1], rest: sun[2] ? `${sun[2]} ${sun[3]}` : "" };
  const [, hours, minutes, half] = /^(\d\d?)(?:[:.h](\d\d))? ?(?:([ap])\.?m\.?)?$/.exec(text) ?? [];
  if (!(minutes || half) || Number(hours) > 23) return null;
  const hour = half ? (Number(hours) % 12) + (half === "p" ? 12 : 0) : Number(hours);
  return { since: "clock", rest: `${`${hour}`.padStart(2, "0")}:${minutes ?? "00"}` };
}

/** The days' numbers, ascending from 0 for Monday. No value means every day. @param {unknown} value */
export function readDays(value) {
  const items = tidy(value ?? "daily").split(/ ?(?:,|&| and ) ?/);
  const days = new Set();
  for (const item of items.filter(Boolean)) {
    const range = DAY_GROUPS.find(([pattern]) => pattern.test(item))?.[1] ?? item;
    const [first, last = first] = range
      .split(/ ?(?:\.\.+|–|-| to ) ?/)
      .map((word) => WEEKDAYS.findIndex((day) => word.length > 1 && `${day}s`.startsWith(word)));
    if (first < 0 || last < 0) return null;
    for (let step = 0; step <= (last - first + 7) % 7; step++) days.add((first + step) % 7);
  }
  return [...WEEKDAYS.keys()].filter((day) => days.has(day));
}

/** The reverse of `readDays`. @param {number[]} days */
export function writeDays(days) {
  const names = days.map((day) => WEEKDAYS[day].slice(0, 3));
  if (days.length === WEEKDAYS.length) return undefined;
  const isRun = days.length > 2 && days[days.length - 1] - days[0] === days.length - 1;
  return isRun ? `${names[0]}..${names.at(-1)}` : names;
}
