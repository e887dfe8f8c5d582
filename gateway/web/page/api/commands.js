// The queue of commands. They go one at a time, so that they take effect in the order given.

import { post } from "./requests.js";

/** @import { Body, LookChange, PostPath } from "./types.js" */

/** A command that is refused, or gets no answer, has no effect on those behind it. */
class Queue {
  /** @type {Map<string | symbol, () => Promise<unknown>>} */
  #waiting = new Map();
  #isSending = false;

  /**
   * @param {() => Promise<unknown>} send
   * @param {string | symbol} setting A newer value of a setting replaces one that still waits.
   */
  async add(send, setting = Symbol()) {
    this.#waiting.delete(setting);
    this.#waiting.set(setting, send);
    if (this.#isSending) return;
    this.#isSending = true;
    for (const [key, next] of this.#waiting) {
      this.#waiting.delete(key);
      await next();
    }
    this.#isSending = false;
  }
}

const commands = new Queue();

/** No other command changes the blackout, so it need not wait for a slow one. */
const blackouts = new Queue();

/**
 * @template {PostPath} Path
 * @param {Path} path
 * @param {Body<Path>} fields
 */
export const command = (path, fields) => commands.add(() => post(path, fields));

/**
 * @param {string} segment
 * @param {LookChange} change
 */
export function setLook(segment, change) {
  const setting = JSON.stringify([segment, Object.keys(change)]);
  commands.add(() => post("/api/look", { segment, ...change }), setting);
}

/** @param {number} level */
export const setMaster = (level) => commands.add(() => post("/api/master", { level }), "master");

/** @param {boolean} on */
export const setBlackout = (on) => blackouts.add(() => post("/api/blackout", { on }), "blackout");
