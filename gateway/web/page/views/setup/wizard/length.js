// Finds a strip's length. It lights the strip in bands, and asks which one the last LED is in.
// Three colours and darkness leave a quarter of the possible lengths each time.

import { count } from "../../../format.js";
import { useBusy } from "../../../ui/busy.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { useAnswer } from "../rig/answers.js";
import { useMarks } from "../rig/marks.js";
import { saveEdits } from "../save.js";
import { safeLimitMa } from "./limit.js";
import { Answers, ledName, Question } from "./question.js";

/** @typedef {{low: number, high: number}} Range The lengths that are still possible. */

const ANY = { low: 1, high: Infinity };
const FIRST_EXTENSION = 250;

/**
 * The last pixel of each band. The first questions try whether the present length is right.
 * @param {Range} range
 * @param {number} driven How many pixels the strip has in the mapping.
 * @param {number} bands
 */
function bandEnds({ low, high }, driven, bands) {
  const isOpen = high === Infinity;
  if (low === 1 && isOpen) return [driven - 1, driven].slice(-bands).filter(Boolean);
  if (low === 1 && high === driven && bands === 1) return [driven - 1];
  const [size, shares] = isOpen ? [driven - low + 1, bands] : [high - low + 1, bands + 1];
  const ends = Array.from({ length: bands }, (_, at) => Math.floor((size * (at + 1)) / shares));
  return [...new Set(ends)].filter(Boolean).map((end) => low - 1 + end);
}

/** @param {import("./test.js").StepProps} props */
export function AskLength({ strip, next }) {
  const [state, setState] = useState({ range: ANY, driven: strip.pixels, number: 1 });
  const { range, driven, number } = state;
  const { isBusy, run } = useBusy();
  const most = useAnswer("/api/setup/capacity", { strip: strip.name }).answer?.most_pixels ?? 0;
  const parts = useAnswer("/api/setup/choices").answer?.parts;
  const colours = strip.order.includes("R") ? "BRG" : strip.order.replaceAll("X", "")[0];
  const ends = bandEnds(range, driven, colours.length);
  const marks = ends.map((last, at) => ({
    first: (ends[at - 1] ?? 0) + 1,
    last,
    leds: colours[at],
  }));
  useMarks(strip.name, marks);

  /** @type {(pixels: number, range: Range) => Promise<void>} */
  async function drive(pixels, range) {
    const limitMa = safeLimitMa(parts?.find((p) => p.name === strip.part)?.idle_ma ?? 1, pixels);
    const mustRise = pixels > driven && limitMa > (strip.max_current_ma ?? Infinity);
    const values = { pixels, ...(mustRise && { max_current: `${limitMa}mA` }) };
    /** @type {import("../save.js").Edit[]} */
    const edits = Object.entries(values).map(([key, value]) => ({
      op: "set",
      path: ["strips", strip.name, key],
      value,
    }));
    const options = { isAgreed: true, title: `Try ${count(pixels, "pixel")}?` };
    if (await saveEdits(edits, options)) setState({ range, driven: pixels, number: number + 1 });
  }

  /** @type {(low: number, high: number) => unknown} */
  function narrow(low, high) {
    if (isBusy) return null;
    if (low === high) return low === driven ? next() : run(() => drive(low, ANY));
    if (low <= driven) return setState({ range: { low, high }, driven, number: number + 1 });
    // Past the most, the refusal says what would allow more.
    const longer = Math.min(Math.max(2 * driven, FIRST_EXTENSION), driven < most ? most : Infinity);
    return run(() => drive(longer, { low, high }));
  }

  const lit = marks.map(({ first, last, leds }) => ({
    label: colours.length > 1 ? ledName(leds, strip.order) : "Lit",
    led: leds,
    choose: () => narrow(Math.max(first, range.low), last),
  }));
  const answers = [
    ...lit.toSorted((a, b) => "RGB".indexOf(a.led) - "RGB".indexOf(b.led)),
    { label: "Dark", led: "dark", choose: () => narrow(Math.max(...ends) + 1, range.high) },
  ];
  const hint = `Question ${number}. Look at the strip's far end. Each answer narrows down its length.`;
  const again = () => setState({ range: ANY, driven, number: number + 1 });
  return h(
    Question,
    { key: number, step: "Count", text: "What does the very last LED show?", hint },
    h(Answers, { answers }),
    range === ANY
      ? html`<button class="quiet" onClick=${next}>Keep ${count(driven, "pixel")}</button>`
      : html`<button class="quiet" onClick=${again}>Start again</button>`,
  );
}
