// The dock at the foot of the screen: a bar for each player, recording and test pattern, then the
// toast. One bar's room is always kept, and a bar keeps its place for as long as it lasts.

import { whyDark } from "../format.js";
import { isOffline } from "../state.js";
import { h, html } from "../ui/html.js";
import { Toast } from "../ui/toast.js";
import { useLayoutEffect, useRef } from "../vendor/hooks.js";
import { PatternBar } from "./pattern-bar.js";
import { PlayerBar } from "./player-bar.js";
import { RECORDER_STATES, RecordingBar, useOutcomeToast } from "./recording-bar.js";
import { TimecodeLine } from "./timecode-line.js";

/** @typedef {import("../ui/types.js").Markup} Markup */
/** @typedef {Map<string, Markup>} Bars By a key that lasts as long as the activity. */

/** @param {{status: import("../state.js").Status | null}} props */
export function Dock({ status }) {
  const dock = useRef(/** @type {HTMLElement | null} */ (null));
  usePublishedHeight(dock);
  useOutcomeToast(status?.recording);
  const [underWay, patterns] = status ? barsOf(status) : [new Map(), new Map()];
  const places = usePlaces([...underWay.keys(), ...patterns.keys()]);
  const rows = Math.max(0, ...places.values());

  /** @type {(id: string, bars: Bars) => Markup} */
  function group(id, bars) {
    const placed = [...bars].map(([key, bar]) => {
      const style = { "--row": rows + 1 - (places.get(key) ?? 0) };
      return html`<div key=${key} class="place" style=${style}>${bar}</div>`;
    });
    return html`<div id=${id} class="group" inert=${isOffline.value}>${placed}</div>`;
  }

  return html`
    <section ref=${dock} class="dock" aria-label="Under way">
      <div class="stacked">
        <div class="places" style=${{ "--rows": rows }} hidden=${!rows}>
          ${group("under-way", underWay)}
          ${group("patterns", patterns)}
        </div>
        ${h(Toast, {})}
        ${status && !rows && html`<p class="idle">Nothing is playing</p>`}
      </div>
      ${status?.timecode && h(TimecodeLine, { ...status.timecode, receivedAt: status.receivedAt })}
    </section>`;
}

/** @type {(status: import("../state.js").Status) => [underWay: Bars, patterns: Bars]} */
function barsOf(status) {
  const { players, recording, receivedAt } = status;
  const dark = whyDark(status);
  /** @type {Bars} */
  const underWay = new Map();
  for (const playing of Object.values(players)) {
    underWay.set(`player ${playing.player}`, h(PlayerBar, { playing, dark, receivedAt }));
  }
  if (recording.state in RECORDER_STATES) underWay.set("recording", h(RecordingBar, recording));
  /** @type {Bars} */
  const patterns = new Map();
  for (const running of status.patterns) {
    const { segment, strip } = running;
    const target = segment === null ? `strip ${strip}` : `segment ${segment}`;
    patterns.set(target, h(PatternBar, { running, target, dark }));
  }
  return [underWay, patterns];
}

/**
 * Each key's place, from 1 at the foot. A new key takes the lowest that is free.
 * @param {string[]} keys
 */
function usePlaces(keys) {
  const places = useRef(/** @type {Map<string, number>} */ (new Map())).current;
  for (const key of places.keys()) if (!keys.includes(key)) places.delete(key);
  const taken = new Set(places.values());
  let place = 1;
  for (const key of keys.filter((each) => !places.has(each))) {
    while (taken.has(place)) place++;
    places.set(key, place++);
  }
  return places;
}

/**
 * Keeps `--dock` at the dock's height, so that all else can be scrolled clear of it.
 * @param {{current: HTMLElement | null}} dock
 */
function usePublishedHeight(dock) {
  useLayoutEffect(() => {
    const observer = new ResizeObserver(([{ target }]) => {
      const height = `${target.getBoundingClientRect().height}px`;
      requestAnimationFrame(() => document.documentElement.style.setProperty("--dock", height));
    });
    if (dock.current) observer.observe(dock.current);
    return () => observer.disconnect();
  }, [dock]);
}
