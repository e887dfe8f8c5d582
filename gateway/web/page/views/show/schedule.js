// The card with the schedule's next events, and the gateway's clock.

import { capital, duration, joined, wallMs } from "../../format.js";
import { h, html } from "../../ui/html.js";
import { ItemList } from "../../ui/item-list.js";
import { useElapsed } from "../../ui/use-elapsed.js";
import { useMemo } from "../../vendor/hooks.js";

const EVENTS = 5;
const TICK_MS = 500;
const WRONG_CLOCK_S = 120;

const dates = new Intl.DateTimeFormat("en-GB", {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
  timeZone: "UTC",
});

/** @param {string} iso */
const wallTime = (iso, laterS = 0) => dates.format(wallMs(iso) + laterS * 1000);

/** @param {import("../../api/types.js").Answer<"/api/schedule">} props */
export function ScheduleCard({ now, events }) {
  // The two clocks are compared once, as the answer arrives.
  const [offS, arrivedAt] = useMemo(
    () => [Math.abs(Date.parse(now) - Date.now()) / 1000, performance.now()],
    [now],
  );
  const elapsedS = useElapsed(arrivedAt, TICK_MS);
  if (events.length === 0) return null;

  const doubt = `The gateway's clock and this device's differ by ${duration(offS)}.`;
  /** @param {string} at */
  const secondsTo = (at) => (Date.parse(at) - Date.parse(now)) / 1000 - elapsedS;
  const coming = events.filter(({ at }) => secondsTo(at) > 0);
  const items = coming.slice(0, EVENTS).map(({ at, rule, does }, key) => {
    const wait = `in ${duration(secondsTo(at))}`;
    const facts = [wallTime(at), !/^\d/.test(rule) && rule, wait.replaceAll(" ", "\u00a0")];
    return { key, title: capital(does), detail: joined(facts) };
  });
  return html`
    <section class="card">
      <h2>Schedule <span class="why">Now ${wallTime(now, elapsedS)}</span></h2>
      <p id="clock-doubt" class="note">${offS > WRONG_CLOCK_S && doubt}</p>
      ${h(ItemList, { id: "events", items })}
    </section>`;
}
