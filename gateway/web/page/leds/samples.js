// Keeps a picker's samples moving. The gateway paints them, a second at a time: see samples.py.

import { request } from "../api/requests.js";

const MOST_NAMES = 64;
const HEADER_BYTES = 3;
const STILL_SECOND = 3; // by then, an effect with a beginning has something to show
const RETRY_MS = 1000;

export const prefersStill = matchMedia("(prefers-reduced-motion: reduce)");

export class Samples {
  /** @type {Map<HTMLCanvasElement, string>} Each with its choice's name. */
  #onScreen = new Map();
  /** @type {Map<number, Map<string, ImageData[]>>} By second and name. */
  #films = new Map();
  /** @type {WeakMap<HTMLCanvasElement, ImageData>} */
  #shown = new WeakMap();
  #beganAt = performance.now();
  #asksAt = 0;
  #frame = requestAnimationFrame(() => this.#tick());
  #subject;

  #observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (!(target instanceof HTMLCanvasElement)) continue;
      if (isIntersecting) this.#onScreen.set(target, target.dataset.name ?? "");
      else this.#onScreen.delete(target);
    }
  });

  /** @param {{target: string, property: string}} subject */
  constructor(subject) {
    this.#subject = subject;
  }

  /** @param {Iterable<HTMLCanvasElement>} canvases Each names its choice in `data-name`. */
  paintOn(canvases) {
    this.#observer.disconnect();
    this.#onScreen.clear();
    for (const canvas of canvases) this.#observer.observe(canvas);
  }

  stop() {
    cancelAnimationFrame(this.#frame);
    this.#observer.disconnect();
  }

  #tick() {
    this.#frame = requestAnimationFrame(() => this.#tick());
    const now = performance.now();
    const time = prefersStill.matches ? STILL_SECOND : (now - this.#beganAt) / 1000;
    const second = Math.floor(time);
    for (const past of this.#films.keys()) if (past < second) this.#films.delete(past);
    for (const [canvas, name] of this.#onScreen) {
      const frames = this.#films.get(second)?.get(name);
      if (frames) this.#show(canvas, frames[Math.floor((time - second) * frames.length)]);
    }
    for (const due of prefersStill.matches ? [second] : [second, second + 1]) {
      const names = [...this.#onScreen.values()].filter((name) => !this.#films.get(due)?.has(name));
      if (names.length && now >= this.#asksAt) this.#fetch(due, names.slice(0, MOST_NAMES));
    }
  }

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {ImageData} image
   */
  #show(canvas, image) {
    if (this.#shown.get(canvas) === image) return;
    this.#shown.set(canvas, image);
    if (canvas.width !== image.width || canvas.height !== image.height) {
      Object.assign(canvas, { width: image.width, height: image.height });
      canvas.style.setProperty("--rows", `${image.height}`);
    }
    canvas.getContext("2d")?.putImageData(image, 0, 0);
  }

  /**
   * One request at a time, so a slow gateway or link is asked less often.
   * @param {number} second
   * @param {string[]} names
   */
  async #fetch(second, names) {
    this.#asksAt = Number.POSITIVE_INFINITY;
    const body = JSON.stringify({ ...this.#subject, names, second });
    const bytes = await request("/dashboard/samples", { method: "POST", body })
      .then((response) => (response.status === 200 ? response.arrayBuffer() : null))
      .catch(() => null);
    this.#asksAt = bytes ? 0 : performance.now() + RETRY_MS;
    if (!bytes) return;
    const films = this.#films.get(second) ?? new Map();
    for (const [at, name] of names.entries()) films.set(name, framesIn(bytes, at));
    this.#films.set(second, films);
  }
}

/**
 * @param {ArrayBuffer} bytes
 * @param {number} place That of a name in the request.
 */
export function framesIn(bytes, place) {
  const [width, height, count] = new Uint8Array(bytes, 0, HEADER_BYTES);
  const size = 4 * width * height;
  return Array.from({ length: count }, (_, frame) => {
    const start = HEADER_BYTES + (place * count + frame) * size;
    return new ImageData(new Uint8ClampedArray(bytes.slice(start, start + size)), width);
  });
}
