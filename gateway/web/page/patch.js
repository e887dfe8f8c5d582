// The Patch view: the sheet that `pixelgate check` prints.

import { post } from "./api.js";
import { busy, byId, table, toast } from "./dom.js";
import "./exports.js";
import { INPUTS, count, current, span, whole } from "./words.js";

const showSegments = table(
  byId("patch-segments"),
  ["Segment", "On strip", "Protocol", "Mode", "Universe", "Addresses", "Pixels"],
  "The mapping has no segments.",
);
const showControls = optionalTable("patch-controls", ["Channel", "Where", "Levels"]);
const showPanels = optionalTable("patch-panels", [
  "Segment",
  "Panel",
  "On the wire",
  "x, y",
  "Size",
  "Turned",
  "Starts",
  "Runs in",
]);
const showZones = optionalTable("patch-zones", ["Zone", "Segments", "Members"]);
const showStrips = table(byId("patch-strips"), [
  "Strip",
  "Part",
  "Pixels",
  "Order",
  "Bus",
  "Highest rate",
  "At full white",
  "Limit",
]);

/** The reasons are a fault in the status, which stays at the top until they are cured. */
function notReloaded(cause, status) {
  if (status !== 422) return toast(cause);
  toast("Nothing has changed. The reasons are at the top.");
  scrollTo(0, 0);
}

byId("reload").onclick = busy(async () => {
  const options = { signal: null, refused: notReloaded };
  if (await post("reload", {}, options)) toast("The mapping has been reloaded.");
});

/** Its card is hidden while it has no rows. */
function optionalTable(id, headings) {
  const show = table(byId(id), headings);
  return (rows) => {
    byId(id).parentNode.hidden = rows.length === 0;
    show(rows);
  };
}

function segmentRows({ name, pixels, width, height, spans, patches, panels, mapped, holes }) {
  const facts = [
    ...spans.map((each) => `${each.strip} ${span(each.first_pixel, each.last_pixel)}`),
    (height > 1 || holes) && `${width} × ${height}`,
    panels.length && count(panels.length, "panel"),
    mapped && "by map",
    holes && count(holes, "hole"),
  ];
  const place = facts.filter(Boolean).join(", ");
  const rows = patches.flatMap(({ protocol, mode, blocks }) =>
    blocks.map((block) => [
      INPUTS[protocol],
      mode,
      `${block.universe ?? "–"}`,
      `${protocol === "ddp" ? "bytes " : ""}${span(block.first_address, block.last_address)}`,
      span(block.first_pixel, block.last_pixel),
    ]),
  );
  if (!rows.length) rows.push(["Not patched", "", "", "", span(1, pixels)]);
  return rows.map((row, at) => [...(at ? ["", ""] : [name, place]), ...row]);
}

/** The channels are the same in each protocol, so one row has all of a channel's addresses. */
function controlRows(controls) {
  return (controls[0]?.channels ?? []).map(({ name, levels }, at) => {
    const places = controls.map(
      ({ protocol, universe, channels }) =>
        `${INPUTS[protocol]} universe ${universe}, address ${channels[at].address}`,
    );
    const meanings = levels.map(({ first, last, meaning }) => `${span(first, last)}: ${meaning}`);
    return [name, places.join("\n"), meanings.join("\n")];
  });
}

/** Copies are all alike, so one stands for the rest. */
function panelRows(segments) {
  const written = new Map(segments.map((each) => [each.copy_of ?? each.name, each.panels]));
  return [...written].flatMap(([name, panels]) =>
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
  );
}

function zoneRow({ name, repeat, members, segments }) {
  const named = repeat > 1 ? `${members[0]} to ${members.at(-1)}, by repeat` : members.join(", ");
  return [name, whole(segments.length), named];
}

function stripRow(strip, supplies) {
  const shared = supplies.find((supply) => supply.name === strip.supply)?.max_current_ma;
  const limits = [
    strip.max_current_ma && current(strip.max_current_ma),
    shared && `${current(shared)} on ${strip.supply}`,
  ];
  return [
    strip.name,
    strip.part,
    whole(strip.pixels),
    strip.order,
    strip.bus,
    `${whole(strip.highest_fps)} fps`,
    current(strip.worst_case_ma) + (strip.current_assumed ? ", assumed" : ""),
    limits.filter(Boolean).join(", ") || "–",
  ];
}

export function showPatch({ segments, controls, zones, strips, supplies }) {
  showSegments(segments.flatMap(segmentRows));
  showControls(controlRows(controls));
  showPanels(panelRows(segments));
  showZones(zones.map(zoneRow));
  showStrips(strips.map((strip) => stripRow(strip, supplies)));
}
