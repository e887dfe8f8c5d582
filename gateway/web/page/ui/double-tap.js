// Keeps the second half of a double tap from pressing what the first half has put under the finger.

const DOUBLE_TAP_MS = 350;
const SAME_SPOT_PX = 24;
const CONTROLS = "button, a, input, select, label, summary, [role=application]";

/** Where a tap makes controls come, go or move. */
const CHANGING = "dialog, .dock, .items, #strips-view, .wizard";

export function guardDoubleTaps() {
  let armed = new AbortController();
  addEventListener("click", (first) => {
    if (first.detail === 0) return; // a key
    const pressed = controlOf(first);

    /** @type {(second: Event, at: {clientX: number, clientY: number}) => void} */
    function check(second, { clientX, clientY }) {
      const control = controlOf(second);
      const isNear = Math.hypot(clientX - first.clientX, clientY - first.clientY) < SAME_SPOT_PX;
      if (!isNear || control === pressed || !control?.closest(CHANGING)) return;
      second.preventDefault();
      second.stopPropagation();
    }

    armed.abort();
    armed = new AbortController();
    setTimeout(armed.abort.bind(armed), DOUBLE_TAP_MS);
    const options = { capture: true, passive: false, signal: armed.signal };
    addEventListener("touchstart", (second) => check(second, second.touches[0]), options);
    for (const type of /** @type {const} */ (["mousedown", "click"])) {
      addEventListener(type, (second) => second.detail > 1 && check(second, second), options);
    }
  });
}

/** @param {Event} event */
const controlOf = ({ target }) => (target instanceof Element ? target.closest(CONTROLS) : null);
