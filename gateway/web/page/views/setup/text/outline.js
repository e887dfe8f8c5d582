// Follows the nesting of YAML that is being typed. A parser gives up on half a line; this does not.

/** In a path, an item of a list. */
export const ITEM = "-";

const QUOTED = /"(?:[^"\\]|\\.)*"|'(?:[^']|'')*'/.source;
const BLOCK_KEY = new RegExp(`^(${QUOTED}|[^\\s#"'[{][^#]*?) *:(?:\\s+|$)`);
// A comma inside a call's brackets parts nothing, as the gateway reads it.
const FLOW_TOKEN = new RegExp(
  `\\s#.*|${QUOTED}|[[\\]{},]|:(?=[\\s[{]|$)|(?:\\([^)]*\\)?|:(?![\\s[{]|$)|\\s(?![#"'])|[^[\\]{},:\\s])+`,
  "g",
);

/**
 * @typedef {object} Place
 * @property {string[]} path The keys that lead to it.
 * @property {boolean} takesKey Whether a key could begin here.
 * @property {boolean} takesValue Whether the value of `path` could.
 */

/**
 * The place at which a text ends.
 * @param {string} text
 * @param {(path: string[]) => void} [onKey] Is told of every key on the way.
 * @returns {Place}
 */
export function placeAtEnd(text, onKey) {
  /** @type {{indent: number, key: string}[]} */
  const blocks = [];
  /** @type {(string | null)[]} For each open bracket, its entry's key, if that has come yet. */
  const flows = [];
  const path = () => [...blocks.map(({ key }) => key), ...flows.filter((key) => key !== null)];
  let hasKey = false;

  /** Takes a line's dashes and its key, and gives the rest. @param {string} line */
  function takeBlock(line) {
    let indent = line.search(/[^ ]|$/);
    /** A list may stand at its key's own indent. @param {{indent: number, key: string}} block */
    const isOver = (block) =>
      block.indent > indent ||
      (block.indent === indent && (block.key === ITEM || !/^-( |$)/.test(line.slice(indent))));
    while (blocks.length && isOver(blocks[blocks.length - 1])) blocks.pop();
    for (const [dash] of line.slice(indent).matchAll(/-(?: +|$)/gy)) {
      blocks.push({ indent, key: ITEM });
      indent += dash.length;
    }
    const [whole = "", key] = BLOCK_KEY.exec(line.slice(indent)) ?? [];
    hasKey = key !== undefined;
    if (key !== undefined) {
      blocks.push({ indent, key: unquoted(key) });
      onKey?.(path());
    }
    return line.slice(indent + whole.length);
  }

  /** @param {string} rest */
  function takeFlow(rest) {
    let scalar = "";
    for (const [token] of ` ${rest}`.matchAll(FLOW_TOKEN)) {
      const last = flows.length - 1;
      if (token === "{" || token === "[") flows.push(token === "[" ? ITEM : null);
      else if (token === "}" || token === "]") flows.pop();
      else if (token === "," && last >= 0 && flows[last] !== ITEM) flows[last] = null;
      else if (token === ":" && flows[last] === null) {
        flows[last] = unquoted(scalar);
        onKey?.(path());
      } else if (token.trim()) scalar = token.trim();
    }
  }

  const lines = text.split("\n");
  for (const [number, line] of lines.entries()) {
    if (number < lines.length - 1 && /^\s*(#|$)/.test(line)) continue;
    if (/^\w+:/.test(line)) flows.length = 0; // a bracket was left open
    const rest = flows.length ? line : takeBlock(line);
    if (flows.length || /^(&\S+\s+)?[[{]/.test(rest)) takeFlow(rest);
  }
  const takesKey = flows.length ? flows.at(-1) === null : !hasKey;
  return { path: path(), takesKey, takesValue: !(flows.length && takesKey) };
}

/** The paths of all the keys. @param {string} text */
export function keysIn(text) {
  /** @type {string[][]} */
  const paths = [];
  placeAtEnd(text, (path) => paths.push(path));
  return paths;
}

/** @param {string} scalar */
const unquoted = (scalar) => scalar.replace(/^(["'])(.*)\1$/, "$2");
