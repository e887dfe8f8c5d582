// The panel for whatever is selected: a pixel's address, a look, and the test patterns.

import { command } from "../api/commands.js";
import { count, PATTERNS } from "../format.js";
import { selection } from "../rig/selection.js";
import { isOffline, status } from "../state.js";
import { Badge, ownerBadge } from "../ui/badge.js";
import { h, html } from "../ui/html.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import { LookSection } from "./look.js";
import { Notes } from "./notes.js";
import { closeInspector, opening, revealPicture } from "./opening.js";
import { PixelSection } from "./pixel.js";

/** @type {import("../ui/badge.js").BadgeProps} */
const MIXED = { text: "Mixed", tone: "" };

/** @param {{rig: import("../rig/rig.js").Rig}} props */
export function Inspector({ rig }) {
  const panel = useRef(/** @type {HTMLElement | null} */ (null));
  const opened = opening.value;
  const selected = selection.value;

  useLayoutEffect(() => {
    if (!opened || !panel.current) return;
    panel.current.scrollTop = 0;
    if (opened.takesFocus) panel.current.focus({ preventScroll: true });
  }, [opened]);

  useLayoutEffect(() => {
    const coversThePage = panel.current && getComputedStyle(panel.current).position === "fixed";
    if (opened && coversThePage) revealPicture(opened.opener);
  }, [opened, selected]);

  if (!selected) return null;
  const { strip, segment, zone } = selected;
  const target = zone ?? segment;
  const { name, pixels } = target ?? strip;
  const kind = zone ? "Zone" : segment ? "Segment" : "Strip";
  const state = target && status.value?.targets.get(name);
  const mixed = (zone && status.value?.mixed.get(name)) ?? [];

  return html`
    <aside ref=${panel} id="inspector" class="card inspector" aria-labelledby="chosen-name"
      tabindex="-1" inert=${isOffline.value} onKeyDown=${closeOnEscape}>
      <header>
        <div>
          <p id="chosen-kind" class="eyebrow">${kind} · ${count(pixels, "pixel")}</p>
          <h2 id="chosen-name">${name}</h2>
        </div>
        ${state && h(Badge, { id: "chosen-owner", ...(mixed.includes("owner") ? MIXED : ownerBadge(state)) })}
        <button class="close" aria-label="Close" onClick=${closeInspector}>×</button>
      </header>
      ${h(Notes, { target: name, state, mixed, properties: rig.properties })}
      ${h(PixelSection, { selected })}
      ${state && h(LookSection, { key: name, rig, target: name, state, mixed })}
      ${h(TestPatterns, { on: target ? { segment: name } : { strip: name } })}
    </aside>`;
}

/** @param {KeyboardEvent} event */
function closeOnEscape({ key }) {
  if (key === "Escape") closeInspector();
}

/** @param {{on: {segment: string} | {strip: string}}} props */
function TestPatterns({ on }) {
  const buttons = [...PATTERNS].map(
    ([pattern, { title, hint }]) => html`
      <button onClick=${() => command("/api/pattern", { pattern, ...on })}>
        ${title}<small>${hint}</small>
      </button>`,
  );
  return html`
    <section aria-labelledby="tests-title">
      <h3 id="tests-title" class="eyebrow">Test patterns</h3>
      <div class="tests">${buttons}</div>
    </section>`;
}
