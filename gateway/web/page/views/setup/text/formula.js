// A moving preview of an effect in the unsaved text. The gateway paints it: see text_editor.py.

import { framesIn, prefersStill } from "../../../leds/samples.js";
import { html } from "../../../ui/html.js";
import { useEffect, useMemo, useRef, useState } from "../../../vendor/hooks.js";
import { send } from "../requests.js";
import { afterTyping } from "./after-typing.js";

const FPS = 20;
const HEADER_BYTES = 3;
const STILL_FRAME = 3 * FPS;

/** @param {{name: string, doc: import("@codemirror/state").Text}} props */
export function FormulaPreview({ name, doc }) {
  const figure = useRef(/** @type {HTMLElement | null} */ (null));
  const [films, setFilms] = useState(/** @type {ImageData[][]} */ ([]));
  const [isStale, setStale] = useState(false);

  const latest = useRef(doc);
  const painting = useMemo(
    () =>
      afterTyping(async (isWanted) => {
        const painted = await fetchFilms(name, latest.current.toString());
        if (!isWanted()) return;
        if (painted) setFilms(painted);
        setStale(!painted);
      }),
    [name],
  );
  useEffect(() => {
    latest.current = doc;
    painting.ask();
    return painting.cancel;
  }, [painting, doc]);

  useEffect(() => {
    const canvases = figure.current?.querySelectorAll("canvas") ?? [];
    function paint() {
      // The page's clock runs on, so a new formula takes over at the same moment of the effect.
      const now = prefersStill.matches ? STILL_FRAME : Math.floor((performance.now() / 1000) * FPS);
      for (const [at, frames] of films.entries()) {
        canvases[at].getContext("2d")?.putImageData(frames[now % frames.length], 0, 0);
      }
    }
    paint();
    const timer = setInterval(paint, 1000 / FPS);
    return () => clearInterval(timer);
  }, [films]);

  return html`
    <div ref=${figure} class="formula" role="img" aria-label="Preview of ${name}"
      data-stale=${isStale}>
      ${films.map(([{ width, height }]) => html`<canvas width=${width} height=${height} />`)}
    </div>`;
}

/**
 * The frames on a strip and on a matrix, or null while the effect has a mistake.
 * @param {string} name
 * @param {string} text
 */
async function fetchFilms(name, text) {
  const body = JSON.stringify({ name, text });
  const bytes = await send("/dashboard/formula", { method: "POST", body })
    .then((response) => response.arrayBuffer())
    .catch(() => null);
  if (!bytes?.byteLength) return null;
  const strip = framesIn(bytes, 0);
  return [strip, framesIn(bytes.slice(HEADER_BYTES + strip.length * strip[0].data.length), 0)];
}
