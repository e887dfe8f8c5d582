// The form that cuts a segment in two. The new half joins its zones, and carries on its channels.

import { INPUTS, span } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { leaveAfter, linkTo } from "../address.js";
import { Form, NameField } from "../fields.js";
import { saveEdits } from "../save.js";
import { isOn } from "../written.js";
import { useAnswer } from "./answers.js";
import { differences } from "./entry.js";
import { DarkNotice, useBoundMarks } from "./marks.js";
import { nextFree, patchBlock } from "./patch.js";
import { StripPicture } from "./picture.js";
import { usersOf, usesOf } from "./uses.js";
import { freeName, targetNames } from "./words.js";

/** @import { Schema } from "../../../api/types.js" */
/** @import { Edit } from "../save.js" */
/** @import { Data } from "../sections.js" */
/** @import { Run } from "./picture.js" */
/** @import { SegmentProps } from "./segment.js" */

const SHAPING_KEYS = ["spans", "repeat", "matrix", "mirror", "group", "dark", "position"];
const INHERITED_KEYS = ["strip", "reverse", "on_loss", "loss_hold", "loss_fade"];

/** @type {(written: Data, run: Run) => boolean} */
export const isCuttable = (written, { first, last }) =>
  first < last && !SHAPING_KEYS.some((key) => key in written);

/**
 * A segment's entry with other bounds. A key that its default makes needless is not added.
 * @type {(entry: Data, run: {first: number, last: number}, pixels: number) => Data}
 */
export const placed = (entry, { first, last }, pixels) => ({
  ...entry,
  ...((first > 1 || "offset" in entry) && { offset: `${first - 1}` }),
  ...((last < pixels || "count" in entry) && { count: `${last - first + 1}` }),
});

/** @param {SegmentProps} props */
export function CutForm(props) {
  const { sheet, strip, rig, status, run, others, written } = props;
  const taken = targetNames(sheet);
  const [typed, onChange] = useState(freeName(run.name.replace(/ \d+$/, ""), taken, 2));
  const [end, setEnd] = useState(Math.floor((run.first + run.last) / 2));
  const { answer, standIn } = useAnswer("/api/setup/choices");
  const halves = [
    { first: run.first, last: end },
    { first: end + 1, last: run.last },
  ];
  // The half with a console's first pixel keeps the name.
  const [kept, added] = isOn(written.reverse) ? halves.toReversed() : halves;
  useBoundMarks(rig, strip, [
    { ...added, leds: "R" },
    { ...kept, leds: "B" },
  ]);
  if (!answer) return standIn;
  /** @type {Run[]} */
  const [own, fresh] = [
    { ...kept, name: run.name, role: "own" },
    { ...added, name: typed.trim(), role: "new" },
  ];

  const onSubmit = async () => {
    const { edits, summary } = cutting(props, own, fresh, answer.modes);
    await leaveAfter(saveEdits(edits, { summary }), linkTo("strips", strip.name));
  };
  const label = "Cut after pixel";
  const bounds = [{ label, value: end, min: run.first, max: run.last - 1, onChange: setEnd }];
  return h(
    Form,
    { onSubmit },
    html`<h3>Cut ${run.name} in two</h3>`,
    h(StripPicture, { pixels: strip.pixels, runs: [...others, own, fresh], bounds }),
    html`<p class="why">The strip shows ${run.name} in blue, and the new segment in red.</p>`,
    h(DarkNotice, { status }),
    h(NameField, { label: "Name of the new segment", value: typed, onChange, taken }),
  );
}

/** @param {import("./uses.js").Use} use */
const isInZone = ({ path }) => path[0] === "zones" && path.at(-1) !== "follows";

/** @type {(props: SegmentProps, kept: Run, added: Run, modes: Schema<"ModeChoice">[]) => {edits: Edit[], summary: string[]}} */
function cutting({ data, sheet, strip, written }, kept, added, modes) {
  const inherited = Object.entries(written).filter(([key]) => INHERITED_KEYS.includes(key));
  const entry = placed(Object.fromEntries(inherited), added, strip.pixels);
  const summary = [kept, added].map(
    ({ name, first, last }) => `Pixels ${span(first, last)} are ${name}.`,
  );
  for (const { protocol, mode } of sheet.segments.find((s) => s.name === kept.name)?.patches ??
    []) {
    const { universe, address, offset, follows, new_universe, ...rest } =
      patchBlock(protocol, written[protocol]) ?? {};
    const { header = 0, per_pixel = 0 } = modes.find(({ name }) => name === mode) ?? {};
    const slots = header + per_pixel * (added.last - added.first + 1);
    // Only a mode with nothing but pixels frees just the channels that the new half needs.
    entry[protocol] = {
      ...(header ? nextFree(sheet, protocol, slots) : { follows: kept.name }),
      ...rest,
    };
    const outcome = header
      ? `${added.name} gets the next free address`
      : "every pixel keeps its channels";
    summary.push(`On ${INPUTS[protocol]}, ${outcome}.`);
  }
  /** @type {Edit[]} */
  const edits = differences(["segments", kept.name], written, placed(written, kept, strip.pixels));
  edits.push({ op: "set", path: ["segments", added.name], value: entry });
  const leftBehind = [];
  for (const use of usesOf(data, "segments", kept.name)) {
    const { path, as } = use;
    if (path.at(-1) === "follows") {
      if (entry[path[2]]?.follows) edits.push({ op: "set", path, value: added.name });
    } else if (path[0] !== "zones") leftBehind.push(use);
    else if (as === "value") edits.push({ op: "set", path, value: [kept.name, added.name] });
    else {
      const index = Number(path.at(-1)) + 1;
      edits.push({ op: "add", path: path.slice(0, -1), value: added.name, index });
    }
  }
  const zones = usesOf(data, "segments", kept.name).filter(isInZone);
  summary.push(...usersOf(zones).map((zone) => `${added.name} joins ${zone}.`));
  summary.push(...usersOf(leftBehind).map((user) => `${added.name} is not added to ${user}.`));
  return { edits, summary };
}
