// Joins two changes that were made to one text, line by line, as version control does.

import { diff3Merge } from "../../vendor/diff3.js";

const MARKS = ["<<<<<<< yours", "=======", ">>>>>>> changed elsewhere"];

/** The line that opens a conflict. */
export const CONFLICT = MARKS[0];

/**
 * The text without a byte order mark or carriage returns. A save puts the file's own back.
 * @param {string} text
 */
export const plain = (text) => text.replace(/^\uFEFF/, "").replace(/\r*\n|\r/g, "\n");

/**
 * Where both changed the same lines, both versions are kept between marks, which are not YAML.
 * @param {{base: string, yours: string, theirs: string}} texts
 */
export function merged({ base, yours, theirs }) {
  /** @param {string} text */
  const lines = (text) => plain(text).split("\n");
  let isClean = true;
  const joined = diff3Merge(lines(yours), lines(base), lines(theirs)).flatMap(
    ({ ok, conflict }) => {
      if (!conflict) return ok ?? [];
      const both = sideBySide(conflict);
      isClean &&= both !== null;
      return both ?? [MARKS[0], ...conflict.a, MARKS[1], ...conflict.b, MARKS[2]];
    },
  );
  return { text: joined.join("\n"), isClean };
}

/**
 * Makes both changes if they only border on each other, which diff3 counts as a conflict.
 * @param {{a: string[], o: string[], b: string[]}} conflict `o` is the original.
 */
function sideBySide({ a, o, b }) {
  const [first, second] = [changeOf(o, a), changeOf(o, b)].sort(
    (one, other) => one.start - other.start || one.end - other.end,
  );
  if (first.end > second.start || first.start === second.end) return null;
  const [above, between] = [o.slice(0, first.start), o.slice(first.end, second.start)];
  return [...above, ...first.lines, ...between, ...second.lines, ...o.slice(second.end)];
}

/**
 * The run of `before` that differs, and the lines that replace it.
 * @param {string[]} before
 * @param {string[]} after
 */
function changeOf(before, after) {
  const most = Math.min(before.length, after.length);
  let [start, tail] = [0, 0];
  while (start < most && before[start] === after[start]) start++;
  while (start + tail < most && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  return { start, end: before.length - tail, lines: after.slice(start, after.length - tail) };
}
