// A list inside a form, such as a playlist's steps, whose rows can be added, moved and removed.

import { html } from "../../../ui/html.js";
import { useLayoutEffect, useRef, useState } from "../../../vendor/hooks.js";

/** @import { Markup } from "../../../ui/types.js" */
/** @import { Edit, Path } from "../save.js" */

/**
 * @template Value
 * @typedef {{id: number, value: Value}} Row Those of the file have their index there as `id`.
 */

/**
 * @template Value
 * @param {Value[]} initial
 */
export function useRows(initial) {
  const [rows, setRows] = useState(initial.map((value, id) => ({ id, value })));
  const nextId = useRef(initial.length);
  return {
    rows,
    /** @param {Value} value */
    add: (value) => setRows([...rows, { id: nextId.current++, value }]),
    /** @type {(at: number, value: Value) => void} */
    change: (at, value) => setRows((now) => now.with(at, { ...now[at], value })),
    /** @param {number} at */
    remove: (at) => setRows(rows.toSpliced(at, 1)),
    /** @type {(at: number, to: number) => void} */
    move: (at, to) => setRows(rows.with(at, rows[to]).with(to, rows[at])),
  };
}

/**
 * The edits from a written list to its rows. Each row keeps its comment, wherever it has gone.
 * @type {(path: Path, written: unknown, rows: Row<unknown>[]) => Edit[]}
 */
export function rowEdits(path, written, rows) {
  if (!Array.isArray(written)) {
    const isSame = rows.length === 1 && rows[0].value === written;
    return isSame ? [] : [{ op: "set", path, value: rows.map(({ value }) => value) }];
  }
  /** @type {Edit[]} */
  const edits = [];
  const standing = [...written.keys()];
  rows.forEach(({ id, value }, index) => {
    const at = standing.indexOf(id);
    if (at < 0) edits.push({ op: "add", path, value, index });
    else {
      if (value !== written[id]) edits.push({ op: "set", path: [...path, at], value });
      if (at !== index) edits.push({ op: "move", path: [...path, at], to: index });
      standing.splice(at, 1);
    }
    standing.splice(index, 0, id);
  });
  // Those that are gone have been pushed to the end, so the list is never empty on the way.
  for (let at = standing.length - 1; at >= rows.length; at--) {
    edits.push({ op: "remove", path: [...path, at] });
  }
  return edits;
}

/**
 * @param {object} props
 * @param {string} props.noun What one row is, such as "step".
 * @param {Pick<ReturnType<typeof useRows>, "remove" | "move"> & {rows: {id: number}[]}} props.list
 * @param {(at: number) => Markup} props.fields
 * @param {() => void} props.onAdd
 */
export function Rows({ noun, list: { rows, move, remove }, fields, onAdd }) {
  const holder = useRef(/** @type {HTMLElement | null} */ (null));
  /** What gets the focus next, since a browser drops it when its element moves or goes. */
  const wanted = useRef("");
  useLayoutEffect(() => {
    const control = wanted.current && holder.current?.querySelector(wanted.current);
    if (control instanceof HTMLElement) control.focus();
    wanted.current = "";
  });

  /** @type {(action: () => void, focus: string) => () => void} */
  const thenFocus = (action, focus) => () => {
    wanted.current = focus;
    action();
  };
  const items = rows.map(({ id }, at) => {
    const name = `${noun} ${at + 1}`;
    /** @type {(way: string, to: number, sign: string) => Markup} */
    const mover = (way, to, sign) => html`
      <button type="button" class=${way} aria-label="Move ${name} ${way}" aria-disabled=${!rows[to]}
        onClick=${rows[to] && thenFocus(() => move(at, to), `li:nth-child(${to + 1}) .${way}`)}>
        ${sign}
      </button>`;
    const isOnly = rows.length === 1;
    const neighbour = `li:nth-child(${Math.max(at, 1)}) .remove`;
    return html`
      <li key=${id} role="group" aria-label=${name}>
        <div class="row-head">
          <strong>${name}</strong>
          ${mover("up", at - 1, "↑")} ${mover("down", at + 1, "↓")}
          <button type="button" class="remove" aria-label="Remove ${name}" aria-disabled=${isOnly}
            onClick=${isOnly ? undefined : thenFocus(() => remove(at), neighbour)}>✕</button>
        </div>
        ${fields(at)}
      </li>`;
  });
  return html`
    <ol class="rows" ref=${holder}>${items}</ol>
    <button type="button" onClick=${thenFocus(onAdd, "li:last-child :is(input, select)")}>
      Add a ${noun}
    </button>`;
}
