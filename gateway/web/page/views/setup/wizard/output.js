// The wizard's questions about where a strip is plugged in.

import { INPUTS } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { go, linkTo } from "../address.js";
import { Choices, Form, LinkList, NumberField, TextField, useDraft } from "../fields.js";
import { outputTitle } from "../rig/words.js";
import { Question } from "./question.js";

/** @import { Schema } from "../../../api/types.js" */

/** @typedef {Schema<"OutputChoice">} Output */

export const CONTROLLER = "controller";
const SIMULATOR = "simulator";
const SHOWN_AT_FIRST = 3;
const GROUND_PINS = [6, 9, 14, 20, 25, 30, 34, 39];

/**
 * The settings of the output that an address names, or null if it is not on offer.
 * @param {string | undefined} name A free output's, or such as "sacn 10.0.0.5 1".
 * @param {Output[]} free
 */
export function outputNamed(name = "", free = []) {
  if (name === SIMULATOR) return { type: SIMULATOR };
  const [type, host, universe] = name.split(" ");
  if (type === "ddp" && host) return { type, host };
  if (["sacn", "artnet"].includes(type) && universe) return { type, host, universe };
  return free.find((each) => each.name === name)?.settings ?? null;
}

/** @param {{part: Schema<"PartChoice">} & Schema<"OutputList">} props */
export function AskOutput({ part, board, outputs }) {
  /** @type {(name: string, title: string, detail: string) => {href: string, title: string, detail: string}} */
  const item = (name, title, detail) => ({ href: linkTo("add", part.name, name), title, detail });
  const pins = outputs.map((each) =>
    item(each.name, outputTitle(each), each.ready ? "Ready" : "Needs a step in a terminal first"),
  );
  const more = pins.splice(SHOWN_AT_FIRST);
  const others = [
    item(CONTROLLER, "A controller on the network", "WLED, or a pixel controller"),
    item(SIMULATOR, "Nowhere yet", "Try it on this screen, with no LEDs"),
  ];
  const hint = pins.length
    ? `These are free on this ${board ?? "machine"}. If you have not wired it yet, take the first.`
    : `This ${board ?? "machine"} has no free pin that can drive ${part.name}.`;
  return h(
    Question,
    { step: "Output", text: "Where does its data wire go?", hint },
    h(LinkList, { items: pins }),
    more.length > 0 &&
      html`<details><summary>${more.length} more</summary>${h(LinkList, { items: more })}</details>`,
    h(LinkList, { items: others }),
  );
}

/** @param {{part: Schema<"PartChoice">}} props */
export function AskController({ part }) {
  const { draft, bind } = useDraft({ type: "ddp", universe: "1" });
  const hasUniverse = draft.type !== "ddp";
  const name = () => [draft.type, draft.host.trim(), ...(hasUniverse ? [draft.universe] : [])];
  const options = ["ddp", "sacn", "artnet"].map((value) => ({
    value,
    label: INPUTS[value],
    hint: value === "ddp" ? "For WLED" : undefined,
  }));
  const address = { placeholder: "wled.local or 192.168.1.50", pattern: "\\s*\\S+\\s*" };
  const lowest = draft.type === "sacn" ? 1 : 0;
  return h(
    Question,
    { step: "Output", text: "Which controller?" },
    h(
      Form,
      { submit: "Next", onSubmit: () => go("add", part.name, name().join(" ")) },
      h(TextField, { label: "Its address", required: true, ...address, ...bind("host") }),
      h(Choices, { label: "It listens to", options, ...bind("type") }),
      hasUniverse &&
        h(NumberField, {
          label: "First universe",
          min: lowest,
          required: true,
          ...bind("universe"),
        }),
    ),
  );
}

/** The header, with the pins to connect. @param {{output: Output}} props */
export function Wiring({ output: { pins } }) {
  if (pins.length === 0) return null;
  /** @param {number} pin */
  const distance = (pin) => Math.abs(pin - pins[0].pin);
  const [ground] = GROUND_PINS.toSorted((a, b) => distance(a) - distance(b));
  const wires = [
    ...pins.map(({ pin }, at) => ({ pin, ...[DATA, CLOCK][at] })),
    { pin: ground, wire: "ground", to: "GND, and the supply's minus" },
  ];
  const holes = Array.from({ length: 40 }, (_, at) => {
    const wire = wires.find(({ pin }) => pin === at + 1)?.wire;
    return html`<span data-wire=${wire}></span>`;
  });
  return html`
    <div class="card stack">
      <div class="header-pins" aria-hidden="true">${holes}</div>
      <p class="why">Pin 1 is the square one, at the end away from the USB ports.</p>
      <ul class="wires">
        ${wires.map(({ pin, wire, to }) => html`<li data-wire=${wire}><b>Pin ${pin}</b> to ${to}</li>`)}
      </ul>
      <p class="why">Power the strip from a supply of its own, never from the Pi.</p>
    </div>`;
}

const DATA = { wire: "data", to: "DIN, through a level shifter" };
const CLOCK = { wire: "clock", to: "CIN, through a level shifter" };
