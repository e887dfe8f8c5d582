// The inspector's section for one pixel: its number, its address and its levels.

import { identify } from "../leds/picking.js";
import { paintWhileOnScreen, pictureCount } from "../leds/preview.js";
import { ofLed, select } from "../rig/selection.js";
import { Facts } from "../ui/facts.js";
import { h, html } from "../ui/html.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";

/** @param {{selected: import("../rig/selection.js").Selection}} props */
export function PixelSection({ selected }) {
  const { strip, segment, led } = selected;
  const section = useRef(/** @type {HTMLElement | null} */ (null));
  const field = useRef(/** @type {HTMLInputElement | null} */ (null));

  // Only a new selection sets the field, so that a status does not undo the user's typing.
  useLayoutEffect(() => {
    if (field.current)
      field.current.value = `${selected.led === undefined ? "" : selected.led + 1}`;
  }, [selected]);

  // The page gets only the strips that are on the screen, and this one's may be scrolled away.
  const hasLed = led !== undefined;
  useLayoutEffect(() => {
    if (!section.current || !hasLed) return undefined;
    return paintWhileOnScreen(section.current, { shape: { strips: [strip] }, paint() {} });
  }, [strip, hasLed]);

  /** @param {number} wanted */
  function goTo(wanted) {
    select(ofLed({ strip, led: Math.max(0, Math.min(Math.round(wanted), strip.pixels - 1)) }));
  }

  /** @param {number} by */
  function step(by) {
    if (led !== undefined) goTo(led + by);
    else goTo(segment ? strip.segmentAt.indexOf(segment) : 0);
  }

  /** @param {import("../ui/types.js").EventOn<HTMLInputElement>} event */
  function onInput({ currentTarget }) {
    if (currentTarget.value) goTo(currentTarget.valueAsNumber - 1);
  }

  return html`
    <section ref=${section} aria-label="Pixel">
      <div class="stepper">
        <label for="pixel-number" class="eyebrow">Strip pixel</label>
        <button class="step" aria-label="Previous pixel" onClick=${() => step(-1)}>−</button>
        <input ref=${field} id="pixel-number" type="number" min="1" max=${strip.pixels}
          inputmode="numeric" placeholder="–" onInput=${onInput} />
        <button class="step" aria-label="Next pixel" onClick=${() => step(1)}>+</button>
        <button class="primary" aria-label="Blink this pixel" disabled=${led === undefined}
          onClick=${() => led !== undefined && identify({ strip, led })}>Blink</button>
      </div>
      ${led !== undefined && h(PixelFacts, { strip, led })}
    </section>`;
}

/**
 * The levels change in place, so it reads them again after each picture.
 * @param {import("../rig/rig.js").Led} props
 */
function PixelFacts({ strip, led }) {
  void pictureCount.value;
  return h(Facts, { id: "pixel-facts", facts: strip.describe(led) });
}
