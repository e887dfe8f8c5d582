// The wizard's first half, which adds a strip. The answers are in the address, as in
// #setup/add/PART/OUTPUT/PIXELS/name, so they survive the reboot that a cure may ask for.

import { post } from "../../../api/requests.js";
import { count, current } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { go, leaveAfter, linkTo } from "../address.js";
import { Form, LinkList, NameField, NumberField, TextField } from "../fields.js";
import { useAnswer } from "../rig/answers.js";
import { Findings } from "../rig/findings.js";
import { freeName, partDetail } from "../rig/words.js";
import { saveEdits } from "../save.js";
import { safeLimitMa } from "./limit.js";
import { AskController, AskOutput, CONTROLLER, outputNamed, Wiring } from "./output.js";
import { Question } from "./question.js";

/** @import { Schema } from "../../../api/types.js" */
/** @import { SectionProps } from "../sections.js" */

/** @typedef {Schema<"PartChoice">} Part */

const COMMON_PARTS = ["WS2812B", "WS2811", "WS2815", "SK6812-RGBW", "APA102"];
const FIRST_GUESS = 100;

/** @param {SectionProps} props */
export function Section(props) {
  const { answer, standIn } = useAnswer("/api/setup/choices");
  if (!answer) return standIn;
  const part = answer.parts.find(({ name }) => name === props.place[0]);
  if (part) return h(ForPart, { ...props, part });
  const otherWays = html`
    <div class="side-by-side">
      <a class="big-button" href=${linkTo("wled")}>Come from WLED</a>
      <a class="big-button" href=${linkTo("backup")}>Restore a backup</a>
    </div>`;
  return html`${props.rig.strips.length === 0 && otherWays}${h(AskPart, { parts: answer.parts })}`;
}

/** @param {SectionProps & {part: Part}} props */
function ForPart({ part, ...props }) {
  const { place } = props;
  const [, outputName, length, last] = place;
  const { answer, standIn } = useAnswer("/api/setup/outputs", { part: part.name });
  if (!answer) return standIn;
  if (outputName === CONTROLLER) return h(AskController, { part });
  const output = outputNamed(outputName, answer.outputs);
  if (!output) return h(AskOutput, { part, ...answer });
  const pixels = Number(length);
  if (!(pixels >= 1)) return h(AskLength, { place: place.slice(0, 2) });
  const wired = answer.outputs.find(({ name }) => name === outputName);
  if (last || !wired) return h(AskName, { ...props, part, output, pixels });
  return h(
    Question,
    { step: "Check", text: "Is everything ready?" },
    h(Wiring, { output: wired }),
    h(
      Findings,
      { about: { part: part.name, output: outputName, pixels: length } },
      html`<a class="big-button next" href=${linkTo("add", ...place, "name")}>Next</a>`,
    ),
  );
}

/** @param {{parts: Part[]}} props */
function AskPart({ parts }) {
  const [sought, setSought] = useState("");
  /** @param {string} text */
  const bare = (text) => text.toLowerCase().replace(/[^a-z0-9]/g, "");
  /** @param {Part} part */
  const rank = ({ name }) => [...COMMON_PARTS, name].indexOf(name);
  const items = parts
    .filter(({ name, aliases }) => [name, ...aliases].some((n) => bare(n).includes(bare(sought))))
    .toSorted((a, b) => rank(a) - rank(b))
    .map((part) => ({
      href: linkTo("add", part.name),
      title: part.name,
      detail: partDetail(part),
    }));
  const hint =
    "The chip's name is on the reel, the bag or the receipt. If in doubt, try WS2812B: " +
    "the colours are tested later.";
  return h(
    Question,
    { step: "Part", text: "Which LEDs are on the strip?", hint },
    h(TextField, { label: "Search", type: "search", value: sought, onChange: setSought }),
    h(LinkList, { items, whenEmpty: "No part has that name. Try its first few letters." }),
  );
}

/** @param {{place: string[]}} props */
function AskLength({ place }) {
  const [value, onChange] = useState("");
  const hint =
    "Metres times LEDs a metre. Where LEDs light in threes or sixes, each group is one pixel. " +
    "A guess will do: the strip is counted later.";
  return h(
    Question,
    { step: "Length", text: "How many pixels does it have?", hint },
    h(
      Form,
      { submit: "Next", onSubmit: () => go("add", ...place, Number(value)) },
      h(NumberField, { label: "Pixels", value, onChange, min: 1, required: true }),
    ),
    html`<a class="big-button" href=${linkTo("add", ...place, FIRST_GUESS)}>I don't know</a>`,
  );
}

/** @param {SectionProps & {part: Part, output: object, pixels: number}} props */
function AskName({ data, rig, part, output, pixels }) {
  const taken = [data.strips, data.segments, data.zones].flatMap((each) => Object.keys(each ?? {}));
  const [typed, onChange] = useState(freeName("strip", taken));
  const limitMa = safeLimitMa(part.idle_ma, pixels);
  const name = typed.trim();
  const onSubmit = () => leaveAfter(addAndLight(), linkTo("test", name));

  async function addAndLight() {
    const node = rig.sheet.node ? { node: rig.sheet.node } : {};
    const strip = { ...node, part: part.name, pixels, output, max_current: `${limitMa}mA` };
    const isSaved = await saveEdits(
      [
        { op: "set", path: ["strips", name], value: strip },
        { op: "set", path: ["segments", name], value: { strip: name } },
      ],
      { isAgreed: true },
    );
    if (isSaved) await post("/api/look", { segment: name, on: true, brightness: 0.5 });
    return isSaved;
  }

  const hint =
    `This adds ${count(pixels, "pixel")} of ${part.name} and lights them gently. They draw at ` +
    `most ${current(limitMa)} until you say what the power supply can give.`;
  return h(
    Question,
    { step: "Name", text: "What is the strip called?", hint },
    h(
      Form,
      { submit: "Add it and light it", onSubmit },
      h(NameField, { label: "Name", value: typed, onChange, taken }),
    ),
  );
}
