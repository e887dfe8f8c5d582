// Keeps the LEDs on the screen painted. It asks for one picture at a time, of only their strips.
// Pictures go straight to the canvases, so they cause no component to render.

import { rig } from "../state.js";
import { signal } from "../vendor/signals.js";

/** @typedef {{shape: {strips: import("../rig/rig.js").Strip[]}, paint(): void}} Painter */

/** Counts the pictures, for what shows an LED's levels as text. */
export const pictureCount = signal(0);

/** @type {Set<Painter>} */
const onScreen = new Set();

/** @type {WebSocket | undefined} */
let socket;

/** @param {WebSocket} opened */
export function previewOver(opened) {
  socket = opened;
}

export function requestPicture() {
  if (socket?.readyState !== WebSocket.OPEN) return;
  const strips = new Set([...onScreen].flatMap((painter) => painter.shape.strips));
  socket.send(JSON.stringify({ strips: [...strips].map((strip) => strip.number) }));
}

/** @param {ArrayBuffer} buffer */
export function showPicture(buffer) {
  const changed = rig.value?.takePicture(buffer);
  requestAnimationFrame(() => {
    for (const painter of onScreen) {
      if (painter.shape.strips.some((strip) => changed?.has(strip))) painter.paint();
    }
    pictureCount.value++;
    requestPicture();
  });
}

/**
 * Gives a function that ends the painting.
 * @param {Element} element
 * @param {Painter} painter
 */
export function paintWhileOnScreen(element, painter) {
  const observer = new IntersectionObserver((entries) => {
    if (entries.at(-1)?.isIntersecting) {
      onScreen.add(painter);
      painter.paint();
      requestPicture();
    } else if (onScreen.delete(painter)) requestPicture();
  });
  observer.observe(element);
  return () => {
    observer.disconnect();
    onScreen.delete(painter);
  };
}
