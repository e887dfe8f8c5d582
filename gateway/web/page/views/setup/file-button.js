// A button that opens the device's file chooser.

import { html } from "../../ui/html.js";
import { useRef } from "../../vendor/hooks.js";

/**
 * It takes any type, since phones grey out a file whose type they have misjudged.
 * @param {{label: string, multiple?: boolean, isBusy: boolean, onPick(files: File[]): void}} props
 */
export function FileButton({ label, multiple, isBusy, onPick }) {
  const input = useRef(/** @type {HTMLInputElement | null} */ (null));
  /** @param {import("../../ui/types.js").EventOn<HTMLInputElement>} event */
  function pick({ currentTarget }) {
    const files = [...(currentTarget.files ?? [])];
    currentTarget.value = ""; // so that the same file can be chosen again
    if (files.length) onPick(files);
  }
  return html`
    <div class="buttons">
      <button type="button" aria-disabled=${isBusy}
        onClick=${() => isBusy || input.current?.click()}>${label}</button>
      <input ref=${input} type="file" hidden multiple=${multiple} onChange=${pick} />
    </div>`;
}
