// A card for each zone, which draws its segments below one another, in the zone's order.
// Its button gives the inspector the whole zone.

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

function zoneShape(zone, labels) {
  const widths = zone.here.map(({ width, height }) =>
    height > 1 ? width : Math.min(width, LONGEST_ROW),
  );
  const columns = Math.max(...widths);
  const rows = [];
  const places = new Map();
  zone.here.forEach((segment, at) => {
    const width = widths[at];
    places.set(segment, { row: rows.length, width });
    for (let first = 0; first < segment.pixels; first += width) {
      rows.push({ segment, first, length: Math.min(width, segment.pixels - first) });
    }
  });
  const lookUp = (table) => (cell) => {
    const { segment, first, length } = rows[Math.floor(cell / columns)];
    return cell % columns < length ? segment[table][first + (cell % columns)] : null;
  };
  return {
    kind: "rows",
    label: `Pixels of zone ${zone.name}`,
    cells: rows.length * columns,
    strips: [...new Set(zone.here.flatMap((segment) => segment.strips))],
    stripAt: lookUp("stripAt"),
    ledAt: lookUp("ledAt"),
    cellOf(strip, led) {
      const place = places.get(strip.segmentAt[led]);
      if (!place) return null;
      const pixel = strip.pixelAt[led];
      return (place.row + Math.floor(pixel / place.width)) * columns + (pixel % place.width);
    },
    rowLabels: () => [...places.values()].map(({ row }, at) => [row, labels[at]]),
    fit: (width) => gridFit(width, columns, rows.length),
  };
}

export class ZoneCard {
  constructor(zone, number, choose) {
    this.zone = zone;
    const [labels, key] = rowNames(zone);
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
      element("summary", element("h2", zone.name), facts, this.control),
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
