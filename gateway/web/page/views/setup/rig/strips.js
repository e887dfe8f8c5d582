// The Strips section: each strip's segments and settings.

import { count, current, joined, span } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { linkTo } from "../address.js";
import { LinkList, NumberField, SelectField, TextField, useDraft } from "../fields.js";
import { useAnswer, useSheet } from "./answers.js";
import { differences, EntryForm, missing } from "./entry.js";
import { gapsIn, runsOn, StripPicture } from "./picture.js";
import { SegmentScreen } from "./segment.js";
import { outputTitle, partDetail, patchStart } from "./words.js";

/** @import { Schema } from "../../../api/types.js" */
/** @import { SectionProps } from "../sections.js" */

/**
 * @typedef {SectionProps & {sheet: import("./answers.js").Sheet, strip: Schema<"StripEntry">}} StripProps
 */

/**
 * Its addresses are STRIP, STRIP/settings, STRIP/from PIXEL for a new segment, and
 * STRIP/segment NAME, which /cut may follow.
 * @param {SectionProps} props
 */
export function Section(props) {
  const { sheet, standIn } = useSheet();
  if (!sheet) return standIn;
  const [name, screen] = props.place;
  const strip = sheet.strips.find((each) => each.name === name);
  if (name && !strip) return missing(`strip ${name}`);
  if (!strip) {
    const items = sheet.strips.map(({ name, pixels, part, bus, node }) => ({
      href: linkTo("strips", name),
      title: name,
      detail: joined([`${count(pixels, "pixel")} of ${part}`, bus, node]),
    }));
    const add = { href: linkTo("add"), label: "Add a strip" };
    return h(LinkList, { items, add, whenEmpty: "There are no strips yet." });
  }
  const Screen = screen === "settings" ? Settings : screen ? SegmentScreen : Overview;
  return h(Screen, { ...props, sheet, strip });
}

/** @param {StripProps} props */
function Overview({ sheet, strip, rig }) {
  const { name, pixels, part, order, max_current_ma: limit } = strip;
  const runs = runsOn(sheet, name);
  const segments = [...runs, ...gapsIn(runs, pixels)]
    .toSorted((a, b) => a.first - b.first)
    .map((run) => {
      const extent = `Pixels ${span(run.first, run.last)}`;
      const segment = sheet.segments.find((each) => each.name === run.name);
      if (!segment) {
        const href = linkTo("strips", name, `from ${run.first}`);
        return { href, title: "Add a segment", detail: `${extent} are free` };
      }
      const href = linkTo("strips", name, `segment ${segment.copy_of ?? run.name}`);
      return {
        href,
        title: run.name,
        detail: joined([extent, ...segment.patches.map(patchStart)]),
      };
    });
  const settings = {
    href: linkTo("strips", name, "settings"),
    title: "Settings",
    detail: joined([part, order, limit !== null && `at most ${current(limit)}`, strip.bus]),
  };
  const test = { href: linkTo("test", name), title: "Test its colours and length" };
  const isHere = rig.strips.some((each) => each.name === name);
  return html`
    <h3>${name} <span class="why">${count(pixels, "pixel")}</span></h3>
    ${h(StripPicture, { pixels, runs })}
    ${h(LinkList, { items: segments })}
    ${h(LinkList, { items: isHere ? [settings, test] : [settings] })}`;
}

/** @param {StripProps} props */
function Settings({ data, sheet, strip, rig }) {
  const [written] = useState(data.strips[strip.name]);
  const { draft, set, bind } = useDraft(written);
  const part = draft.part === written.part ? strip.part : draft.part;
  const parts = useAnswer("/api/setup/choices").answer?.parts ?? [];
  const free = useAnswer("/api/setup/outputs", { part, strip: strip.name }).answer?.outputs ?? [];
  const others = strip.node === rig.sheet.node ? free.filter(({ name }) => name !== strip.bus) : [];
  /** @param {string} name */
  const coloursOf = (name) => parts.find((each) => each.name === name)?.colours;

  /** @param {string} name */
  function choosePart(name) {
    set("part", name === strip.part ? written.part : name);
    // These name a part's colours, and would be refused for others.
    for (const key of ["order", "white_balance", "white_kelvin", "extract_white"]) {
      set(key, coloursOf(name) === coloursOf(strip.part) ? written[key] : "");
    }
  }

  const fields = [
    h(SelectField, {
      label: "Part",
      options: parts.map((each) => ({
        value: each.name,
        label: `${each.name}: ${partDetail(each)}`,
      })),
      value: part,
      onChange: choosePart,
    }),
    h(NumberField, { label: "Pixels", min: 1, required: true, ...bind("pixels") }),
    h(SelectField, {
      label: "Output",
      options: [
        { value: "", label: `As now: ${strip.bus}` },
        ...others.map((each) => ({
          value: each.name,
          label: outputTitle(each),
        })),
      ],
      value: others.find(
        ({ settings }) => JSON.stringify(settings) === JSON.stringify(draft.output),
      )?.name,
      onChange: (name) =>
        set("output", others.find((each) => each.name === name)?.settings ?? written.output),
    }),
    h(TextField, {
      label: "Current limit",
      placeholder: "None",
      hint: `Such as 4A or 500mA. Full white would take ${current(strip.worst_case_ma)}.`,
      ...bind("max_current"),
    }),
    data.supplies &&
      h(SelectField, {
        label: "Power supply",
        options: [{ value: "", label: "One of its own" }, ...Object.keys(data.supplies)],
        ...bind("supply"),
      }),
  ];
  /** @param {string} name */
  const edits = (name) => differences(["strips", name], written, draft);
  return h(EntryForm, { data, sheet, kind: "strips", name: strip.name, edits }, fields);
}
