// The doctor's findings, each with its cure.

import { html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { useAnswer } from "./answers.js";

/** @typedef {import("../../../api/types.js").Schema<"Finding">} Finding */

/**
 * @param {object} props
 * @param {Record<string, string>} [props.about] A new strip. By default, those that run.
 * @param {import("../fields.js").Children} [props.children] Further buttons.
 */
export function Findings({ about = {}, children }) {
  const [round, setRound] = useState(0);
  const { answer, standIn } = useAnswer("/api/setup/doctor", { ...about, round });
  if (!answer) return standIn;
  const fine = answer.findings.filter(({ verdict }) => verdict === "ok");
  const wrong = answer.findings.filter(({ verdict }) => verdict !== "ok");
  const allWell = html`<p class="notice" data-tone="good">Nothing is missing on this machine.</p>`;
  return html`
    ${wrong.length ? wrong.map(notice) : allWell}
    <div class="buttons">
      <button type="button" onClick=${() => setRound(round + 1)}>Check again</button>
      ${children}
    </div>
    <ul class="why passed">${fine.map(({ text }) => html`<li>${text}</li>`)}</ul>`;
}

/** @param {Finding} finding */
const notice = ({ verdict, text, cure, lines }) => html`
  <div class="notice" data-tone=${verdict === "problem" ? "bad" : "warn"}>
    <strong>${text}</strong>
    <p>${cure}</p>
    ${lines.map((line) => html`<code class="to-paste">${line}</code>`)}
  </div>`;
