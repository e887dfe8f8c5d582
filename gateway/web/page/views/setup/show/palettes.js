// The section for the mapping's own palettes: their gradients, and the form with their colours.

import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { linkTo, NEW } from "../address.js";
import { LinkList, NumberField, TextField, TickField } from "../fields.js";
import { missing } from "../rig/entry.js";
import { blockOf } from "../written.js";
import { NamedForm } from "./entry.js";
import { Rows, rowEdits, useRows } from "./rows.js";

/** @import { EventOn } from "../../../ui/types.js" */
/** @import { Edit, Path } from "../save.js" */
/** @import { SectionProps } from "../sections.js" */

const FIRST_COLOURS = ["#ff8800", "#0044ff"];
const UNKNOWN = "#808080";
const pen = document.createElement("canvas").getContext("2d");

/** @param {SectionProps} props */
export function Section({ data, place: [name], rig }) {
  const palettes = blockOf(data.palettes);
  const property = rig.properties.find((each) => each.name === "palette");
  const choices = property?.kind === "choice" ? property.choices : [];
  /** As the gateway shows it, in the words of CSS. @param {string} name */
  const running = (name) => choices.find((each) => each.name === name)?.stops ?? [];

  if (name === NEW) return h(PaletteForm, { data, name, written: FIRST_COLOURS, running: [] });
  if (name) {
    if (!Object.hasOwn(palettes, name)) return missing(`palette ${name}`);
    return h(PaletteForm, { data, name, written: palettes[name], running: running(name) });
  }
  const items = Object.keys(palettes).map((name) => ({
    href: linkTo("palettes", name),
    title: name,
    detail: gradient(running(name)),
  }));
  const add = { href: linkTo("palettes", NEW), label: "Add a palette" };
  return h(LinkList, { items, add, whenEmpty: "A palette is a run of colours for effects." });
}

/** @param {string[]} stops */
const gradient = (stops) =>
  html`<i class="gradient" style=${{ "--stops": [stops[0], ...stops].join() }}></i>`;

/** @param {string} place Like 0.3 or 30%. */
const percentOf = (place) =>
  Number((Number.parseFloat(place) * (/%|per/.test(place) ? 1 : 100)).toFixed(4));

/** @param {number} count */
const evenPlaces = (count) =>
  Array.from({ length: count }, (_, at) => `${Math.round((100 * at) / Math.max(count - 1, 1))}%`);

/** A colour as "#rrggbb", if the browser knows it. @param {unknown} colour */
function hexOf(colour) {
  if (!pen || !CSS.supports("color", `${colour}`)) return null;
  pen.fillStyle = `${colour}`;
  return /^#/.test(`${pen.fillStyle}`) ? `${pen.fillStyle}` : null;
}

/**
 * The colours in ascending order, and their places unless they are spread evenly.
 * @type {(written: unknown, isOneColour: boolean) => {colours: unknown[], places: string[] | null}}
 */
function readPalette(written, isOneColour) {
  if (Array.isArray(written)) return { colours: written, places: null };
  if (typeof written === "string") {
    const colours = isOneColour ? [written] : written.split(",").map((each) => each.trim());
    return { colours, places: null };
  }
  const stops = blockOf(written);
  const places = Object.keys(stops).sort((a, b) => percentOf(a) - percentOf(b));
  return { colours: places.map((place) => stops[place]), places };
}

/** Two stops in one place make a hard edge, and their keys must differ. @type {(places: string[], colours: unknown[]) => object} */
function stopsOf(places, colours) {
  /** @type {Record<string, unknown>} */
  const stops = {};
  places.forEach((place, at) => {
    let key = place;
    for (let digits = 4; key in stops; digits++) key = `${percentOf(place).toFixed(digits)}%`;
    stops[key] = colours[at];
  });
  return stops;
}

/** @param {{data: SectionProps["data"], name: string, written: unknown, running: string[]}} props */
function PaletteForm({ data, name, written, running }) {
  const [first] = useState(() => readPalette(written, running.length === 1));
  const list = useRows(first.colours);
  // A place stays where it is when colours change rows, so that moving one changes the gradient.
  const [places, setPlaces] = useState(first.places);
  const colours = list.rows.map(({ value }) => value);

  /** The gateway knows more names than a browser, such as "warm white". @param {unknown} colour */
  function shown(colour) {
    const known = running.length === first.colours.length && running[first.colours.indexOf(colour)];
    return hexOf(colour) ?? (known ? known.slice(0, UNKNOWN.length) : UNKNOWN);
  }

  /** @param {number} at */
  function fields(at) {
    const colour = colours[at];
    /** @param {string} value */
    const onChange = (value) => list.change(at, value);
    /** @param {EventOn<HTMLInputElement>} event */
    const pick = (event) => onChange(event.currentTarget.value);
    const value = typeof colour === "string" ? colour : JSON.stringify(colour).replaceAll('"', "");
    const place =
      places &&
      h(NumberField, {
        label: "Place",
        value: places[at].endsWith("%") ? places[at].slice(0, -1) : `${percentOf(places[at])}`,
        onChange: (typed) => setPlaces(places.with(at, `${typed}%`)),
        required: true,
        min: 0,
        max: 100,
        step: "any",
        unit: "%",
      });
    return html`
      <div class="side-by-side colour">
        <input type="color" aria-label="Pick" value=${shown(colour)} onInput=${pick} />
        ${h(TextField, { label: "Colour", value, onChange, required: true })} ${place}
      </div>`;
  }

  function onAdd() {
    list.add(FIRST_COLOURS[0]);
    setPlaces(places && [...places, "100%"]);
  }
  /** @param {number} at */
  function remove(at) {
    list.remove(at);
    setPlaces(places?.toSpliced(at, 1) ?? null);
  }

  /** @type {(path: Path) => Edit[]} */
  function edits(path) {
    if (places) return [{ op: "set", path, value: stopsOf(places, colours) }];
    if (name === NEW) return [{ op: "set", path, value: colours }];
    const isSame = !first.places && JSON.stringify(colours) === JSON.stringify(first.colours);
    return isSame ? [] : rowEdits(path, written, list.rows);
  }
  const stops = (places ?? evenPlaces(colours.length))
    .map((place, at) => ({ percent: percentOf(place) || 0, colour: shown(colours[at]) }))
    .sort((a, b) => a.percent - b.percent)
    .map(({ percent, colour }) => `${colour} ${percent}%`);
  const taken = ["auto", ...Object.keys(blockOf(data.palettes))];
  return h(
    NamedForm,
    { data, section: "palettes", name, taken, edits },
    html`<div class="gradient-preview" role="img" aria-label="The gradient">${gradient(stops)}</div>`,
    h(Rows, { noun: "colour", list: { ...list, remove }, fields, onAdd }),
    h(TickField, {
      label: "Spread the colours evenly",
      value: !places,
      onChange: (isEven) => setPlaces(isEven ? null : evenPlaces(colours.length)),
    }),
  );
}
