// The section for bindings: the user's own OSC addresses and MQTT topics, and what each does.

import { joined } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { linkTo, NEW } from "../address.js";
import { LinkList, NumberField, SelectField, TextField, useDraft } from "../fields.js";
import { missing } from "../rig/entry.js";
import { blockOf, isOff, listOf } from "../written.js";
import { bindingActions, canFade, withoutMisfits } from "./binding-actions.js";
import { EntryForm, otherKeys } from "./entry.js";
import { ActionField, actionLabel, actionOf, DurationField } from "./fields.js";

/** @import { Edit, Path } from "../save.js" */
/** @import { Data, SectionProps } from "../sections.js" */

/**
 * @typedef {object} Binding
 * @property {keyof typeof PROTOCOLS} protocol
 * @property {string} segment Empty for the whole show.
 * @property {number | null} index Null for a new one.
 * @property {Data} written
 */

const PROTOCOLS = {
  osc: {
    title: "OSC",
    key: "address",
    noun: "OSC address",
    field: { placeholder: "/1/fader1", pattern: "/\\S*", hint: "What the fader or button sends." },
  },
  mqtt: {
    title: "MQTT",
    key: "topic",
    noun: "MQTT topic",
    field: { placeholder: "house/bar/level", hint: "The topic to listen to." },
  },
};
const NAMES = /** @type {const} */ (["osc", "mqtt"]);
const KEYS = "address topic field set scene play stop do pixels range fade".split(" ");

/** @type {(protocol: string, segment: string) => Path} */
const listPath = (protocol, segment) =>
  segment ? ["segments", segment, protocol] : ["controls", protocol];

/** @type {(data: Data, protocol: string, segment: string) => Data[]} */
const listAt = (data, protocol, segment) =>
  listOf((segment ? data.segments[segment] : data.controls)?.[protocol]).map(blockOf);

/** @param {Binding} binding */
const placeOf = ({ protocol, index, segment }) =>
  index === null ? `${protocol}${NEW}` : `${protocol} ${index} ${segment}`.trim();

/** @param {SectionProps} props */
export function Section(props) {
  const { data, place } = props;
  const segments = Object.keys(blockOf(data.segments));
  const lists = NAMES.map((protocol) => ({
    ...PROTOCOLS[protocol],
    fresh: { protocol, segment: "", index: null, written: {} },
    bindings: ["", ...segments].flatMap((segment) =>
      listAt(data, protocol, segment).map((written, index) => ({
        protocol,
        segment,
        index,
        written,
      })),
    ),
  }));
  if (place.length) {
    const all = lists.flatMap(({ fresh, bindings }) => [fresh, ...bindings]);
    const binding = all.find((each) => placeOf(each) === place[0]);
    return binding ? h(BindingForm, { ...props, binding, segments }) : missing("such binding");
  }
  const sections = lists.map(({ title, key, noun, fresh, bindings }) => {
    const items = bindings.map((each) => ({
      href: linkTo("bindings", placeOf(each)),
      title: each.written[key],
      detail: joined([
        each.segment,
        actionLabel(each.written, bindingActions(props, each.segment)),
      ]),
    }));
    const add = { href: linkTo("bindings", placeOf(fresh)), label: `Add an ${noun}` };
    return html`<h3>${title}</h3> ${h(LinkList, { items, add })}`;
  });
  return html`${sections}`;
}

/** @param {SectionProps & {binding: Binding, segments: string[]}} props */
function BindingForm({ binding, segments, ...props }) {
  const { protocol, index, written } = binding;
  const { key, noun, field } = PROTOCOLS[protocol];
  const { draft, set, bind, replace } = useDraft(written);
  const [segment, setSegment] = useState(binding.segment);
  const input = useDraft({});
  const isInputOff = isOff(props.data.inputs?.[protocol]);
  const list = listPath(protocol, binding.segment);
  const isRehomed = segment !== binding.segment;
  const action = actionOf(draft);

  /** @param {string} chosen */
  function chooseSegment(chosen) {
    setSegment(chosen);
    if (Boolean(chosen) !== Boolean(segment)) {
      for (const each of ["set", "pixels", "scene", "play", "stop"]) set(each, "");
    }
  }

  /** @returns {Edit[]} */
  function edits() {
    const value = action === actionOf(written) ? draft : withoutMisfits(draft);
    /** @type {Edit[]} */
    const all = isInputOff ? [{ op: "set", path: ["inputs", protocol], value: input.draft }] : [];
    if (index !== null && !isRehomed) return [...all, { op: "set", path: [...list, index], value }];
    if (index !== null) all.push({ op: "remove", path: [...list, index] });
    const ordered = { [key]: value[key], ...value };
    return [...all, { op: "add", path: listPath(protocol, segment), value: ordered }];
  }

  const range = Array.isArray(draft.range) ? draft.range : ["", ""];
  /** @type {(label: string, at: number) => import("../../../ui/types.js").Markup} */
  const rangeEnd = (label, at) =>
    h(NumberField, {
      label,
      value: range[at],
      step: "any",
      placeholder: "As usual",
      required: range.some(Boolean),
      onChange: (typed) => set("range", typed || range[1 - at] ? range.with(at, typed) : ""),
    });
  const options = [{ value: "", label: "The whole show" }, ...segments];
  const actions = bindingActions(props, segment);
  const isOscNew = isInputOff && protocol === "osc";
  return h(
    EntryForm,
    {
      section: "bindings",
      path: index === null ? null : [...list, index],
      siblings: isRehomed ? [] : [...listAt(props.data, protocol, segment).keys()],
      edits,
      title: written[key],
      kept: otherKeys(action === actionOf(written) ? draft : withoutMisfits(draft), KEYS),
      notes: isOscNew
        ? ["This switches OSC on. It has no password: anyone on the network can send it."]
        : [],
    },
    h(TextField, { label: noun, required: true, ...field, ...bind(key) }),
    h(SelectField, { label: "It controls", value: segment, options, onChange: chooseSegment }),
    h(ActionField, {
      label: "What it does",
      entry: draft,
      written: Boolean(segment) === Boolean(binding.segment) || "do" in written ? written : {},
      actions,
      onChange: replace,
    }),
    action === "pixels:" &&
      h(TextField, {
        label: "Which pixels",
        placeholder: "7-12",
        required: true,
        value: listOf(draft.pixels).join("-"),
        onChange: (pixels) => replace({ ...draft, pixels }),
      }),
    html`
      <div class="entry">
        <div class="side-by-side">${rangeEnd("Lowest value", 0)} ${rangeEnd("Highest value", 1)}</div>
        <p class="why">Only if the sender has a scale of its own, such as 0 to 127.</p>
      </div>`,
    canFade(draft) && h(DurationField, { label: "Fade", placeholder: "As usual", ...bind("fade") }),
    protocol === "mqtt" &&
      h(TextField, {
        label: "Field in the message",
        placeholder: "The whole message",
        hint: "Only for JSON, like light.level.",
        ...bind("field"),
      }),
    isInputOff && h(InputField, { protocol, bind: input.bind }),
  );
}

/** What it takes to switch a protocol on. @param {{protocol: string, bind: ReturnType<typeof useDraft>["bind"]}} props */
function InputField({ protocol, bind }) {
  if (protocol === "osc") {
    const hint = "OSC is off. Saving switches it on.";
    return h(NumberField, {
      label: "OSC port",
      placeholder: "9000",
      min: 1,
      max: 65_535,
      hint,
      ...bind("port"),
    });
  }
  const hint = "MQTT is off. Saving connects to this broker. A login is set in the file.";
  const placeholder = "homeassistant.local";
  return h(TextField, { label: "MQTT broker", required: true, placeholder, hint, ...bind("host") });
}
