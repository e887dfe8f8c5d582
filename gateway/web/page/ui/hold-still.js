// Keeps the control that was last used in its place on the screen, as lists above it grow or shrink.

import { useLayoutEffect, useRef } from "../vendor/hooks.js";

/**
 * Gives a handler for the pointer and focus events of the element that holds the controls.
 * @param {unknown[]} lists
 */
export function useHoldStill(lists) {
  const used = useRef(/** @type {Element | null} */ (null));
  const shown = useRef(lists);
  const isChanging = lists.some((each, at) => each !== shown.current[at]);
  const before = isChanging ? topOnScreen(used.current) : null;
  useLayoutEffect(() => {
    shown.current = lists;
    if (before === null || !used.current?.isConnected) return;
    const shift = used.current.getBoundingClientRect().top - before;
    if (shift) scrollBy({ top: shift, behavior: "instant" });
  });

  return (/** @type {Event} */ { target }) => {
    used.current = target instanceof Element ? target : null;
  };
}

/** @param {Element | null} element */
function topOnScreen(element) {
  const box = element?.getBoundingClientRect();
  return box?.height && box.bottom > 0 && box.top < innerHeight ? box.top : null;
}
