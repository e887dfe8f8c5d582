// Modules that are fetched only when they are needed.

import { useEffect, useState } from "../vendor/hooks.js";
import { html } from "./html.js";

/**
 * Gives the module once it has come, and until then what to show in its place.
 * @template Module
 * @param {(() => Promise<Module>) | null} load Null while it is not needed.
 */
export function useModule(load) {
  const [result, setResult] = useState(
    /** @type {{load: unknown, module: Module | null} | null} */ (null),
  );
  useEffect(() => {
    let isWanted = true;
    /** @param {Module | null} module */
    const take = (module) => isWanted && setResult({ load, module });
    load?.().then(take, (error) => {
      take(null);
      reportError(error);
    });
    return () => {
      isWanted = false;
    };
  }, [load]);

  if (result?.load !== load) return { module: null, standIn: html`<p class="empty">Loading…</p>` };
  // A browser never asks twice for a module that has failed.
  const failure = html`
    <p class="card row">
      This part of the page did not arrive.
      <button onClick=${() => location.reload()}>Try again</button>
    </p>`;
  return { module: result.module, standIn: failure };
}
