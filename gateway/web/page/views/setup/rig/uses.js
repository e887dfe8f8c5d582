// What in a mapping names one of its entries, and the edits that rename or remove that entry.

import { some } from "../../../format.js";

/** @import { Edit, Path } from "../save.js" */
/** @import { Data } from "../sections.js" */
/** @import { Sheet } from "./answers.js" */

/** @typedef {"strips" | "segments" | "zones" | "playlists" | "palettes"} Kind */
/**
 * @typedef {object} Use
 * @property {Path} path
 * @property {Data} holder The list or block in which the path ends.
 * @property {"value" | "item" | "key"} as
 */

const TARGET_KEYS = ["segment", "segments", "overlays", "members", "follows", "dim"];

/** @param {Path} path */
const holdsTargets = (path) =>
  path.length === 2
    ? path[0] === "zones"
    : path.length > 2 && TARGET_KEYS.includes(`${path.at(-1)}`);

/** @type {Record<Kind, (path: Path) => boolean>} Whether a path leads to such names. */
const HOLDS_NAMES = {
  strips: (path) => path.length > 2 && path.at(-1) === "strip",
  segments: holdsTargets,
  zones: holdsTargets,
  playlists: (path) =>
    path[0] !== "zones" && /(^|\.)(play|play\.\d+|(play|stop)\.name)$/.test(path.join(".")),
  palettes: (path) => path[0] !== "zones" && path.at(-1) === "palette",
};

/**
 * @param {Data} data
 * @param {Kind} kind
 * @param {string} name
 */
export function usesOf(data, kind, name) {
  const holdsNames = HOLDS_NAMES[kind];
  const mayBeKey = holdsNames === holdsTargets;

  /** @type {(holder: Data, above: Path) => Use[]} */
  function within(holder, above) {
    const isList = Array.isArray(holder);
    return Object.entries(holder).flatMap(([key, value]) => {
      const path = [...above, isList ? Number(key) : key];
      if (above.length === 0 && /^x-/i.test(key)) return [];
      if (isList && holdsNames(above) && value === name) return [{ path, holder, as: "item" }];
      if (mayBeKey && above.length > 2 && holdsNames(above) && key === name && !isList) {
        return [{ path, holder, as: "key" }];
      }
      if (holdsNames(path) && value === name) return [{ path, holder, as: "value" }];
      return value && typeof value === "object" ? within(value, path) : [];
    });
  }
  return within(data, []);
}

/** The entry that has a use, as in "zone bar". @param {{path: Path}} use */
export function userOf({ path: [section, entry, inner] }) {
  if (section === "web") return `remote ${inner}`;
  if (typeof entry === "number") return `entry ${entry + 1} of the ${section}`;
  const kind = `${section}`;
  const hasNames = kind.endsWith("s") && kind !== "controls";
  return hasNames ? `${kind.slice(0, -1)} ${entry}` : `the ${kind}`;
}

/** @param {{path: Path}[]} uses */
export const usersOf = (uses) => [...new Set(uses.map(userOf))];

/** No edit may change `web`, and so what a remote lists. @param {Use} use */
export const isEditable = ({ path }) => path[0] !== "web";

/** What to say of the remotes that list a name which is to go. @type {(uses: Use[], name: string) => string[]} */
export const lostButtons = (uses, name) =>
  usersOf(uses.filter((use) => !isEditable(use))).map(
    (remote) =>
      `${name} goes from ${remote}, whose list can be changed only on the gateway itself.`,
  );

/** @type {Record<Kind, string | null>} What knows an entry by its name, outside the mapping. */
const KNOWN_TO = {
  strips: null,
  segments: "OSC, MQTT and Home Assistant",
  zones: "OSC, MQTT and Home Assistant",
  playlists: "OSC, MQTT and Home Assistant",
  palettes: "Saved scenes and other programs",
};

/**
 * The edits that rename an entry wherever it is used, and what to say of them.
 * @type {(data: Data, kind: Kind, name: string, to: string) => {edits: Edit[], notes: string[]}}
 */
export function renaming(data, kind, name, to) {
  if (to === name) return { edits: [], notes: [] };
  const uses = usesOf(data, kind, name);
  const followers = uses.filter(isEditable);
  /** @type {Edit[]} */
  const edits = followers.map(({ path, as }) =>
    as === "key" ? { op: "rename", path, to } : { op: "set", path, value: to },
  );
  edits.push({ op: "rename", path: [kind, name], to });
  const notes = lostButtons(uses, name);
  if (followers.length) notes.push(`The name changes in ${some(usersOf(followers), 6)} too.`);
  if (KNOWN_TO[kind]) notes.push(`${KNOWN_TO[kind]} no longer know it as ${name}.`);
  return { edits, notes };
}

/** The hint under an entry's name. @param {Use[]} uses */
export const usedBy = (uses) => (uses.length ? `Used by ${some(usersOf(uses), 6)}.` : undefined);

/** Removes an entry with whatever cannot be without it, and takes it out of whatever can. */
export class Removal {
  /** @type {Edit[]} */
  edits = [];
  /** @type {Set<string>} What else happens, in sentences. */
  notes = new Set();
  /** @type {Use[]} Those whose meaning only the user can keep. */
  obstacles = [];
  #data;
  #sheet;

  /**
   * @param {Data} data
   * @param {Sheet} sheet
   * @param {Kind} kind
   * @param {string} name
   */
  constructor(data, sheet, kind, name) {
    this.#data = structuredClone(data); // kept in step with the edits, since indices shift
    this.#sheet = sheet;
    this.#remove(kind, name);
  }

  /** @type {(kind: Kind, name: string) => void} */
  #remove(kind, name) {
    this.#delete(this.#data[kind], [kind, name]);
    for (const note of lostButtons(usesOf(this.#data, kind, name), name)) this.notes.add(note);
    const left = () => usesOf(this.#data, kind, name).filter(isEditable);
    while (left().some((use) => this.#drop(use, name)));
    this.obstacles.push(...left());
  }

  /** Gives whether it could. @type {(use: Use, name: string) => boolean} */
  #drop(use, name) {
    const { path, holder, as } = use;
    const [section, entry, key] = path;
    const isOneOfSeveral = as !== "value" && Object.keys(holder).length > 1;
    if (isOneOfSeveral) {
      this.notes.add(`${name} is taken out of ${userOf(use)}.`);
      this.#delete(holder, path);
    } else if (path.at(-1) === "follows") {
      this.notes.add(`${entry} follows ${name}, and keeps its present address.`);
      this.#keepAddress(use);
    } else if (section === "zones" || (section === "segments" && key === "strip")) {
      this.notes.add(`Without ${name}, ${userOf(use)} goes too.`);
      this.#remove(section, `${entry}`);
    } else return false;
    return true;
  }

  /** @param {Use} use */
  #keepAddress({ path, holder }) {
    const [, entry, protocol] = path;
    const { segments, zones } = this.#sheet;
    const start = [...segments, ...zones]
      .filter((each) => each.name === entry || ("copy_of" in each && each.copy_of === entry))
      .flatMap(({ patches }) => patches)
      .find((patch) => patch.protocol === protocol)?.blocks[0];
    this.#delete(holder, path);
    if (!start) return;
    const { universe, first_address: address } = start;
    const keys = universe === null ? { offset: address } : { universe, address };
    const value = { ...keys, ...holder, new_universe: undefined };
    this.edits.push({ op: "set", path: path.slice(0, -1), value });
  }

  /** @type {(holder: Data, path: Path) => void} */
  #delete(holder, path) {
    const key = path[path.length - 1];
    if (Array.isArray(holder)) holder.splice(Number(key), 1);
    else delete holder[key];
    this.edits.push({ op: "remove", path });
  }
}
