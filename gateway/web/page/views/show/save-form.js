// A form that stores something under a name, for all segments or for one segment or zone.

import { useBusy } from "../../ui/busy.js";
import { html } from "../../ui/html.js";
import { useMemo, useRef } from "../../vendor/hooks.js";

/** @import { EventOn, Markup } from "../../ui/types.js" */

/**
 * @param {object} props
 * @param {string} props.id
 * @param {string} props.nameLabel
 * @param {import("../../rig/rig.js").Rig} props.rig
 * @param {(isBusy: boolean) => Markup} props.rest The other fields, and the button.
 * @param {(name: string, segments: string[] | null, form: FormData) => Promise<boolean>} props.save
 *   If it says that it is done, the name is emptied.
 */
export function SaveForm({ id, nameLabel, rig, rest, save }) {
  const nameField = useRef(/** @type {HTMLInputElement | null} */ (null));
  const { isBusy, run } = useBusy();
  const options = useMemo(
    () =>
      [...rig.zones, ...rig.segments].map(
        ({ name }) => html`<option key=${name} value=${name}>${name}</option>`,
      ),
    [rig],
  );

  /** @param {EventOn<HTMLFormElement>} event */
  function onSubmit(event) {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const [name, target] = ["name", "target"].map((key) => String(form.get(key)));
    run(async () => {
      const isDone = await save(name.trim(), target ? [target] : null, form);
      if (isDone && nameField.current) nameField.current.value = "";
    });
  }

  return html`
    <form id=${id} class="form" onSubmit=${onSubmit}>
      <label class="field">
        ${nameLabel} <input ref=${nameField} name="name" type="text" required />
      </label>
      <label class="field" hidden=${rig.segments.length < 2}>
        Segments <select name="target"><option value="">All</option>${options}</select>
      </label>
      ${rest(isBusy)}
    </form>`;
}
