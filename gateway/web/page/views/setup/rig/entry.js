// What the forms for a strip, a segment and a zone share: a name, its users, saving and removal.

import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { leaveAfter, linkTo } from "../address.js";
import { Form, NameField } from "../fields.js";
import { openEditorAt } from "../file.js";
import { saveEdits } from "../save.js";
import { show } from "../save-dialog.js";
import { addStyles } from "../styles.js";
import { Removal, renaming, usedBy, usersOf, usesOf } from "./uses.js";
import { targetNames } from "./words.js";

/** @import { Edit, Path } from "../save.js" */
/** @import { Data } from "../sections.js" */
/** @import { Kind } from "./uses.js" */

await addStyles(new URL("./rig.css", import.meta.url));

/**
 * Edits for only the keys that the user has changed, so that a change made elsewhere to another
 * key survives.
 * @type {(path: Path, before: Data, after: Data) => Edit[]}
 */
export const differences = (path, before, after) =>
  Object.keys({ ...before, ...after })
    .filter((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]))
    .map((key) =>
      after[key] === undefined
        ? { op: "remove", path: [...path, key] }
        : { op: "set", path: [...path, key], value: after[key] },
    );

/**
 * @param {object} props
 * @param {Data} props.data
 * @param {import("./answers.js").Sheet} props.sheet
 * @param {Kind} props.kind
 * @param {string} props.name
 * @param {boolean} [props.isNew]
 * @param {(name: string) => Edit[]} props.edits For the entry under this name.
 * @param {string} [props.after] The address to go on to. By default, the list.
 * @param {import("../fields.js").Children} [props.children]
 */
export function EntryForm({ data, sheet, kind, name, isNew, edits, after, children }) {
  const [typed, onChange] = useState(name);
  const names = kind === "strips" ? Object.keys(data.strips) : targetNames(sheet);
  const next = after ?? linkTo(kind);

  async function onSubmit() {
    const to = typed.trim();
    const own = isNew ? to : name;
    const { edits: renames, notes } = renaming(data, kind, own, to);
    await leaveAfter(saveEdits([...edits(own), ...renames], { notes }), next);
  }

  async function onRemove() {
    const { edits, notes, obstacles } = new Removal(data, sheet, kind, name);
    if (obstacles.length) return refuseRemoval(name, obstacles);
    const options = { title: `Remove ${name}?`, summary: [`${name} is removed.`, ...notes] };
    return leaveAfter(saveEdits(edits, options), next);
  }

  const taken = names.filter((each) => isNew || each !== name);
  const hint = isNew ? undefined : usedBy(usesOf(data, kind, name));
  const toText = () => openEditorAt([kind, name]);
  return html`
    ${h(
      Form,
      { onSubmit, onRemove: isNew ? undefined : onRemove },
      h(NameField, { label: "Name", value: typed, onChange, taken, hint }),
      children,
    )}
    ${!isNew && html`<button class="quiet" onClick=${toText}>More settings, in the text</button>`}`;
}

/** @type {(name: string, obstacles: {path: Path}[]) => Promise<void>} */
export async function refuseRemoval(name, obstacles) {
  const body = html`
    <p>These cannot do without it. Change or remove them first.</p>
    <ul>${usersOf(obstacles).map((user) => html`<li>${user}</li>`)}</ul>`;
  if (await show({ title: `${name} is in use`, body, yes: "Open the text", no: "Back" })) {
    await openEditorAt(obstacles[0].path);
  }
}

/** @param {string} name */
export const missing = (name) => html`<p class="empty">The mapping has no ${name}.</p>`;
