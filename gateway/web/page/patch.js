// The Patch view: the sheet that `pixelgate check` prints.

import { post } from "./api.js";
import { byId, table, toast } from "./dom.js";
import { INPUTS, current, span, whole } from "./words.js";

const showSegments = table(
  byId("patch-segments"),
  ["Segment", "On strip", "Protocol", "Mode", "Universe", "Addresses", "Pixels"],
  "The mapping has no segments.",
);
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

byId("reload").onclick = async ({ target }) => {
  target.disabled = true;
  if (await post("reload", {}, { signal: null })) toast("The mapping has been reloaded.");
  target.disabled = false;
};

function segmentRows({ name, pixels, spans, patches }) {
  const place = spans
    .map((each) => `${each.strip} ${span(each.first_pixel, each.last_pixel)}`)
    .join(", ");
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

export function showPatch({ segments, strips, supplies }) {
  showSegments(segments.flatMap(segmentRows));
  showStrips(strips.map((strip) => stripRow(strip, supplies)));
}
