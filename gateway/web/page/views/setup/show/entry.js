// What the show's forms share: a draft, a name, a place in the list, saving, and removal.

import { some } from "../../../format.js";
import { h, html } from "../../../ui/html.js";
import { useState } from "../../../vendor/hooks.js";
import { go, leaveAfter, linkTo, NEW } from "../address.js";
import { Form, NameField, SelectField } from "../fields.js";
import { file, openEditorAt } from "../file.js";
import { refuseRemoval } from "../rig/entry.js";
import { isEditable, lostButtons, renaming, usedBy, usesOf } from "../rig/uses.js";
import { saveEdits } from "../save.js";
import { show } from "../save-dialog.js";
import { addStyles } from "../styles.js";

/** @import { Children } from "../fields.js" */
/** @import { Edit, Path } from "../save.js" */
/** @import { Data } from "../sections.js" */

await addStyles(new URL("./show.css", import.meta.url));

/** @param {Path | null} path */
const writtenAt = (path) =>
  JSON.stringify(path?.reduce((holder, key) => holder?.[key], file.value?.data));

/**
 * The keys of an entry that the form does not show. They stay as they are.
 * @type {(entry: Data, shown: string[]) => string[]}
 */
export const otherKeys = (entry, shown) => Object.keys(entry).filter((key) => !shown.includes(key));

/**
 * @param {object} props
 * @param {string} props.section The one to go back to.
 * @param {Path | null} props.path Null for a new entry.
 * @param {(string | number)[]} props.siblings The keys of its list or block, its own among them.
 * @param {() => Edit[]} props.edits
 * @param {string} props.title What to call it when asking whether to remove it.
 * @param {string[]} [props.kept] The keys that only the text can change.
 * @param {string[]} [props.notes] What else to know before saving.
 * @param {import("../rig/uses.js").Use[]} [props.uses] What names it.
 * @param {Children} [props.children]
 */
export function EntryForm(props) {
  const { section, path, siblings, edits, title, kept = [], notes, uses = [], children } = props;
  const first = `${path ? siblings.indexOf(path[path.length - 1]) + 1 : 0}`;
  const [place, onChange] = useState(first);
  const isMovable = path && siblings.length > 1;

  // After a refused save the file is read again, and the path may then lead to another entry.
  const [opened] = useState(() => writtenAt(path));
  async function isOutdated() {
    if (writtenAt(path) === opened) return false;
    const body = html`<p>Saving would undo that. Open it again from the list, and repeat your change.</p>`;
    const title = "This has been changed elsewhere";
    if (await show({ title, body, yes: "To the list", no: "Back" })) go(section);
    return true;
  }

  async function onSubmit() {
    if (await isOutdated()) return;
    const all = edits();
    if (isMovable && place !== first) {
      // A renaming comes last, after the edits that still know the entry by its old name.
      const at = all.at(-1)?.op === "rename" ? all.length - 1 : all.length;
      all.splice(at, 0, { op: "move", path, to: Number(place) - 1 });
    }
    await leaveAfter(saveEdits(all, { notes }), linkTo(section));
  }
  async function onRemove() {
    if (!path || (await isOutdated())) return;
    const obstacles = uses.filter(isEditable);
    if (obstacles.length) return refuseRemoval(title, obstacles);
    const options = { title: `Remove ${title}?`, notes: lostButtons(uses, title) };
    return leaveAfter(saveEdits([{ op: "remove", path }], options), linkTo(section));
  }

  const options = siblings.map((_, at) => `${at + 1}`);
  return html`
    ${h(
      Form,
      { onSubmit, onRemove: path ? onRemove : undefined },
      children,
      isMovable && h(SelectField, { label: "Place in the list", value: place, options, onChange }),
      kept.length > 0 &&
        html`<p class="why">It also has ${some(kept, 6)}, which this form keeps.</p>`,
    )}
    ${path && html`<button class="quiet" onClick=${() => openEditorAt(path)}>More settings, in the text</button>`}`;
}

/**
 * @param {object} props
 * @param {Data} props.data
 * @param {"playlists" | "palettes"} props.section
 * @param {string} props.name Or `NEW`.
 * @param {string[]} props.taken
 * @param {(path: Path) => Edit[]} props.edits
 * @param {string[]} [props.kept]
 * @param {Children} [props.children]
 */
export function NamedForm({ data, section, name, taken, edits, kept, children }) {
  const isNew = name === NEW;
  const [typed, onChange] = useState(isNew ? "" : name);
  const to = typed.trim();
  const own = isNew ? to : name;
  const path = [section, own];
  const uses = isNew ? [] : usesOf(data, section, name);
  const { edits: renames, notes } = renaming(data, section, own, to);
  return h(
    EntryForm,
    {
      section,
      path: isNew ? null : path,
      siblings: Object.keys(data[section] ?? {}),
      edits: () => [...edits(path), ...renames],
      title: name,
      kept,
      notes,
      uses,
    },
    h(NameField, {
      label: "Name",
      value: typed,
      onChange,
      taken: taken.filter((each) => each !== name),
      hint: usedBy(uses),
    }),
    children,
  );
}
