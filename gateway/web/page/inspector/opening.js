// Opens and closes the inspector. On a wide screen it is always in view, and only the focus moves.

import { select } from "../rig/selection.js";
import { signal } from "../vendor/signals.js";

/** Null while the inspector is closed. */
export const opening = signal(
  /** @type {{opener: HTMLElement, takesFocus: boolean} | null} */ (null),
);

/**
 * @param {import("../rig/selection.js").Selection} selected
 * @param {Event} event The element that handles it gets the focus back afterwards.
 */
export function inspect(selected, { currentTarget: opener }, { takesFocus = true } = {}) {
  select(selected);
  if (opener instanceof HTMLElement) opening.value = { opener, takesFocus };
}

export function closeInspector() {
  opening.value?.opener.focus({ preventScroll: true });
  opening.value = null;
}

/**
 * Scrolls the LEDs that the inspector controls, or the selected one, clear of it.
 * @param {HTMLElement} opener
 */
export function revealPicture(opener) {
  const card = opener.closest(".card");
  if (card instanceof HTMLDetailsElement) card.open = true;
  const choices = [".cursor", ".leds.matrix.selected", ".leds.selected", ".leds"];
  const picture = choices.map((each) => card?.querySelector(each)).find(Boolean);
  picture?.scrollIntoView({ block: "nearest" });
}
