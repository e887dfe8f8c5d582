// Lets a time run on between one status and the next.

import { isOffline } from "../state.js";
import { useEffect, useState } from "../vendor/hooks.js";

/**
 * The seconds since a moment, for which the component renders again and again.
 * They stand still while the link is down, since nothing says that the gateway goes on.
 * @param {number} since As `performance.now()` gave it.
 * @param {number | null} everyMs With null, it gives 0 and causes no rendering.
 */
export function useElapsed(since, everyMs) {
  const [, tick] = useState(0);
  const period = isOffline.value ? null : everyMs;
  useEffect(() => {
    if (period === null) return undefined;
    const timer = setInterval(() => tick(performance.now()), period);
    return () => clearInterval(timer);
  }, [period]);
  return period === null ? 0 : (performance.now() - since) / 1000;
}
