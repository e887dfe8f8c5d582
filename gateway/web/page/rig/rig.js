// The mapping's strips, segments and zones, and what their LEDs show.
// The gateway's side of the two formats is in layout.py and preview.py.

import { INPUTS, sum } from "../format.js";

/** @import { Schema } from "../api/types.js" */
/** @import { Fact } from "../ui/facts.js" */
/** @import { Emitters, Layout, Packed, SegmentTables } from "./layout.js" */

/** @typedef {{strip: Strip, led: number}} Led An LED, counted from 0 along its strip. */
/** @typedef {Schema<"ZoneEntry"> & {here: Segment[], pixels: number}} Zone `here`: on this node. */

const SLOTS = 512;

/** @param {Packed} runs */
function unpack(runs) {
  const table = [];
  let value = 0;
  for (const [step, times] of runs) {
    for (let done = 0; done < times; done++) {
      value += step;
      table.push(value);
    }
  }
  return table;
}

export class Strip {
  /**
   * @param {Schema<"StripEntry">} entry
   * @param {Emitters} emitters
   * @param {number} number
   */
  constructor({ name, part, pixels }, { colours, tints }, number) {
    this.name = name;
    this.part = part;
    this.pixels = pixels;
    this.number = number;
    this.colours = colours;
    this.tints = tints;
    this.channels = colours.length;
    /** @type {Segment[]} */
    this.segments = [];
    /** @type {(Segment | null)[]} For each LED. */
    this.segmentAt = new Array(pixels).fill(null);
    /** For each LED, which of its segment's pixels it is. */
    this.pixelAt = new Int32Array(pixels);
    this.levels = new Uint8Array(pixels * this.channels);
    this.sleepBits = new Uint8Array(Math.ceil(pixels / 8));
  }

  /** @param {number} led */
  isAsleep(led) {
    return (this.sleepBits[led >> 3] & (0x80 >> (led & 7))) !== 0;
  }

  /**
   * How much of a primary all of an LED's colours give, up to 255.
   * @param {number} led
   * @param {0 | 1 | 2} primary Red, green or blue.
   */
  light(led, primary) {
    let total = 0;
    for (let at = 0; at < this.channels; at++) {
      total += this.levels[led * this.channels + at] * this.tints[at][primary];
    }
    return Math.min(Math.round(total), 255);
  }

  /**
   * Where an LED is in the mapping, and what it shows.
   * @param {number} led
   * @returns {Fact[]}
   */
  describe(led) {
    const levels = this.levels.subarray(led * this.channels, (led + 1) * this.channels);
    const colours = Array.from(levels, (level, at) => `${this.colours[at]} ${level}`);
    const place = this.segmentAt[led]?.describe(this.pixelAt[led]) ?? [["Segment", "none"]];
    return [...place, ["Shows", this.isAsleep(led) ? "nothing: asleep" : colours.join(" · ")]];
  }
}

export class Segment {
  /**
   * @param {Schema<"SegmentEntry">} entry
   * @param {SegmentTables} tables
   * @param {Map<string, Strip>} stripsByName
   */
  constructor({ name, pixels, width, height, holes, panels, patches }, tables, stripsByName) {
    this.name = name;
    this.pixels = pixels;
    this.width = width;
    this.height = height;
    this.holes = holes;
    this.patches = patches;
    this.firstSlots = tables.slots.map(unpack);
    // A mirrored matrix is drawn as the half that senders see, which its panels do not fit.
    this.panels = panels.every((panel) => panel.x + panel.width <= width) ? panels : [];
    /** @type {Strip[]} */
    this.strips = [];
    /** @type {(Strip | null)[]} For each pixel. */
    this.stripAt = new Array(pixels).fill(null);
    /** For each pixel, which of its strip's LEDs it is. */
    this.ledAt = new Int32Array(pixels);
    for (const placement of tables.placements) {
      const strip = stripsByName.get(placement.strip);
      if (strip) this.#place(strip, unpack(placement.leds), unpack(placement.pixels));
    }
  }

  /**
   * @param {Strip} strip
   * @param {number[]} leds
   * @param {number[]} pixels
   */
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

  /** @param {number} pixel */
  describe(pixel) {
    /** @type {Fact[]} */
    const facts = [["Segment", `${this.name}, pixel ${pixel + 1}`]];
    if (this.height > 1) {
      const [column, row] = [pixel % this.width, Math.floor(pixel / this.width)];
      facts.push(["Matrix", `column ${column + 1}, row ${row + 1}`]);
      const panel = this.panels.findIndex(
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
  /** @param {Layout} layout */
  constructor({ sheet, tables, leds, properties, gamuts, points }) {
    this.sheet = sheet;
    this.properties = properties;
    this.gamuts = new Map(gamuts.flatMap((each) => each.targets.map((name) => [name, each])));
    this.strips = sheet.strips.map((entry, number) => new Strip(entry, leds[number], number));
    const strips = new Map(this.strips.map((strip) => [strip.name, strip]));
    this.segments = sheet.segments.map((entry, at) => new Segment(entry, tables[at], strips));
    const segments = new Map(this.segments.map((segment) => [segment.name, segment]));
    /** The LEDs that have a position. */
    this.spots = points.flatMap(({ strip: name, leds, mm }) => {
      const strip = strips.get(name);
      return strip ? unpack(leds).map((led, at) => ({ strip, led, point: mm[at] })) : [];
    });
    /** @type {Zone[]} */
    this.zones = sheet.zones.map((entry) => {
      const here = entry.segments.flatMap((name) => segments.get(name) ?? []);
      return { ...entry, here, pixels: sum(here, (each) => each.pixels) };
    });
  }

  /**
   * Returns the strips that the picture holds.
   * @param {ArrayBuffer} buffer
   */
  takePicture(buffer) {
    /** @type {Set<Strip>} */
    const changed = new Set();
    const header = new DataView(buffer);
    for (let at = 0; at < buffer.byteLength; ) {
      const strip = this.strips[header.getUint16(at)];
      at += 2;
      for (const table of [strip.levels, strip.sleepBits]) {
        table.set(new Uint8Array(buffer, at, table.length));
        at += table.length;
      }
      changed.add(strip);
    }
    return changed;
  }
}
