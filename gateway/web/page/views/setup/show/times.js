// The fields that say when: a time by the clock or the sun, the days, and the place on earth.

import { capital } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { SelectField, TextField } from "../fields.js";
import { readDays, readTime, SUN_TIMES, WEEKDAYS, writeDays } from "../written.js";

/** @import { FieldProps } from "../fields.js" */
/** @import { Data } from "../sections.js" */

const OFFSETS_MIN = [15, 30, 45, 60, 90, 120];
const OFFSETS = [...OFFSETS_MIN.toReversed().map((n) => `- ${n}min`), ""].concat(
  OFFSETS_MIN.map((n) => `+ ${n}min`),
);
const BOTH_DEGREES = /^\(?(-?\d+\.\d+) ?, ?(-?\d+\.\d+)\)?$/;

/** @param {unknown} time */
export const isBySun = (time) => SUN_TIMES.some((word) => `${time}`.toLowerCase().includes(word));

/** @param {string} offset Like "- 30min". */
const offsetInWords = (offset) =>
  `${offset.slice(2).replace(/(\d)min$/, "$1 min")} ${offset[0] === "-" ? "before" : "after"}`;

/** @param {unknown} written */
export function timeInWords(written) {
  const { since, rest } = readTime(written) ?? { since: "clock", rest: `${written}` };
  if (since === "clock") return rest;
  return rest ? `${offsetInWords(rest)} ${since}` : since;
}

/** @param {unknown} written */
export function daysInWords(written) {
  const days = readDays(written);
  const names = days ? writeDays(days) : `${written}`;
  if (names === undefined) return "Every day";
  return typeof names === "string"
    ? names.split("..").map(capital).join(" to ")
    : names.map(capital).join(", ");
}

/** @param {FieldProps & {never?: string}} props `never` offers no time at all, in these words. */
export function TimeField({ label, value, onChange, never, hint }) {
  const blank = { since: never ? "" : "clock", rest: "" };
  const [time, setTime] = useState(value ? readTime(value) : blank);
  if (!time) return h(TextField, { label, value, onChange, hint, required: !never });

  const { since, rest } = time;
  /** @type {(since: string, rest: string) => void} */
  function change(since, rest) {
    setTime({ since, rest });
    onChange(since === "clock" ? rest : `${since} ${rest}`.trim());
  }
  const kinds = [
    ...(never ? [{ value: "", label: never }] : []),
    { value: "clock", label: "At a time" },
    ...SUN_TIMES.map((each) => ({ value: each, label: capital(each) })),
  ];
  const offsets = [...new Set([...OFFSETS, rest])].map((each) => ({
    value: each,
    label: each ? offsetInWords(each) : "On time",
  }));
  const second = { value: rest, onChange: (/** @type {string} */ rest) => change(since, rest) };
  const detail =
    since === "clock"
      ? h(TextField, { ...second, label: `${label} at`, type: "time", required: true })
      : h(SelectField, { ...second, label: `${label} early or late`, options: offsets });
  const kind = { label, value: since, options: kinds };
  return html`
    <div class="entry">
      <div class="side-by-side time">
        ${h(SelectField, { ...kind, onChange: (chosen) => change(chosen, "") })}
        ${since ? detail : html`<span></span>`}
      </div>
      ${hint && html`<p class="why">${hint}</p>`}
    </div>`;
}

/** @param {FieldProps<string | string[] | undefined>} props */
export function DaysField({ label, value, onChange }) {
  const [isKnown] = useState(readDays(value) !== null);
  if (!isKnown) return h(TextField, { label, value: `${value ?? ""}`, onChange });
  const days = readDays(value) ?? [];
  const ticks = WEEKDAYS.map(capital).map((name, day) => {
    const others = [...WEEKDAYS.keys()].filter((each) => days.includes(each) !== (each === day));
    return html`
      <label class="choice">
        <input type="checkbox" aria-label=${name} checked=${days.includes(day)}
          required=${days.length === 0} onChange=${() => onChange(writeDays(others))} />
        ${name.slice(0, 3)}
      </label>`;
  });
  return html`
    <fieldset class="entry">
      <legend>${label}</legend>
      <div class="days">${ticks}</div>
    </fieldset>`;
}

/** @param {{place: Data, set: (key: string, value: string) => void, required?: boolean}} props */
export function PlaceFields({ place, set, required }) {
  /** Both numbers may be pasted at once, as a map gives them. @param {string} key */
  const field = (key) =>
    h(TextField, {
      label: capital(key),
      value: place[key],
      required: required || "latitude" in place || "longitude" in place,
      onChange(typed) {
        const both = BOTH_DEGREES.exec(typed.trim());
        if (!both || typed.length <= (place[key]?.length ?? 0) + 1) return set(key, typed);
        set("latitude", both[1]);
        set("longitude", both[2]);
      },
    });
  return html`
    <fieldset class="entry">
      <legend>Where are the lights?</legend>
      <p class="why">
        The sun's times depend on it. In a map app, hold a finger on the place, copy its two
        numbers, and paste them here. South and west are negative.
      </p>
      <div class="side-by-side">${field("latitude")} ${field("longitude")}</div>
    </fieldset>`;
}
