// The card with the schedule's next events, and the gateway's clock.

import { duration, joined } from "../../format.js";
import { h, html } from "../../ui/html.js";
import { ItemList } from "../../ui/item-list.js";
import { useMemo } from "../../vendor/hooks.js";

const EVENTS = 5;
const WRONG_CLOCK_S = 120;

const dates = new Intl.DateTimeFormat("en-GB", {
  weekday: "short",
  day: "numeric",
  month: "short",
  hour: "2-digit",
  minute: "2-digit",
  timeZone: "UTC",
});

/**
 * As the clock on the venue's wall reads, wherever the browser is.
 * @param {string} iso
 */
const wallTime = (iso) => dates.format(new Date(`${iso.slice(0, 19)}Z`));

/** @param {import("../../api/types.js").Answer<"/api/schedule">} props */
export function ScheduleCard({ now, events }) {
  // The two clocks are compared once, as the answer arrives.
  const offS = useMemo(() => Math.abs(Date.parse(now) - Date.now()) / 1000, [now]);
  if (events.length === 0) return null;

  const doubt = `The gateway's clock and this device's differ by ${duration(offS)}.`;
  const items = events.slice(0, EVENTS).map(({ at, rule, action, name }, key) => {
    const title = { play: `Play ${name}`, scene: `Scene ${name}`, stop: "Stop" }[action];
    const wait = `in ${duration((Date.parse(at) - Date.parse(now)) / 1000)}`;
    const facts = [wallTime(at), !/^\d/.test(rule) && rule, wait.replaceAll(" ", "\u00a0")];
    return { key, title, detail: joined(facts) };
  });
  return html`
    <section class="card">
      <h2>Schedule <span class="why">Now ${wallTime(now)}</span></h2>
      <p id="clock-doubt" class="note">${offS > WRONG_CLOCK_S && doubt}</p>
      ${h(ItemList, { id: "events", items })}
    </section>`;
}
