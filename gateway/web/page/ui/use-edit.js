// Lets an input show what the user has just set, until the gateway's status has caught up.

import { signal, useSignal } from "../vendor/signals.js";

const HOLD_MS = 700;

/** When the gateway last reported, by `performance.now()`. */
export const heardAt = signal(0);

/**
 * A status that is already on its way would pull a slider back, so the user's value holds for a
 * moment. The next status then decides, whether or not the gateway did as it was asked.
 * @template T
 * @param {T} reported
 */
export function useEdit(reported) {
  const edit = useSignal(/** @type {{value: T, until: number} | null} */ (null));
  const held = edit.value;
  const holds = held !== null && heardAt.value < held.until;
  return {
    shown: holds ? held.value : reported,
    /** @param {T} value */
    hold(value) {
      edit.value = { value, until: performance.now() + HOLD_MS };
    },
    release() {
      if (holds) edit.value = { ...held, until: performance.now() };
    },
  };
}
