// The strips and segments of the mapping, and what their LEDs show. The server's side of the two
// formats is in layout.py and preview.py.

import { INPUTS } from "./words.js";

export const NONE = -1;
const SLOTS = 512;

function unpack(runs) {
  const table = [];
  let value = 0;
  for (const [step, times] of runs) {
    for (let done = 0; done < times; done++) table.push((value += step));
  }
  return table;
}

class Strip {
  constructor(entry, leds, number) {
    Object.assign(this, entry, leds);
    this.number = number;
    this.channels = leds.colours.length;
    this.segments = [];
    this.segmentAt = new Array(this.pixels).fill(null);
    this.pixelAt = new Int32Array(this.pixels).fill(NONE);
    this.levels = new Uint8Array(this.pixels * this.channels);
    this.sleepBits = new Uint8Array(Math.ceil(this.pixels / 8));
  }

  isAsleep(led) {
    return (this.sleepBits[led >> 3] & (0x80 >> (led & 7))) !== 0;
  }

  /** How much red (0), green (1) or blue (2) all of a pixel's colours give, up to 255. */
  light(led, primary) {
    let sum = 0;
    for (let at = 0; at < this.channels; at++) {
      sum += this.levels[led * this.channels + at] * this.tints[at][primary];
    }
    return Math.min(Math.round(sum), 255);
  }

  /** Where an LED is in the mapping and what it shows, as pairs of a term and a text. */
  describe(led) {
    const levels = this.levels.subarray(led * this.channels, (led + 1) * this.channels);
    const colours = Array.from(levels, (level, at) => `${this.colours[at]} ${level}`);
    const place = this.segmentAt[led]?.describe(this.pixelAt[led]) ?? [["Segment", "none"]];
    return [...place, ["Shows", this.isAsleep(led) ? "nothing: asleep" : colours.join(" · ")]];
  }
}

class Segment {
  constructor(entry, tables, stripsByName) {
    Object.assign(this, entry);
    this.firstSlots = tables.slots.map(unpack);
    // A mirrored matrix is drawn as the half that senders see, which its panels do not fit.
    this.outlines = this.panels.every(({ x, width }) => x + width <= this.width) ? this.panels : [];
    this.strips = [];
    this.stripAt = new Array(this.pixels).fill(null);
    this.ledAt = new Int32Array(this.pixels).fill(NONE);
    for (const placement of tables.placements) {
      this.#place(
        stripsByName.get(placement.strip),
        unpack(placement.leds),
        unpack(placement.pixels),
      );
    }
  }

  #place(strip, leds, pixels) {
    this.strips.push(strip);
    strip.segments.push(this);
    leds.forEach((led, at) => {
      strip.segmentAt[led] = this;
      strip.pixelAt[led] = pixels[at];
      this.stripAt[pixels[at]] = strip;
      this.ledAt[pixels[at]] = led;
    });
  }

  describe(pixel) {
    const facts = [["Segment", `${this.name}, pixel ${pixel + 1}`]];
    if (this.height > 1) {
      const [column, row] = [pixel % this.width, Math.floor(pixel / this.width)];
      facts.push(["Matrix", `column ${column + 1}, row ${row + 1}`]);
      const panel = this.outlines.findIndex(
        ({ x, y, width, height }) =>
          x <= column && column < x + width && y <= row && row < y + height,
      );
      if (panel >= 0) facts.push(["Panel", `${panel + 1}`]);
    }
    this.patches.forEach(({ protocol }, at) => {
      const slot = this.firstSlots[at][pixel];
      const address = `universe ${Math.floor(slot / SLOTS)}, address ${(slot % SLOTS) + 1}`;
      facts.push([INPUTS[protocol], protocol === "ddp" ? `byte ${slot}` : address]);
    });
    return facts;
  }
}

export class Rig {
  constructor({ sheet, tables, leds, effects, colourful, gamuts }) {
    Object.assign(this, { sheet, effects, colourful });
    this.gamuts = new Map(gamuts.flatMap((each) => each.targets.map((name) => [name, each])));
    this.strips = sheet.strips.map((entry, number) => new Strip(entry, leds[number], number));
    const byName = new Map(this.strips.map((strip) => [strip.name, strip]));
    this.segments = sheet.segments.map((entry, at) => new Segment(entry, tables[at], byName));
    const segments = new Map(this.segments.map((segment) => [segment.name, segment]));
    this.zones = sheet.zones.map((entry) => {
      const here = entry.segments.flatMap((name) => segments.get(name) ?? []);
      return { ...entry, here, pixels: here.reduce((sum, each) => sum + each.pixels, 0) };
    });
  }

  /** Returns the strips that the picture holds. */
  takePicture(buffer) {
    const changed = new Set();
    const header = new DataView(buffer);
    let at = 0;
    const take = (length) => new Uint8Array(buffer, (at += length) - length, length);
    while (at < buffer.byteLength) {
      const strip = this.strips[header.getUint16(at)];
      at += 2;
      strip.levels.set(take(strip.levels.length));
      strip.sleepBits.set(take(strip.sleepBits.length));
      changed.add(strip);
    }
    return changed;
  }
}
