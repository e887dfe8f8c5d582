// Words for what in the mapping uses a scene or a clip.

import { some } from "../../format.js";

/** @typedef {{used_by: string[], hidden: boolean}} Used */

/**
 * One that is hidden would not be missed, as it cannot be started.
 * @param {Used} used
 */
const usersOf = ({ used_by, hidden }) => (hidden ? [] : used_by);

/** @param {Used} used */
export const usedBy = (used) => usersOf(used).length > 0 && `used by ${some(usersOf(used), 1)}`;

/**
 * The lines to add to a question that would take the name away.
 * @param {Used} used
 */
export function whoWouldMissIt(used) {
  const lines = usersOf(used).map((user) => `\n• ${user}`);
  return lines.length
    ? `\nThe mapping uses this name, and would no longer find it:${lines.join("")}`
    : "";
}
