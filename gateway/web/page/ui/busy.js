// Buttons that are disabled until their action is over.

import { useSignal } from "../vendor/signals.js";
import { html } from "./html.js";

/** Gives whether an action is running, and a function that runs one. */
export function useBusy() {
  const isBusy = useSignal(false);
  /** @param {() => Promise<unknown>} action */
  async function run(action) {
    isBusy.value = true;
    try {
      await action();
    } finally {
      isBusy.value = false;
    }
  }
  return { isBusy: isBusy.value, run };
}

/**
 * @param {object} props
 * @param {string} props.label
 * @param {() => Promise<unknown>} props.action
 * @param {boolean} [props.quiet]
 * @param {boolean} [props.inert]
 */
export function BusyButton({ label, action, quiet, inert }) {
  const { isBusy, run } = useBusy();
  return html`
    <button class=${quiet && "quiet"} inert=${inert} disabled=${isBusy}
      onClick=${() => run(action)}>${label}</button>`;
}
