// The form for a segment: its bounds, which light up on the strip as they move, and its patches.

import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { linkTo } from "../address.js";
import { TickField, useDraft } from "../fields.js";
import { isOn } from "../written.js";
import { CutForm, isCuttable, placed } from "./cut.js";
import { differences, EntryForm, missing } from "./entry.js";
import { DarkNotice, useBoundMarks } from "./marks.js";
import { PatchFields, usualMode } from "./patch.js";
import { gapsIn, runsOn, StripPicture } from "./picture.js";
import { freeName, targetNames } from "./words.js";

/** @import { Data } from "../sections.js" */
/** @import { Run } from "./picture.js" */
/** @import { StripProps } from "./strips.js" */

/** Whether nothing but `offset` and `count` depends on its length. @param {Data | undefined} written */
const isMovable = (written) =>
  Boolean(written?.strip) && !["repeat", "matrix"].some((key) => written?.[key]);

/** @param {StripProps} props */
export function SegmentScreen(props) {
  const { data, sheet, strip, place } = props;
  const [, word, name] = /^(\w+) (.*)/.exec(place[1]) ?? [];
  const runs = runsOn(sheet, strip.name);
  // Saving changes the sheet before this screen has gone.
  const [run] = useState(
    word === "from"
      ? gapsIn(runs, strip.pixels).find(({ first }) => first === Number(name))
      : (runs.find((each) => each.name === name) ?? { name, first: 1, last: strip.pixels }),
  );
  const [written] = useState(word === "from" ? { strip: strip.name } : data.segments?.[name]);
  if (!run || !written) return missing(word === "from" ? "free pixels there" : `segment ${name}`);
  const others = runs.filter((each) => each.name !== run.name);
  const isCut = place[2] === "cut" && isCuttable(written, run);
  return h(isCut ? CutForm : SegmentForm, { ...props, run, others, written });
}

/** @typedef {StripProps & {run: Run, others: Run[], written: Data}} SegmentProps */

/** @param {SegmentProps} props */
function SegmentForm({ data, sheet, strip, rig, status, run, others, written }) {
  const isNew = run.name === "";
  const [name] = useState(run.name || freeName("segment", targetNames(sheet)));
  const { draft, set } = useDraft(written);
  const [{ first, last }, setBounds] = useState(run);
  const [hasMoved, setMoved] = useState(false);
  useBoundMarks(
    rig,
    strip,
    hasMoved && [
      { first, last, leds: "B" },
      { first, last: first, leds: "G" },
      { first: last, last, leds: "R" },
    ],
  );

  // A neighbour gives way, down to one pixel, unless it is more than a plain run.
  const before = others.findLast((each) => each.last < run.first);
  const after = others.find((each) => each.first > run.last);
  /** @param {Run} neighbour */
  const givesWay = ({ name }) => isMovable(data.segments[name]);
  const min = before ? (givesWay(before) ? before.first : before.last) + 1 : 1;
  const max = after ? (givesWay(after) ? after.last : after.first) - 1 : strip.pixels;
  const moved = others.map((each) => {
    if (each === before) return { ...each, last: Math.min(each.last, first - 1) };
    return each === after ? { ...each, first: Math.max(each.first, last + 1) } : each;
  });

  /** @type {(key: "first" | "last") => (value: number) => void} */
  const mover = (key) => (value) => {
    setBounds((now) => ({ ...now, [key]: value }));
    setMoved(true);
  };

  /**
   * @param {string} name
   * @returns {import("../save.js").Edit[]}
   */
  function edits(name) {
    const own = isNew || hasMoved ? placed(draft, { first, last }, strip.pixels) : draft;
    const path = ["segments", name];
    const neighbours = moved.flatMap((each, at) => {
      if (each.first === others[at].first && each.last === others[at].last) return [];
      const entry = data.segments[each.name];
      return differences(["segments", each.name], entry, placed(entry, each, strip.pixels));
    });
    if (isNew) return [{ op: "set", path, value: own }, ...neighbours];
    return [...differences(path, written, own), ...neighbours];
  }

  const picture = html`
    ${h(StripPicture, {
      pixels: strip.pixels,
      runs: [...moved, { name, first, last, role: "own" }],
      bounds: [
        { label: "First pixel", value: first, min, max: last, onChange: mover("first") },
        { label: "Last pixel", value: last, min: first, max, onChange: mover("last") },
      ],
    })}
    <p class="why">As you move a bound, the strip shows the segment: green at its first pixel, and red at its last.</p>
    ${h(DarkNotice, { status })}
    ${!isNew && isCuttable(written, run) && html`<a class="big-button" href=${linkTo("strips", strip.name, `segment ${name}`, "cut")}>Cut it in two</a>`}`;
  const size = sheet.segments.find((each) => (each.copy_of ?? each.name) === name)?.pixels;
  const pixels = hasMoved || !size ? Math.ceil((last - first + 1) / (draft.group ?? 1)) : size;
  return h(
    EntryForm,
    { data, sheet, kind: "segments", name, isNew, edits, after: linkTo("strips", strip.name) },
    isMovable(written) ? picture : html`<p class="why">Its shape can be changed in the text.</p>`,
    h(TickField, {
      label: "Run backwards",
      hint: "Effects and channels begin at its far end",
      value: isOn(draft.reverse),
      onChange: (isOn) => set("reverse", isOn ? "true" : ""),
    }),
    h(PatchFields, { sheet, name, pixels, mode: usualMode(strip.order), draft, set }),
  );
}
