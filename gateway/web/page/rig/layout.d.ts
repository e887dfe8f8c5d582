// The preview socket's layout message. It is no part of the API, so this follows layout.py by hand.

import type { Look, Schema } from "../api/types.js";

export interface Layout {
  sheet: Schema<"PatchSheet">;
  /** For each of the sheet's segments. */
  tables: SegmentTables[];
  /** For each of the sheet's strips. */
  leds: Emitters[];
  /** In the order of showing. */
  properties: Property[];
  gamuts: Gamut[];
  /** The x, y and z of the LEDs that have a position. */
  points: { strip: string; leds: Packed; mm: number[][] }[];
}

/** A list of numbers, as steps from 0 on. */
export type Packed = [step: number, times: number][];

export interface SegmentTables {
  placements: { strip: string; leds: Packed; pixels: Packed }[];
  /** For each patch, every pixel's first slot. */
  slots: Packed[];
}

export interface Emitters {
  colours: string[];
  /** For each colour, how much red, green and blue it gives. */
  tints: number[][];
}

/** What the LEDs of some segments and zones can show. */
export interface Gamut {
  rgb: boolean;
  rgbw: boolean;
  kelvin: [warmest: number, coolest: number];
  /** The temperature of the white LEDs, if there are any. */
  own: number | null;
  targets: string[];
}

interface PropertyOf<Kind, Value> {
  kind: Kind;
  /** Its key, both in the look command and in the status. */
  name: { [Name in keyof Look]: Look[Name] extends Value ? Name : never }[keyof Look];
  title: string;
  description: string;
}

export interface Properties {
  switch: PropertyOf<"switch", boolean>;
  color: PropertyOf<"color", number[]>;
  kelvin: PropertyOf<"kelvin", number | null>;
  level: PropertyOf<"level", number>;
  choice: PropertyOf<"choice", string> & { choices: Choice[]; sampled?: true };
  text: PropertyOf<"text", string> & { longest: number };
}

export interface Choice {
  name: string;
  description: string;
  /** The title of an effect's family. */
  family?: string;
  /** The properties that an effect reads, each with what it means there. */
  uses?: Record<string, string>;
  /** Whether an effect takes no notice of the look's colour, while the palette is `auto`. */
  colourful?: boolean;
  /** A palette's colours, as in a CSS gradient. */
  stops?: string[];
}

/** A row of the gateway's table of look properties. */
export type Property = Properties[keyof Properties];
