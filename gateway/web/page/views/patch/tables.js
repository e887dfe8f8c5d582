// The headings and rows of the patch sheet's tables.

import { count, current, INPUTS, joined, span, whole } from "../../format.js";

/** @import { Schema } from "../../api/types.js" */
/** @import { Table } from "../../ui/table.js" */

/** @typedef {(sheet: Schema<"PatchSheet">) => Parameters<typeof Table>[0]} MakeTable */

/** @type {MakeTable} */
export const segmentTable = ({ segments, zones }) => ({
  id: "patch-segments",
  headings: ["Segment", "On strip", "Protocol", "Mode", "Universe", "Addresses", "Pixels"],
  rows: [...segments.flatMap(segmentRows), ...zones.flatMap(zoneRows)],
  whenEmpty: "The mapping has no segments.",
});

/** @param {Schema<"SegmentEntry">} segment */
function segmentRows({ name, pixels, width, height, spans, patches, panels, mapped, holes }) {
  const facts = [
    ...spans.map((each) => `${each.strip} ${span(each.first_pixel, each.last_pixel)}`),
    (height > 1 || holes > 0) && `${width} × ${height}`,
    panels.length > 0 && count(panels.length, "panel"),
    mapped && "by map",
    holes > 0 && count(holes, "hole"),
  ];
  const rows = patchRows(patches);
  if (!rows.length) rows.push(["Not patched", "", "", "", span(1, pixels)]);
  return headed([name, joined(facts, ", ")], rows);
}

/** @param {Schema<"ZoneEntry">} zone */
const zoneRows = ({ name, segments, patches }) =>
  headed([name, `Zone of ${count(segments.length, "segment")}`], patchRows(patches));

/** @type {(first: string[], rows: string[][]) => string[][]} Only the first row says whose. */
const headed = (first, rows) => rows.map((row, at) => [...(at ? ["", ""] : first), ...row]);

/** @param {Schema<"PatchEntry">[]} patches */
function patchRows(patches) {
  return patches.flatMap(({ protocol, mode, blocks }) =>
    blocks.map((block) => [
      INPUTS[protocol],
      mode,
      `${block.universe ?? "–"}`,
      `${protocol === "ddp" ? "bytes " : ""}${span(block.first_address, block.last_address)}`,
      span(block.first_pixel, block.last_pixel),
    ]),
  );
}

/** @type {MakeTable} */
export const effectTable = ({ effect_channels }) => ({
  id: "patch-effect-channels",
  headings: ["Channel", "Function", "Levels"],
  rows: effect_channels.map(({ channel, name, levels }) => [
    `${channel}`,
    name,
    meanings(levels) || span(0, 255),
  ]),
});

/** @param {Schema<"LevelsEntry">[]} levels */
const meanings = (levels) =>
  levels.map(({ first, last, meaning }) => `${span(first, last)}: ${meaning}`).join("\n");

/** @type {MakeTable} The channels are alike in each protocol, so a row has all their addresses. */
export const controlTable = ({ controls }) => ({
  id: "patch-controls",
  headings: ["Channel", "Where", "Levels"],
  rows: (controls.at(0)?.channels ?? []).map(({ name, levels }, at) => {
    const places = controls.map(
      ({ protocol, universe, channels }) =>
        `${INPUTS[protocol]} universe ${universe}, address ${channels[at].address}`,
    );
    return [name, places.join("\n"), meanings(levels)];
  }),
});

/** @type {MakeTable} Copies of a segment are all alike, so one stands for the rest. */
export function panelTable({ segments }) {
  const written = new Map(segments.map((each) => [each.copy_of ?? each.name, each.panels]));
  return {
    id: "patch-panels",
    headings: ["Segment", "Panel", "On the wire", "x, y", "Size", "Turned", "Starts", "Runs in"],
    rows: [...written].flatMap(([name, panels]) =>
      panels.map((panel, at) => [
        at ? "" : name,
        `${at + 1}`,
        span(panel.first_pixel, panel.last_pixel),
        `${panel.x}, ${panel.y}`,
        `${panel.width} × ${panel.height}`,
        panel.rotate ? `${panel.rotate}°` : "no",
        panel.start,
        panel.direction + (panel.serpentine ? ", serpentine" : ""),
      ]),
    ),
  };
}

/** @type {MakeTable} */
export const zoneTable = ({ zones }) => ({
  id: "patch-zones",
  headings: ["Zone", "Segments", "Members"],
  rows: zones.map(({ name, repeat, members, segments }) => [
    name,
    whole(segments.length),
    repeat && repeat > 1 ? `${members[0]} to ${members.at(-1)}, by repeat` : members.join(", "),
  ]),
});

/** @type {MakeTable} */
export const stripTable = ({ strips, supplies }) => ({
  id: "patch-strips",
  headings: ["Strip", "Part", "Pixels", "Order", "Bus", "Highest rate", "At full white", "Limit"],
  rows: strips.map((strip) => {
    const own = strip.max_current_ma;
    const shared = supplies.find((supply) => supply.name === strip.supply)?.max_current_ma;
    const limits = [own ? current(own) : "", shared ? `${current(shared)} on ${strip.supply}` : ""];
    return [
      strip.name,
      strip.part,
      whole(strip.pixels),
      strip.order,
      strip.bus,
      `${whole(strip.highest_fps)} fps`,
      current(strip.worst_case_ma) + (strip.current_assumed ? ", assumed" : ""),
      joined(limits, ", ") || "–",
    ];
  }),
});
