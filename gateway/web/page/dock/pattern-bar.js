// The bar of a test pattern that is running.

import { command } from "../api/commands.js";
import { PATTERNS } from "../format.js";
import { h, html } from "../ui/html.js";
import { Bar, IconButton } from "./bar.js";

/** The one pattern that has no button. */
const MARKS = { title: "Marks", hint: "Lit for Set-up" };

/**
 * @param {object} props
 * @param {import("../api/types.js").Schema<"PatternStatus">} props.running
 * @param {string} props.target
 * @param {string} props.dark Why no light shows, if none does.
 */
export function PatternBar({
  running: { pattern, segment, strip, pixel, remaining_s },
  target,
  dark,
}) {
  const { title, hint } = PATTERNS.get(pattern) ?? MARKS;
  const label = `${title} on ${target}`;
  const action = () => command("/api/pattern", { pattern: "off", segment, strip });
  return h(Bar, {
    label,
    tone: dark ? "warn" : "",
    first: html`<span class="what">${label}</span>`,
    second: html`
      <strong class=${dark ? "warn" : "large"}>
        ${dark || (pixel === null ? hint : `Pixel ${pixel}`)}
      </strong>
      <time>${Math.ceil(remaining_s)} s</time>`,
    buttons: h(IconButton, { icon: "stop", label: "Stop", action }),
  });
}
