// The section for playlists: their list, and the form with a playlist's steps.

import { count, joined } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { linkTo, NEW } from "../address.js";
import { LinkList, TextField, useDraft } from "../fields.js";
import { differences, missing } from "../rig/entry.js";
import { blockOf, isOn, listOf } from "../written.js";
import { NamedForm, otherKeys } from "./entry.js";
import {
  ActionField,
  DurationField,
  namesOf,
  playersOf,
  SwitchField,
  stepActions,
} from "./fields.js";
import { Rows, rowEdits, useRows } from "./rows.js";

/** @import { Edit, Path } from "../save.js" */
/** @import { Data, SectionProps } from "../sections.js" */

/** @param {SectionProps} props */
export function Section(props) {
  const playlists = blockOf(props.data.playlists);
  const [name] = props.place;
  if (name === NEW) return h(PlaylistForm, { ...props, name, written: {} });
  if (name) {
    if (!Object.hasOwn(playlists, name)) return missing(`playlist ${name}`);
    return h(PlaylistForm, { ...props, name, written: blockOf(playlists[name]) });
  }
  const items = Object.entries(playlists).map(([name, written]) => {
    const { steps, loop, shuffle, player } = blockOf(written);
    const facts = [isOn(loop) && "repeats", isOn(shuffle) && "shuffled", player && `on ${player}`];
    const detail = joined([count(listOf(steps).length, "step"), ...facts]);
    return { href: linkTo("playlists", name), title: name, detail };
  });
  if (stepActions(props).length === 0) {
    const whenEmpty = "A playlist lines up scenes and clips, and there are none yet.";
    return h(LinkList, { items, whenEmpty, add: { href: "#show", label: "Save a scene first" } });
  }
  const add = { href: linkTo("playlists", NEW), label: "Add a playlist" };
  return h(LinkList, { items, add, whenEmpty: "A playlist shows scenes and clips in turn." });
}

/** A clip's name alone is short for `play`. @param {unknown} step @returns {Data} */
const longStep = (step) => (typeof step === "string" ? { play: step } : blockOf(step));

/** @param {SectionProps & {name: string, written: Data}} props */
function PlaylistForm({ name, written, ...props }) {
  const { draft, bind } = useDraft(written);
  const writtenSteps = listOf(written.steps);
  const list = useRows(writtenSteps.length ? writtenSteps : [{}]);
  const actions = stepActions(props);

  /** @param {number} at */
  function fields(at) {
    const { id, value } = list.rows[at];
    const step = longStep(value);
    /** @param {Data} changed */
    function onChange(changed) {
      const keys = Object.keys(changed).filter((key) => changed[key] !== "");
      const entry = Object.fromEntries(keys.map((key) => [key, changed[key]]));
      const isShort = typeof writtenSteps[id] === "string" && `${keys}` === "play";
      list.change(at, isShort ? entry.play : entry);
    }
    /** @param {string} key */
    const bindStep = (key) => ({
      value: step[key],
      onChange: (/** @type {string} */ typed) => onChange({ ...step, [key]: typed }),
    });
    const isTheEnd = at === list.rows.length - 1 && !isOn(draft.loop) && !isOn(draft.shuffle);
    const needsLength = "scene" in step && !isTheEnd;
    const unsaid = "play" in step ? "To its end" : "It stays";
    const original = longStep(writtenSteps[id]);
    return html`
      ${h(ActionField, { label: "Shows", entry: step, written: original, actions, onChange })}
      ${h(DurationField, {
        label: "For",
        unit: "min",
        required: needsLength,
        placeholder: needsLength ? undefined : unsaid,
        ...bindStep("duration" in original ? "duration" : "for"),
      })}
      ${h(DurationField, { label: "Fade", placeholder: "As usual", ...bindStep("fade") })}`;
  }

  /** @type {(path: Path) => Edit[]} */
  function edits(path) {
    const steps = list.rows.map(({ value }) => value);
    if (name === NEW) return [{ op: "set", path, value: { ...draft, steps } }];
    const stepEdits = rowEdits([...path, "steps"], written.steps, list.rows);
    return [...stepEdits, ...differences(path, written, draft)];
  }
  return h(
    NamedForm,
    {
      data: props.data,
      section: "playlists",
      name,
      taken: [...namesOf(props, "playlists"), ...namesOf(props, "clips")],
      edits,
      kept: otherKeys(written, ["steps", "loop", "shuffle", "player"]),
    },
    h(Rows, { noun: "step", list, fields, onAdd: () => list.add({}) }),
    h(SwitchField, { label: "Repeat", hint: "Start again after the last step", ...bind("loop") }),
    h(SwitchField, { label: "Shuffle", hint: "Another order each round", ...bind("shuffle") }),
    h(TextField, {
      label: "Player",
      placeholder: "main",
      suggestions: playersOf(props.data),
      hint: "A player plays one thing at a time. Name another to play this beside the rest.",
      ...bind("player"),
    }),
  );
}
