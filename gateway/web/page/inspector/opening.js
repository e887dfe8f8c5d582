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
