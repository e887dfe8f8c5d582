// A card for each zone, which draws its segments below one another, in the zone's order. A zone of
// matrices has them side by side, as its effects do. The card's button chooses the whole zone.

import { button, element } from "./dom.js";
import { LedView, gridFit } from "./leds.js";
import { makePickable } from "./pointing.js";
import { count } from "./words.js";

const LONGEST_ROW = 60; // a longer line of pixels wraps
const OPEN_AT_FIRST = 3;
const LABEL_WIDTH = 66;

const ruler = element("canvas").getContext("2d");
ruler.font = `10px ${getComputedStyle(document.body).fontFamily}`;

/** Names that are too long for the margin give way to numbers, with a key where one is needed. */
function rowNames({ name: zone, here, segments }) {
  const names = here.map(({ name }) => name);
  if (names.every((name) => ruler.measureText(name).width <= LABEL_WIDTH)) return [names, ""];
  const numbers = names.map((name) => `${segments.indexOf(name) + 1}`);
  const isRepeat = names.every((name, at) => name === zone + numbers[at]);
  return [numbers, isRepeat ? "" : names.map((name, at) => `${numbers[at]}: ${name}`).join(" · ")];
}

/** For each segment, the cell where it begins and how wide it is drawn. */
function arrange(segments, sideBySide) {
  const places = new Map();
  let [column, row] = [0, 0];
  for (const segment of segments) {
    const width = segment.height > 1 ? segment.width : Math.min(segment.width, LONGEST_ROW);
    const height = Math.ceil(segment.pixels / width);
    places.set(segment, { column, row, width, height });
    if (sideBySide) column += width;
    else row += height;
  }
  return places;
}

/** Without `labels`, the segments stand side by side. */
function zoneShape(zone, labels) {
  const places = arrange(zone.here, !labels);
  const columns = Math.max(...[...places.values()].map(({ column, width }) => column + width));
  const rows = Math.max(...[...places.values()].map(({ row, height }) => row + height));
  const cellOf = (segment, pixel) => {
    const { column, row, width } = places.get(segment);
    return (row + Math.floor(pixel / width)) * columns + column + (pixel % width);
  };
  const stripAt = new Array(rows * columns).fill(null);
  const ledAt = new Int32Array(rows * columns);
  for (const segment of zone.here) {
    segment.stripAt.forEach((strip, pixel) => {
      stripAt[cellOf(segment, pixel)] = strip;
      ledAt[cellOf(segment, pixel)] = segment.ledAt[pixel];
    });
  }
  return {
    kind: labels ? "rows" : "matrix",
    label: `Pixels of zone ${zone.name}`,
    cells: rows * columns,
    strips: [...new Set(zone.here.flatMap((segment) => segment.strips))],
    stripAt: (cell) => stripAt[cell],
    ledAt: (cell) => ledAt[cell],
    cellOf(strip, led) {
      const segment = strip.segmentAt[led];
      return places.has(segment) ? cellOf(segment, strip.pixelAt[led]) : null;
    },
    rowLabels: labels && (() => [...places.values()].map(({ row }, at) => [row, labels[at]])),
    fit: (width) => gridFit(width, columns, rows),
  };
}

export class ZoneCard {
  constructor(zone, number, choose) {
    this.zone = zone;
    const isWall = zone.here.every(({ height }) => height > 1);
    const [labels, key] = isWall ? [null, ""] : rowNames(zone);
    this.views = [new LedView(zoneShape(zone, labels))];
    makePickable(this.views[0], choose);
    const facts = element("span.part", `zone · ${count(zone.segments.length, "segment")}`);
    const whole = { strip: zone.here[0].strips[0], segment: null, led: null, zone };
    this.control = button(".quiet", "Control", () =>
      choose(whole, { reveal: this.control, focus: true }),
    );
    this.control.ariaLabel = `Control zone ${zone.name}`;
    this.node = element(
      "details.card.zone",
      element("summary", this.control, element("h2", zone.name), facts),
      this.views[0].node,
      element("p.key-to-rows", key),
    );
    this.node.open = number < OPEN_AT_FIRST;
  }

  update() {}

  mark(choice) {
    this.views[0].mark(choice);
    this.control.ariaPressed = choice.zone === this.zone;
  }

  filter(word) {
    this.node.hidden = !this.zone.name.toLowerCase().includes(word);
  }
}
