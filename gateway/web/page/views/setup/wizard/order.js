// Finds a strip's colour order. It lights each place on the wire in turn, and asks for its colour.

import { h, html } from "../../../ui/html.js";
import { useLayoutEffect, useRef, useState } from "../../../vendor/hooks.js";
import { linkTo } from "../address.js";
import { Findings } from "../rig/findings.js";
import { useMarks } from "../rig/marks.js";
import { saveEdits } from "../save.js";
import { Answers, ledName, Question } from "./question.js";

// Enough for a part with another number of colours to show a mixture.
const LIT_PIXELS = 12;

/** @param {import("./test.js").StepProps} props */
export function AskOrder({ strip, status, next }) {
  const [{ seen, trouble }, setState] = useState({ seen: "", trouble: "" });
  const help = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => {
    if (trouble) help.current?.firstElementChild?.scrollIntoView({ block: "center" });
  }, [trouble]);
  const colours = [..."RGBWCA"].filter((letter) => strip.order.includes(letter));
  const isDdp = strip.bus.startsWith("ddp"); // whose controller alone decides the order
  const sent = isDdp ? colours.join("") : strip.order.replaceAll("X", "");
  useMarks(strip.name, [{ first: 1, last: LIT_PIXELS, leds: sent[seen.length] }]);

  /** @param {string} letter */
  async function take(letter) {
    if (seen.includes(letter)) return setState({ seen: "", trouble: "twice" });
    const order = seen + letter;
    if (order.length < sent.length) return setState({ seen: order, trouble: "" });
    if (isDdp && order !== sent) return setState({ seen: "", trouble: "controller" });
    const path = ["strips", strip.name, "order"];
    const isRight =
      order === sent || (await saveEdits([{ op: "set", path, value: order }], { isAgreed: true }));
    return isRight && next();
  }

  const answers = [
    ...colours.map((led) => ({ label: ledName(led, sent), led, choose: () => take(led) })),
    {
      label: "Several colours, or another",
      choose: () => setState({ seen: "", trouble: "mixed" }),
    },
    { label: "Nothing lights", led: "dark", choose: () => setState({ seen: "", trouble: "dark" }) },
  ];
  const hint = `Colour ${seen.length + 1} of ${sent.length}. Look where the data wire comes in.`;
  return h(
    Question,
    { key: seen, step: "Colours", text: "What colour are the first LEDs?", hint },
    h(Answers, { answers }),
    html`<div ref=${help} class="stack" role="status">${trouble && advice(trouble, strip, status)}</div>`,
    html`<button class="quiet" onClick=${next}>Skip the colours</button>`,
  );
}

/**
 * @param {string} trouble
 * @param {import("./test.js").StepProps["strip"]} strip
 * @param {import("./test.js").StepProps["status"]} status
 */
function advice(trouble, { name, part, order }, status) {
  const change = html`<a class="big-button" href=${linkTo("strips", name, "settings")}>Change the strip</a>`;
  if (trouble === "twice") {
    return warning("One colour came twice, so the test has begun again with the first.");
  }
  if (trouble === "controller") {
    return warning("The colours are swapped. Change the colour order on the controller itself.");
  }
  if (trouble === "mixed") {
    const other = order.length === 3 ? "has a white LED too, as SK6812-RGBW has" : "is plain RGB";
    return html`
      ${warning(`The strip is probably not ${part}. Perhaps it ${other}. If it flickers, check the ground wire and the level shifter.`)}
      ${change}`;
  }
  const fault = status.strips.get(name)?.fault;
  return html`
    ${fault && html`<p class="notice" data-tone="bad">${fault}</p>`}
    ${warning("Check that the supply is on, that its minus is joined to the Pi's ground, and that the data wire is on the right pin and at the end where the strip's arrows begin.")}
    ${h(Findings, {})} ${change}`;
}

/** @param {string} text */
const warning = (text) => html`<p class="notice" data-tone="warn">${text}</p>`;
