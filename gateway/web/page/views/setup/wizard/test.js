// The wizard's second half, which asks what a running strip shows. Each step saves its own result.

import { count, current } from "../../../format.js";
import { LedView } from "../../../leds/led-view.js";
import { wireShape } from "../../../leds/shapes.js";
import { h, html } from "../../../ui/html.js";
import { useMemo, useState } from "../../../vendor/hooks.js";
import { go, linkTo } from "../address.js";
import { Form, LinkList, NumberField } from "../fields.js";
import { DarkNotice } from "../rig/marks.js";
import { saveEdits } from "../save.js";
import { AskLength } from "./length.js";
import { AskOrder } from "./order.js";
import { Question } from "./question.js";

/**
 * @typedef {object} StepProps
 * @property {import("../../../api/types.js").Schema<"StripEntry">} strip
 * @property {import("../../../state.js").Status} status
 * @property {() => void} next
 */

const STEPS = [
  { name: "order", Step: AskOrder },
  { name: "length", Step: AskLength },
  { name: "power", Step: AskSupply },
  { name: "done", Step: Done },
];

/** @param {import("../sections.js").SectionProps} props */
export function Section({ place, rig, status }) {
  const strip = rig.sheet.strips.find(({ name }) => name === place[0]);
  if (!strip) {
    const items = rig.strips.map(({ name, part, pixels }) => ({
      href: linkTo("test", name),
      title: name,
      detail: `${count(pixels, "pixel")} of ${part}`,
    }));
    return h(LinkList, { items, whenEmpty: "There is no strip to test yet." });
  }
  const at = Math.min(place.length, STEPS.length) - 1;
  const here = location.hash; // which the user may leave while a step is being saved
  const next = () => location.hash === here && go("test", ...place, STEPS[at + 1].name);
  const leds = rig.strips.find(({ name }) => name === strip.name);
  return html`
    ${leds && strip.bus === "simulator" && h(Simulated, { leds })}
    ${h(STEPS[at].Step, { strip, status, next })}
    ${h(DarkNotice, { status })}`;
}

/** @param {{leds: import("../../../rig/rig.js").Strip}} props */
function Simulated({ leds }) {
  const shape = useMemo(() => wireShape(leds), [leds]);
  return html`<div role="group" aria-label="The simulated strip">${h(LedView, { shape })}</div>`;
}

/** @param {StepProps} props */
function AskSupply({ strip, next }) {
  const [value, onChange] = useState("");
  async function onSubmit() {
    const path = ["strips", strip.name, "max_current"];
    const options = { isAgreed: true, title: `Let ${strip.name} draw up to ${value} A?` };
    if (await saveEdits([{ op: "set", path, value: `${Number(value)}A` }], options)) next();
  }
  const hint =
    "It is on the supply's label, as in “5 V 10 A”. If the supply feeds other things too, give " +
    `this strip's share. Full white would take ${current(strip.worst_case_ma)}; with less, ` +
    "bright looks are dimmed to fit.";
  const limit = strip.max_current_ma;
  const field = { label: "Amperes", unit: "A", min: 0.1, required: true, value, onChange };
  return h(
    Question,
    { step: "Power", text: "How much can its power supply give?", hint },
    h(Form, { submit: "Next", onSubmit }, h(NumberField, { ...field, step: "any" })),
    html`<button onClick=${next}>${limit ? `Keep the limit of ${current(limit)}` : "Skip"}</button>`,
  );
}

/** @param {StepProps} props */
function Done({ strip: { name, part, pixels, order, max_current_ma: limit } }) {
  const limited = limit ? `, limited to ${current(limit)}` : "";
  const hint = `${count(pixels, "pixel")} of ${part}, in the order ${order}${limited}.`;
  const items = [
    { href: "#strips", title: "Choose a look", detail: "Colours, brightness and effects" },
    {
      href: linkTo("strips", name),
      title: "Cut it into segments",
      detail: "And give them a console's channels",
    },
    { href: linkTo("add"), title: "Add another strip" },
  ];
  return h(Question, { step: "Done", text: `${name} is ready`, hint }, h(LinkList, { items }));
}
