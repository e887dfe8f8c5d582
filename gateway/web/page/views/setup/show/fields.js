// The fields that the show's forms share: a length of time, a switch, and what a trigger does.

import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { NumberField, SelectField, TextField, TickField } from "../fields.js";
import { blockOf, isOff, isOn, readDuration } from "../written.js";

/** @import { FieldProps } from "../fields.js" */
/** @import { Data, SectionProps } from "../sections.js" */

/** @typedef {{value: string, label: string}} Action Its value is a key and its value, like "scene:day". */

const UNITS = [
  { value: "s", label: "seconds" },
  { value: "min", label: "minutes" },
  { value: "h", label: "hours" },
];
const ACTION_KEYS = ["scene", "play", "stop", "do", "set", "pixels"];

/** @param {FieldProps & {unit?: string, placeholder?: string}} props `unit` is the one at first. */
export function DurationField({ unit: usual = "s", ...props }) {
  const [first] = useState(() =>
    props.value ? readDuration(props.value) : { number: "", unit: usual },
  );
  const [{ number, unit }, setTyped] = useState(first ?? { number: "", unit: usual });
  if (!first) return h(TextField, props);

  /** @type {(number: string, unit: string) => void} */
  function change(number, unit) {
    setTyped({ number, unit });
    props.onChange(number && `${number}${unit}`);
  }
  const amount = h(NumberField, {
    ...props,
    hint: undefined,
    value: number,
    min: 0,
    step: "any",
    onChange: (typed) => change(typed, unit),
  });
  const units = h(SelectField, {
    label: `${props.label}: unit`,
    value: unit,
    options: UNITS,
    onChange: (chosen) => change(number, chosen),
  });
  return html`
    <div class="entry">
      <div class="side-by-side duration">${amount} ${units}</div>
      ${props.hint && html`<p class="why">${props.hint}</p>`}
    </div>`;
}

/** A key that is false unless it is written. @param {FieldProps} props */
export const SwitchField = ({ value, onChange, ...props }) =>
  h(TickField, { ...props, value: isOn(value), onChange: (on) => onChange(on ? "true" : "") });

/**
 * The file's names, which may be for other gateways too, and then those that are stored here.
 * @type {(props: Pick<SectionProps, "data" | "status">, kind: "scenes" | "clips" | "playlists") => string[]}
 */
export const namesOf = ({ data, status }, kind) => [
  ...new Set([...Object.keys(blockOf(data[kind])), ...status[kind]]),
];

/** The players that clips and playlists name. @param {Data} data */
export function playersOf({ clips, playlists }) {
  const entries = Object.values({ ...blockOf(clips), ...blockOf(playlists) });
  return [...new Set(["main", ...entries.map((entry) => entry?.player ?? "main")])];
}

/** What can be a playlist's step. @param {Pick<SectionProps, "data" | "status">} props */
export const stepActions = (props) => [
  ...namesOf(props, "scenes").map((name) => ({ value: `scene:${name}`, label: `Scene ${name}` })),
  ...namesOf(props, "clips").map((name) => ({ value: `play:${name}`, label: `Clip ${name}` })),
];

/** What the schedule and bindings can start and stop. @param {Pick<SectionProps, "data" | "status">} props */
export function triggerActions(props) {
  const players = playersOf(props.data);
  return [
    ...stepActions(props),
    ...namesOf(props, "playlists").map((name) => ({
      value: `play:${name}`,
      label: `Playlist ${name}`,
    })),
    { value: "stop:true", label: "Stop what is playing" },
    ...(players.length > 1 ? players : []).map((name) => ({
      value: `stop:${name}`,
      label: `Stop the player ${name}`,
    })),
  ];
}

/** @param {Data} entry */
export function actionOf(entry) {
  const key = ACTION_KEYS.find((each) => (each === "stop" ? !isOff(entry.stop) : each in entry));
  if (!key) return "";
  if (key === "do" || key === "pixels") return `${key}:`;
  return `${key}:${key === "stop" && isOn(entry.stop) ? "true" : entry[key]}`;
}

/** The entry with another action, in the old one's place among its keys. @type {(entry: Data, action: string) => Data} */
export function withAction(entry, action) {
  const [, key, value] = /^(\w+):(.*)$/s.exec(action) ?? [];
  const pairs = Object.entries(entry);
  const at = pairs.findIndex(([name]) => ACTION_KEYS.includes(name));
  const others = pairs.filter(([name]) => !ACTION_KEYS.includes(name));
  return Object.fromEntries(others.toSpliced(at < 0 ? others.length : at, 0, [key, value]));
}

/** What an entry does, in words. @type {(entry: Data, actions: Action[]) => string} */
export function actionLabel(entry, actions) {
  const action = actionOf(entry);
  const known = actions.find(({ value }) => value === action);
  if (known || !action) return known?.label ?? "Nothing yet";
  if (action === "do:") return "Commands from the text";
  return action.startsWith("set:") ? entry.set : `${action.replace(":", " ")} (not found)`;
}

/**
 * What was written stays on offer, even if the form could not have made it.
 * @param {{label: string, entry: Data, written: Data, actions: Action[], onChange: (entry: Data) => void}} props
 */
export function ActionField({ label, entry, written, actions, onChange }) {
  const own = { value: actionOf(written), label: actionLabel(written, actions) };
  const isOffered = !own.value || actions.some(({ value }) => value === own.value);
  const value = actionOf(entry);
  const options = [
    ...(value ? [] : [{ value: "", label: "Choose…" }]),
    ...(isOffered ? [] : [own]),
    ...actions,
  ];
  /** @param {string} action */
  function choose(action) {
    const [key] = action.split(":");
    const chosen = withAction(entry, action);
    onChange(action === own.value ? { ...chosen, [key]: written[key] } : chosen);
  }
  return h(SelectField, { label, value, options, required: true, onChange: choose });
}
