// Finds a text's mistakes and warnings, each at its line.

import { CONFLICT } from "../merge.js";
import { asRefusal, fetchJson } from "../requests.js";

/** @import { Diagnostic } from "@codemirror/lint" */
/** @import { Text } from "@codemirror/state" */
/** @import { Problem } from "../requests.js" */

const BOTH_CHANGED = {
  cause: "these lines were also changed elsewhere",
  cure: "Keep what you want of the two versions, and delete the three lines that mark them.",
};

/** @type {(doc: Text) => Problem[]} */
export const conflictsIn = (doc) =>
  [...doc.iterLines()].flatMap((text, at) =>
    text === CONFLICT ? { ...BOTH_CHANGED, line: at + 1 } : [],
  );

/**
 * Only lines cross the network, since Python and JavaScript count characters differently.
 * @param {Text} doc
 * @returns {Promise<Diagnostic[] | string>} Or else why it could not be checked.
 */
export async function check(doc) {
  /** @type {(severity: "error" | "warning", problems?: Problem[]) => Diagnostic[]} */
  const placed = (severity, problems = []) =>
    problems.map(({ line, cause, cure }) => {
      const { from, to, text } = doc.line(Math.min(line ?? 1, doc.lines));
      const message = `${cause}. ${cure}`.trim();
      return { from: from + text.search(/\S|$/), to, severity, message };
    });
  const conflicts = conflictsIn(doc);
  if (conflicts.length) return placed("error", conflicts);
  try {
    const report = await fetchJson("/api/mapping/check", { method: "POST", body: doc.toString() });
    return [...placed("error", report.problems), ...placed("warning", report.warnings)];
  } catch (error) {
    return asRefusal(error).message;
  }
}
