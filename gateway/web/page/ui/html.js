// The two ways to write markup. Neither parses a value, so no name can ever become markup.
//
// Elements are written in an `html` template. Components go into it as `${h(Badge, { text })}`,
// since tsc checks the props of a call, and cannot look inside a template.

import htm from "../vendor/htm.js";
import { h } from "../vendor/preact.js";

/** @type {import("./types.js").Html} */
export const html = htm.bind(h);

export { h };
