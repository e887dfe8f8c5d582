// One screen of the wizard: a question, and the means to answer it.

import { html } from "../../../ui/html.js";
import { useLayoutEffect, useRef } from "../../../vendor/hooks.js";
import { addStyles } from "../styles.js";

/** @import { Markup } from "../../../ui/types.js" */
/** @import { Children } from "../fields.js" */

await addStyles(new URL("./wizard.css", import.meta.url));

const STEPS = ["Part", "Output", "Length", "Check", "Name", "Colours", "Count", "Power"];

/** @param {{step: string, text: string, hint?: Markup, children?: Children}} props */
export function Question({ step, text, hint, children }) {
  const heading = useRef(/** @type {HTMLElement | null} */ (null));
  useLayoutEffect(() => heading.current?.focus({ preventScroll: true }), []);
  const number = STEPS.indexOf(step) + 1 || STEPS.length;
  return html`
    <section class="wizard">
      <progress max=${STEPS.length} value=${number} aria-label="Step ${number} of ${STEPS.length}" />
      <h3 ref=${heading} tabindex="-1">${text}</h3>
      ${hint && html`<p class="why">${hint}</p>`}
      ${children}
    </section>`;
}

/**
 * Big buttons for what the strip may show. `led` is a letter of a colour order, or "dark".
 * @param {{answers: {label: string, led?: string, choose: () => unknown}[]}} props
 */
export function Answers({ answers }) {
  const buttons = answers.map(
    ({ label, led, choose }) =>
      html`<button key=${label} data-led=${led} onClick=${choose}>${label}</button>`,
  );
  return html`<div class="answers">${buttons}</div>`;
}

/** @type {(letter: string, order: string) => string} */
export const ledName = (letter, order) =>
  ({
    R: "Red",
    G: "Green",
    B: "Blue",
    W: order.includes("C") ? "Warm white" : "White",
    C: "Cool white",
  })[letter] ?? "Amber";
