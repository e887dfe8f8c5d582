// The schedule's coming week, as the gateway has worked it out.

import { capital, wallMs } from "../../../format.js";
import { html } from "../../../ui/html.js";
import { useAnswer } from "../rig/answers.js";

const DAYS = 7;
const DAY_MS = 86_400_000;

const dates = new Intl.DateTimeFormat("en-GB", {
  weekday: "long",
  day: "numeric",
  month: "short",
  timeZone: "UTC",
});

/** @param {string} iso */
const clockOf = (iso) => iso.slice(11, 16);

/** @param {{titles: string[]}} props What each of the schedule's entries does. */
export function Week({ titles }) {
  const { answer, standIn } = useAnswer("/api/schedule", { days: DAYS });
  if (!answer) return standIn;
  const now = wallMs(answer.now);

  const days = Array.from({ length: DAYS }, (_, number) => {
    const midnight = now - (now % DAY_MS) + number * DAY_MS;
    /** @param {string} iso */
    const share = (iso) => (wallMs(iso) - midnight) / DAY_MS;
    const shown = answer.events.filter(
      ({ at, until }) => share(at) < 1 && (share(at) >= 0 || (until && share(until) > 0)),
    );
    const marks = shown.map(({ at, until }) => {
      const [from, to] = [Math.max(share(at), 0), Math.min(share(until ?? at), 1)];
      return html`<i class=${until ? "span" : ""} style=${{ "--from": from, "--to": to }}></i>`;
    });
    // A span is listed on the day on which it begins, unless that was yesterday.
    const lines = shown
      .filter(({ at }) => number === 0 || share(at) >= 0)
      .map(({ at, until, entry, action, does }) => {
        const start = share(at) < 0 ? "…" : clockOf(at);
        return html`
          <li>
            <time>${until ? `${start}–${clockOf(until)}` : start}</time>
            <span>${(action !== "do" && titles[entry]) || capital(does)}</span>
          </li>`;
      });
    return html`
      <li>
        <h4>${number === 0 && "Today, "}${dates.format(midnight)}</h4>
        <div class="day-bar" aria-hidden="true">${marks}</div>
        <ul>${lines.length ? lines : html`<li class="why">Nothing starts</li>`}</ul>
      </li>`;
  });
  return html`
    <section class="card week" aria-labelledby="week-title">
      <h3 id="week-title">The coming week</h3>
      <p class="why">By the gateway's clock, which read ${clockOf(answer.now)}.</p>
      <div class="day-scale why" aria-hidden="true">
        ${[0, 6, 12, 18, 24].map((hour) => html`<span>${hour}</span>`)}
      </div>
      <ol>${days}</ol>
    </section>`;
}
