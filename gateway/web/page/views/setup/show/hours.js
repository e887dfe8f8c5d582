// The section for the schedule: its entries, their form, the place, and the coming week.

import { capital, joined } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { leaveAfter, linkTo, NEW } from "../address.js";
import { Form, LinkList, SelectField, TextField, useDraft } from "../fields.js";
import { file } from "../file.js";
import { differences, missing } from "../rig/entry.js";
import { saveEdits } from "../save.js";
import { blockOf, isOff, listOf } from "../written.js";
import { EntryForm, otherKeys } from "./entry.js";
import { ActionField, actionLabel, DurationField, triggerActions } from "./fields.js";
import { DaysField, daysInWords, isBySun, PlaceFields, TimeField, timeInWords } from "./times.js";
import { Week } from "./week.js";

/** @import { Edit } from "../save.js" */
/** @import { Data, SectionProps } from "../sections.js" */

const KEYS = ["at", "until", "days", "dates", "scene", "play", "stop", "do", "fade"];

/** @param {SectionProps} props */
export function Section(props) {
  const { data, place } = props;
  const entries = listOf(data.schedule).map(blockOf);
  const location = blockOf(data.location);
  if (place[0] === "place") return h(PlaceForm, { location });
  if (place[0] === NEW) return h(HoursForm, { ...props, entries, index: null });
  if (place.length) {
    const index = Number(place[0]);
    return entries[index] ? h(HoursForm, { ...props, entries, index }) : missing("such entry");
  }

  const actions = triggerActions(props);
  const titles = entries.map((entry) => actionLabel(entry, actions));
  const items = entries.map((entry, index) => ({
    href: linkTo("hours", index),
    title: capital(hoursOf(entry)),
    detail: joined([titles[index], daysInWords(entry.days), listOf(entry.dates).join(", ")]),
  }));
  const add = { href: linkTo("hours", NEW), label: "Add a time" };
  const degrees = joined([location.latitude, location.longitude], ", ");
  const toPlace = {
    href: linkTo("hours", "place"),
    title: "Place and time zone",
    detail: joined([degrees, location.timezone]) || "Not given",
  };
  return html`
    ${h(LinkList, { items, add, whenEmpty: "Nothing starts by the clock yet." })}
    ${entries.length > 0 && h(Week, { key: file.value?.etag, titles })}
    ${h(LinkList, { items: [toPlace] })}`;
}

/** @param {Data} entry */
const hoursOf = ({ at, until }) =>
  until ? `${timeInWords(at)} to ${timeInWords(until)}` : timeInWords(at);

/** @param {SectionProps & {entries: Data[], index: number | null}} props */
function HoursForm({ entries, index, ...props }) {
  const written = index === null ? {} : entries[index];
  const location = blockOf(props.data.location);
  const { draft, bind, replace } = useDraft(written);
  const place = useDraft(location);
  const canEnd = isOff(draft.stop);
  const entry = canEnd ? draft : { ...draft, until: undefined };
  const needsPlace =
    !(location.latitude && location.longitude) && [entry.at, entry.until].some(isBySun);

  /** @returns {Edit[]} */
  function edits() {
    const ordered = Object.fromEntries(KEYS.map((key) => [key, entry[key]]));
    return [
      ...(needsPlace ? differences(["location"], location, place.draft) : []),
      index === null
        ? { op: "add", path: ["schedule"], value: ordered }
        : { op: "set", path: ["schedule", index], value: entry },
    ];
  }
  const actions = triggerActions(props);
  return h(
    EntryForm,
    {
      section: "hours",
      path: index === null ? null : ["schedule", index],
      siblings: [...entries.keys()],
      edits,
      title: `the entry for ${hoursOf(written)}`,
      kept: otherKeys(written, KEYS),
    },
    h(ActionField, { label: "What happens", entry: draft, written, actions, onChange: replace }),
    h(TimeField, { label: "Starts", ...bind("at") }),
    canEnd &&
      h(TimeField, {
        label: "Ends",
        never: "No end",
        hint: "An end may be after midnight.",
        ...bind("until"),
      }),
    needsPlace && h(PlaceFields, { place: place.draft, set: place.set, required: true }),
    h(DaysField, { label: "On which days it starts", ...bind("days") }),
    h(TextField, {
      ...bind("dates"),
      label: "Only on these dates",
      value: listOf(draft.dates).join(", "),
      placeholder: "All year",
      hint: "Like 24 Dec, or 1 Dec to 6 Jan.",
    }),
    h(DurationField, { label: "Fade", placeholder: "As usual", ...bind("fade") }),
  );
}

/** @param {{location: Data}} props */
function PlaceForm({ location: written }) {
  const { draft, set, bind } = useDraft(written);
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const options = [
    { value: "", label: "As the gateway is set" },
    ...new Set([own, ...Intl.supportedValuesOf("timeZone")]),
  ];
  const onSubmit = () =>
    leaveAfter(saveEdits(differences(["location"], written, draft)), linkTo("hours"));
  const hint = `This device is set to ${own}.`;
  return h(
    Form,
    { onSubmit },
    h(PlaceFields, { place: draft, set }),
    h(SelectField, { label: "Time zone", options, hint, ...bind("timezone") }),
  );
}
