// A form that stores something under a name, for all segments or for one segment or zone.
// Under the name of something that is stored, it sends only what the user has set.

import { useBusy } from "../../ui/busy.js";
import { html } from "../../ui/html.js";
import { useMemo, useState } from "../../vendor/hooks.js";

/** @import { EventOn, Markup } from "../../ui/types.js" */

/** @typedef {{name: string, fade?: number, loop?: boolean}} Stored */
/** @typedef {{segments?: string[] | null}} Choice Null is all. Without it, they stay as they are. */

const ALL = " all"; // no name begins with a space

/** @param {import("../../rig/rig.js").Rig} rig */
export const targetsOf = (rig) => [...rig.zones, ...rig.segments].map(({ name }) => name);

/**
 * What to send of the segments that a dialog gives back.
 * @param {string[]} chosen
 * @param {string[] | null} before With null, they are sent in any case.
 * @returns {Choice}
 */
export const choiceOf = (chosen, before) =>
  JSON.stringify(chosen) === JSON.stringify(before)
    ? {}
    : { segments: chosen.length ? chosen : null };

/**
 * @param {object} props
 * @param {string} props.id
 * @param {string} props.nameLabel
 * @param {import("../../rig/rig.js").Rig} props.rig
 * @param {(name: string) => Stored | undefined} props.find Gives what a name would replace.
 * @param {(isBusy: boolean, earlier?: Stored) => Markup} props.rest The other fields, and the button.
 * @param {(name: string, choice: Choice, form: FormData) => Promise<boolean>} props.save
 *   If it says that it is done, the name is emptied.
 */
export function SaveForm({ id, nameLabel, rig, find, rest, save }) {
  const [name, setName] = useState("");
  const earlier = find(name);
  const { isBusy, run } = useBusy();
  const options = useMemo(
    () => targetsOf(rig).map((each) => html`<option key=${each} value=${each}>${each}</option>`),
    [rig],
  );

  /** @param {EventOn<HTMLFormElement>} event */
  function onSubmit(event) {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const [typed, target] = ["name", "target"].map((key) => String(form.get(key)));
    const choice = target ? { segments: target === ALL ? null : [target] } : {};
    run(async () => {
      if (await save(typed.trim(), choice, form)) setName("");
    });
  }

  /** @param {EventOn<HTMLInputElement>} event */
  const onName = (event) => setName(event.currentTarget.value);

  return html`
    <form id=${id} class="form" onSubmit=${onSubmit}>
      <label class="field">
        ${nameLabel}
        <input name="name" type="text" required value=${name} onInput=${onName} />
      </label>
      <label class="field" hidden=${rig.segments.length < 2}>
        Segments
        <select name="target">
          <option value="">${earlier ? "As before" : "All"}</option>
          ${earlier && html`<option value=${ALL}>All</option>`}
          ${options}
        </select>
      </label>
      ${rest(isBusy, earlier)}
    </form>`;
}
