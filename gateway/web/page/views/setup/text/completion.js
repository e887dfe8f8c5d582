// What the editor offers at the cursor: the schema's keys and values, and the names of things.

import { fetchJson } from "../requests.js";
import { ITEM, keysIn, placeAtEnd } from "./outline.js";
import { formsAt, keysOf, valuesOf } from "./schema.js";

/** @import { Completion, CompletionContext } from "@codemirror/autocomplete" */

/**
 * @typedef {object} Vocabulary
 * @property {import("./schema.js").Schema} schema
 * @property {Record<string, Record<string, string> | undefined>} built_in By kind, each name with
 *   its description.
 */

const TARGETS = ["segments", "zones"];

/** @type {[path: RegExp, kinds: string[]][]} Where a value is a name, and of what. */
const NAMING_VALUES = [
  [/\.strip$/, ["strips"]],
  [/\.part$/, ["parts"]],
  [/\.supply$/, ["supplies"]],
  [/\.(segment|members|follows|dim)$|^zones\.[^.]+$/, TARGETS],
  [/\.scenes?$/, ["scenes"]],
  [/\.(play|play\.name|steps)$/, ["clips", "playlists"]],
  [/\.effect$/, ["effects"]],
  [/\.palette$/, ["palettes"]],
  [/\.color[23]?$|^palettes\../, ["colors"]],
];
const KEYED_BY_TARGET = /^scenes\..+\.(segments|overlays)$/;
const FORMULA = /^effects\.[^.]+(\.(level|color|let\..+))?$/;

/** @type {Promise<Vocabulary | null> | undefined} */
let asked;

/** Fetched once, unless that fails. */
function vocabulary() {
  asked ??= fetchJson("/dashboard/vocabulary").catch(() => {
    asked = undefined;
    return null;
  });
  return asked;
}

/** @param {CompletionContext} context */
export async function complete(context) {
  const { state, pos, explicit } = context;
  if (context.matchBefore(/(^|\s)#.*/)) return null;
  const { path, takesKey, takesValue } = placeAtEnd(state.sliceDoc(0, pos));
  const dotted = path.flatMap((key) => (key === ITEM ? [] : key.replaceAll(".", ""))).join(".");
  // Under an effect's own name, a new line begins a key.
  const isFormula = FORMULA.test(dotted) && !(takesKey && path.length === 2);
  const typed = context.matchBefore(isFormula ? /\w*/ : /[^\s[\]{},:"'-][^[\]{},:"']*/)?.text ?? "";
  const known = (typed || explicit) && (await vocabulary());
  if (!known) return null;

  const keys = keysIn(state.doc.toString());
  /** @type {(...above: string[]) => string[]} */
  const keysUnder = (...above) =>
    keys
      .filter((each) => each.length === above.length + 1 && above.every((k, i) => k === each[i]))
      .map((each) => each[above.length]);
  /** @type {(kind: string, own?: string[]) => Completion[]} The mapping's own come first. */
  const names = (kind, own = keysUnder(kind)) => [
    ...own.map((label) => ({ label, boost: 1 })),
    ...Object.entries(known.built_in[kind] ?? {}).map(described),
  ];
  const forms = formsAt(known.schema, path);

  function offeredKeys() {
    const written = path.includes(ITEM) ? [] : keysUnder(...path); // a list's items share a path
    const targets = KEYED_BY_TARGET.test(dotted) ? TARGETS.flatMap((kind) => names(kind)) : [];
    const colon = state.sliceDoc(pos, pos + 1) === ":" ? "" : ": ";
    return [...keysOf(forms).map(described), ...targets]
      .filter(({ label }) => !written.includes(label))
      .map((each) => ({ ...each, apply: each.label + colon }));
  }

  function offeredValues() {
    if (isFormula) return names("formula", keysUnder(...path.slice(0, 2), "let"));
    if (takesKey && path.at(-1) !== ITEM) return [];
    const [, kinds = []] = NAMING_VALUES.find(([pattern]) => pattern.test(dotted)) ?? [];
    return [
      ...kinds.flatMap((kind) => names(kind)),
      ...valuesOf(forms).map((label) => ({ label })),
    ];
  }

  const all = [...(takesKey ? offeredKeys() : []), ...(takesValue ? offeredValues() : [])];
  const byLabel = new Map(all.toReversed().map((each) => [each.label, each]));
  return { from: pos - typed.length, options: [...byLabel.values()] };
}

/** @type {(entry: [string, string]) => Completion} A description is Markdown. */
const described = ([label, description]) => ({
  label,
  detail: description
    .replace(/\[(.+?)\]\(.+?\)/g, "$1")
    .replaceAll("`", "")
    .replace(/\s+/g, " "),
});
