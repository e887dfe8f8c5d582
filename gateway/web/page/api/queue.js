// A queue of commands. They go one at a time, so that they take effect in the order given.

/** A command that is refused, or gets no answer, has no effect on those behind it. */
export class Queue {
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
