// What an import from WLED would add, remove, lose and guess, with each strip's output to choose.

import { capital, count, some } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { SelectField } from "../fields.js";
import { outputTitle } from "../rig/words.js";

/** @import { Markup } from "../../../ui/types.js" */

const NAMES_SHOWN = 6;
const SIMULATOR = { value: "simulator", label: "Nowhere yet: only on this screen" };
const KEPT = "This gateway's name, address, tokens and saved scenes stay as they are.";

/**
 * @param {object} props
 * @param {import("./section.js").Import} props.answer
 * @param {Record<string, string>} props.wanted Outputs that were chosen after it was made.
 * @param {(strip: string, output: string) => void} props.onOutput
 */
export function Outcome({ answer, wanted, onOutput }) {
  const outputs = answer.strips.map(({ name, part, pixels, output, free_outputs: free }) => {
    const options = free.map((each) => ({
      value: each.name,
      label: outputTitle(each) + (each.ready ? "" : " (needs a step in a terminal)"),
    }));
    return h(SelectField, {
      key: name,
      label: `Output of ${name}`,
      hint: `${count(pixels, "pixel")} of ${part}`,
      options: [...options, SIMULATOR],
      value: wanted[name] ?? output,
      onChange: (chosen) => onOutput(name, chosen),
    });
  });
  return html`
    ${outputs}
    ${listed("Added", "good", sections(answer.added))}
    ${listed("Removed from this gateway", "bad", sections(answer.removed))}
    ${listed("Not carried over", "warn", answer.lost)}
    ${listed("Guessed", "sleep", answer.guessed)}
    <p class="why">${KEPT}</p>`;
}

/** @param {Record<string, string[]>} names */
const sections = (names) =>
  Object.entries(names).map(([section, each]) =>
    each.length ? `${capital(section)}: ${some(each, NAMES_SHOWN)}` : `The ${section}`,
  );

/** @type {(title: string, tone: string, lines: string[]) => Markup} */
const listed = (title, tone, lines) =>
  lines.length > 0 &&
  html`
    <section class="notice" data-tone=${tone} aria-label=${title}>
      <h3>${title}</h3>
      <ul>${lines.map((line) => html`<li>${line}</li>`)}</ul>
    </section>`;
